// `activeFrom` and `activeUntil` as a first and a last day. A rule set keeps offsets but no zone,
// so each end is shown by the clock that it was written in.

import { useState } from 'preact/hooks';
import { parseDateTime } from '../../../../libs/json-validation/src/base/json/instant';
import { TextInput } from '../form/inputs';
import { Notes, useMark } from '../form/notes';
import type { Place } from '../form/place';
import { Picker, ZoneSelect } from './pickers';
import { daysLater, offsetFor, OWN_ZONE, stamp } from './zones';

interface End {
  wall: string;
  offset: string;
}

const PICKABLE = /^(.{10})[T ](\d\d:\d\d:[0-5]\d(?:\.\d{1,3})?)(Z|[+-].{5})$/i;
const MIDNIGHT = /T00:00:00(?:\.0+)?$/;

function endOf({ text }: Place): End | undefined {
  const [, day, time, offset = ''] = (parseDateTime(text) && PICKABLE.exec(text)) ?? [];
  return day ? { wall: `${day}T${time}`, offset: offset.replace(/z/i, '+00:00') } : undefined;
}

export function ActiveWindow({ root }: { root: Place }) {
  const places = [root.at('activeFrom'), root.at('activeUntil')];
  const ends = places.flatMap((place) => endOf(place) ?? []);
  const offsets = [...new Set(ends.map(({ offset }) => offset))];
  const [chosen, setChosen] = useState(
    offsets.length === 1 && !fits(OWN_ZONE) ? offsets[0]! : OWN_ZONE,
  );
  const [wantsTimes, setWantsTimes] = useState(false);
  const hasTimes = wantsTimes || ends.some(({ wall }) => !MIDNIGHT.test(wall));
  const zone = [chosen, OWN_ZONE, 'UTC'].find(fits) ?? offsets.join(', then ');

  function fits(name: string): boolean {
    return ends.every(({ wall, offset }) => offsetFor(wall, name) === offset);
  }
  const write = (place: Place, wall: string, inZone: string) =>
    place.set(wall ? JSON.stringify(stamp(wall, inZone)) : undefined);
  const end = (place: Place) => (
    <EndPicker
      {...{ place, hasTimes }}
      onChange={(wall) => {
        setWantsTimes(hasTimes);
        write(place, wall, zone.includes(',') ? endOf(place)!.offset : zone);
      }}
    />
  );

  return (
    <div class="rf-part">
      <h3>Active</h3>
      <div>
        <div class="rf-line" role="group" aria-label="Active">
          {end(places[0]!)}
          {end(places[1]!)}
          <span class="rf-bound">
            <span class="rf-word">in</span>
            <ZoneSelect
              label="Time zone of the active days"
              value={zone}
              onChange={(next) => {
                setChosen(next);
                for (const place of places)
                  if (endOf(place)) write(place, endOf(place)!.wall, next);
              }}
            />
          </span>
          {!hasTimes && ends.length > 0 && (
            <button type="button" class="rf-add" onClick={() => setWantsTimes(true)}>
              Set times of day
            </button>
          )}
          <span class="rf-help">
            {places.every(({ type }) => !type)
              ? 'Always, unless you choose days.'
              : hasTimes
                ? 'It starts and stops at exactly these times.'
                : 'The first and the last day are included.'}
          </span>
        </div>
        {places.map((place) => (
          <Notes key={place.key} place={place} />
        ))}
      </div>
    </div>
  );
}

function EndPicker(props: { place: Place; hasTimes: boolean; onChange: (wall: string) => void }) {
  const { place, hasTimes, onChange } = props;
  const mark = useMark(place);
  const isLast = place.key === 'activeUntil';
  const label = isLast ? 'Active until' : 'Active from';
  const wall = endOf(place)?.wall ?? '';
  // The last day ends when the next begins.
  const lead = isLast ? 1 : 0;
  return (
    <span class="rf-bound">
      <span class="rf-word">{isLast ? 'until' : 'from'}</span>
      {place.type && !wall ? (
        <TextInput {...{ place, label }} kind="string" />
      ) : hasTimes ? (
        <Picker
          {...mark}
          {...{ label, onChange }}
          type="datetime-local"
          value={wall.replace(/:00$/, '')}
        />
      ) : (
        <Picker
          {...mark}
          type="date"
          label={label}
          value={wall && daysLater(wall.slice(0, 10), -lead)}
          onChange={(day) => onChange(day && `${daysLater(day, lead)}T00:00`)}
        />
      )}
    </span>
  );
}
