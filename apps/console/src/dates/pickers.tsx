// The browser's own pickers for a day and a time, and a choice of time zones.

import { useMemo, useRef, useState } from 'preact/hooks';
import { Unsettled } from '../ui/unsettled';
import './dates.css';
import { OWN_ZONE } from './zones';

interface Props {
  label: string;
  value: string;
  onChange: (value: string) => void;
}

const LAST = { date: '9999-12-30', time: undefined, 'datetime-local': '9999-12-30T23:59' };

/** A picker that is half filled in has the value of an empty one, which must not pass for “not set”. */
export function Picker({
  type,
  label,
  value,
  onChange,
  ...rest
}: Props & { type: keyof typeof LAST }) {
  const [isPartial, setPartial] = useState(false);
  const look = ({ currentTarget }: { currentTarget: HTMLInputElement }) =>
    setPartial(currentTarget.validity.badInput);
  const box = useRef<HTMLInputElement>(null);
  // Spoiling a whole value is an edit, which undo takes back. Starting on an empty box is none.
  const wasWhole = useRef(false);
  wasWhole.current = value !== '' || (isPartial && wasWhole.current);
  const empty = () => {
    box.current!.value = '';
    setPartial(false);
  };
  return (
    <>
      <input
        {...rest}
        ref={box}
        type={type}
        aria-label={label}
        max={LAST[type]}
        step={/\d\d:\d\d:\d\d/.test(value) ? 'any' : undefined}
        value={value}
        onInput={(event) => {
          look(event);
          // The day after the last must still have a year of four digits.
          const { value: typed, max, validity } = event.currentTarget;
          onChange(validity.rangeOverflow ? max : typed);
        }}
        onKeyUp={look}
        onBlur={look}
      />
      {isPartial && !value && (
        <Unsettled
          why={`Finish this ${type === 'time' ? 'time' : 'date'}, or empty it.`}
          onDiscard={wasWhole.current ? undefined : empty}
        />
      )}
    </>
  );
}

export function ZoneSelect({ label, value, onChange, ...rest }: Props) {
  // There are hundreds, and the form is drawn again at every key.
  const options = useMemo(
    () =>
      [...new Set([OWN_ZONE, 'UTC', value, ...Intl.supportedValuesOf('timeZone')])].map((zone) => (
        <option key={zone} value={zone}>
          {zone.replace(/[+-]\d\d:/g, 'UTC$&')}
        </option>
      )),
    [value],
  );
  return (
    <select
      {...rest}
      aria-label={label}
      value={value}
      onChange={({ currentTarget }) => onChange(currentTarget.value)}
    >
      {options}
    </select>
  );
}
