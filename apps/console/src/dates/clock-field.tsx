// The day and time on which a payload is tried, or a test runs.

import { useState } from 'preact/hooks';
import { parseNow } from '../../../../libs/json-validation/src/base/json/instant';
import { Picker, ZoneSelect } from './pickers';
import { OWN_ZONE, stamp, wallAt } from './zones';

interface Props {
  label: string;
  now: string | number | undefined;
  onChange: (now: string | undefined) => void;
  /** What it means to choose no day. */
  unset: string;
  /** Hundreds of tests cannot each have a list of hundreds of zones. */
  offersZones?: boolean;
}

export function ClockField({ label, now, onChange, unset, offersZones }: Props) {
  const [zone, setZone] = useState(OWN_ZONE);
  // While a time is being typed it is empty, and the last whole one holds.
  const [isTimeBlank, setTimeBlank] = useState(false);
  const [day = '', time = '12:00'] = wallOf(now, zone)?.replace(/:00$/, '').split('T') ?? [];
  const write = (onDay: string, atTime: string, inZone: string) =>
    onChange(onDay ? stamp(`${onDay}T${atTime}`, inZone) : undefined);
  return (
    <div class="rf">
      <div class="rf-line" role="group" aria-label="Clock">
        <span class="rf-word">{label}</span>
        <Picker
          type="date"
          label={label}
          value={day}
          onChange={(next) => write(next, time, zone)}
        />
        {day ? (
          <>
            <span class="rf-bound" onFocusOut={() => setTimeBlank(false)}>
              <Picker
                type="time"
                label="Time"
                value={isTimeBlank ? '' : time}
                onChange={(next) => {
                  setTimeBlank(!next);
                  if (next) write(day, next, zone);
                }}
              />
            </span>
            {offersZones ? (
              <ZoneSelect
                label="Zone of the clock"
                value={zone}
                onChange={(next) => {
                  setZone(next);
                  write(day, time, next);
                }}
              />
            ) : (
              <span class="rf-word">{zone}</span>
            )}
            <button type="button" class="rf-add" onClick={() => onChange(undefined)}>
              Clear the day
            </button>
          </>
        ) : (
          <span class="rf-help">
            {now === undefined ? unset : `${JSON.stringify(now)} is no time. Choose a day.`}
          </span>
        )}
      </div>
    </div>
  );
}

/** A test that was written as JSON may hold anything. */
function wallOf(now: Props['now'], zone: string): string | undefined {
  try {
    return now === undefined ? undefined : wallAt(parseNow(now)!, zone);
  } catch {
    return undefined;
  }
}
