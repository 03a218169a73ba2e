// The rest of a date check's sentence, such as “today minus 18 years in Europe/Berlin”.

import { useState } from 'preact/hooks';
import { parseDate } from '../../../../libs/json-validation/src/base/json/instant';
import { FieldInput } from '../form/field-input';
import { JsonBox, TextInput } from '../form/inputs';
import { useMark } from '../form/notes';
import type { Place } from '../form/place';
import { useTyped } from '../form/use-typed';
import { UNITS } from '../form/wording';
import { Unsettled } from '../ui/unsettled';
import { Picker, ZoneSelect } from './pickers';

const SIDES = { today: 'today', date: 'the date', field: 'another field' };
type Side = keyof typeof SIDES;

export function DayOperand({ place }: { place: Place }) {
  const [value, other] = [place.at('value'), place.at('valuePath')];
  const mark = useMark(value);
  const side: Side = other.type ? 'field' : value.scalar === 'today' ? 'today' : 'date';
  // What each side held comes back with it.
  const [aside] = useState<Record<Side, string | undefined>>({
    today: '"today"',
    date: undefined,
    field: '""',
  });
  const choose = (next: Side) => {
    aside[side] = (side === 'field' ? other : value).json;
    value.set(next === 'field' ? undefined : aside[next]);
    other.set(next === 'field' ? aside.field : undefined);
  };
  return (
    <>
      <select
        aria-label="Compare with"
        value={side}
        onChange={({ currentTarget }) => choose(currentTarget.value as Side)}
      >
        {Object.entries(SIDES).map(([key, words]) => (
          <option key={key} value={key}>
            {words}
          </option>
        ))}
      </select>
      {side === 'field' && (
        <FieldInput
          place={other}
          label="Other field"
          suits={({ path }) => !path.includes('[*]')}
          required
        />
      )}
      {side === 'date' &&
        (value.type && !parseDate(value.text) ? (
          <TextInput place={value} label="Date" kind="string" />
        ) : (
          <Picker
            {...mark}
            type="date"
            label="Date"
            value={value.text}
            onChange={(day) => value.set(day ? JSON.stringify(day) : undefined)}
          />
        ))}
      <Shifts place={place.at('plus')} />
      <DayZone place={place.at('timeZone')} />
    </>
  );
}

function Shifts({ place }: { place: Place }) {
  const isPlain = (key: string) => UNITS.includes(key) && isCount(place.at(key));
  if (place.type && (place.type !== 'object' || !place.keys.every(isPlain)))
    return <JsonBox place={place} label="Plus" />;
  const used = UNITS.filter((unit) => place.keys.includes(unit));
  const free = UNITS.filter((unit) => !used.includes(unit));
  const shift = (unit: string, index: number) => {
    const count = place.at(unit);
    const sign = count.text.startsWith('-') ? '-' : '';
    return (
      <span class="rf-bound" key={index}>
        <select
          aria-label="Plus or minus"
          value={sign}
          onChange={({ currentTarget }) => count.set(currentTarget.value + digitsOf(count))}
        >
          <option value="">plus</option>
          <option value="-">minus</option>
        </select>
        <Count place={count} sign={sign} />
        <select
          aria-label="Unit"
          value={unit}
          onChange={({ currentTarget }) => {
            place.at(currentTarget.value).set(count.json);
            count.remove();
          }}
        >
          {UNITS.filter((one) => one === unit || free.includes(one)).map((one) => (
            <option key={one}>{one}</option>
          ))}
        </select>
        <button
          type="button"
          class="rf-add"
          aria-label={`Remove the ${unit}`}
          onClick={() => (used.length === 1 ? place : count).remove()}
        >
          ×
        </button>
      </span>
    );
  };
  return (
    <>
      {used.map(shift)}
      {free.length > 0 && (
        <button type="button" class="rf-add" onClick={() => place.at(free.at(-1)!).set('0')}>
          plus or minus…
        </button>
      )}
    </>
  );
}

export const isCount = ({ json = '' }: Place) => /^-?\d+$/.test(json);
const digitsOf = ({ text }: Place) => text.replace('-', '');

/** A number of years, months or days, whose sign the words around it say. */
export function Count({ place, sign }: { place: Place; sign: string }) {
  const [text, write, { isTyped, forget }] = useTyped(place, digitsOf(place));
  const isWhole = (typed: string) => /^\s*\d{1,7}\s*$/.test(typed);
  return (
    <>
      <input
        {...useMark(place)}
        class="rf-number"
        inputMode="numeric"
        aria-label={`Number of ${place.key}`}
        value={text}
        onInput={({ currentTarget: { value } }) =>
          write(value, isWhole(value) ? sign + Number(value) : place.json)
        }
      />
      {!isWhole(text) && (
        <Unsettled
          why="Enter a whole number, in digits alone."
          onDiscard={isTyped ? forget : undefined}
        />
      )}
    </>
  );
}

export function DayZone({ place }: { place: Place }) {
  return (
    <span class="rf-bound">
      <span class="rf-word">in</span>
      <ZoneSelect
        {...useMark(place)}
        label="Time zone"
        value={place.type ? place.text : 'UTC'}
        onChange={(zone) => place.set(zone === 'UTC' ? undefined : JSON.stringify(zone))}
      />
    </span>
  );
}
