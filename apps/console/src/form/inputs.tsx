// The plain controls. Each edits one place, and an empty one leaves its member out.

import { useState } from 'preact/hooks';
import { Combobox } from './combobox';
import { isJson, toJson, type Kind } from './literals';
import { useMark } from './notes';
import type { Place } from './place';
import { useTyped } from './use-typed';
import { choiceLabel } from './wording';

interface Props {
  place: Place;
  label: string;
  placeholder?: string;
}

/** An element cannot be left out without moving the others. */
const blankAt = (place: Place) => (typeof place.key === 'number' ? '""' : undefined);

export function TextInput(props: Props & { kind: Kind | undefined; offers?: unknown[] }) {
  const { place, label, kind, offers = [] } = props;
  const [text, write] = useTyped(place, place.text);
  const placeholder = place.json === '""' ? 'empty text' : props.placeholder;
  const common = { ...useMark(place), placeholder, class: `rf-${kind ?? 'string'}` };
  const onType = (typed: string) => write(typed, typed ? toJson(typed, kind) : blankAt(place));
  // A one-line box would drop the line breaks.
  const hasBreaks = /[\n\r]/.test(text);
  const [hadBreaks] = useState(hasBreaks);
  if (hasBreaks || hadBreaks) return <TextArea {...props} />;
  return (
    <>
      <Combobox
        {...common}
        label={label}
        text={text}
        suggest={() => offers.map((one) => ({ text: String(one) }))}
        onType={onType}
      />
      {kind === 'number' &&
        place.type === 'string' &&
        text !== '-' &&
        toJson(text, kind).startsWith('"') && (
          <span class="rf-slip" role="status">
            This is not a number. Write it like 1000 or 9.99.
          </span>
        )}
    </>
  );
}

export function TextArea({ place, label, placeholder }: Props) {
  return (
    <textarea
      {...useMark(place)}
      aria-label={label}
      rows={1}
      placeholder={placeholder}
      value={place.type === 'null' ? '' : place.text}
      onInput={({ currentTarget: { value } }) =>
        place.set(value ? JSON.stringify(value) : blankAt(place))
      }
    />
  );
}

/** `names` is the setting whose words the choices take. */
export function Choice(props: Props & { choices: unknown[]; required?: boolean; names?: string }) {
  const { place, label, choices, required, names = '', placeholder = 'not set' } = props;
  const index = place.type ? choices.findIndex((choice) => choice === place.scalar) : -1;
  const isOther = place.type !== undefined && index < 0;
  return (
    <select
      {...useMark(place)}
      aria-label={label}
      value={isOther ? 'other' : String(index)}
      onChange={({ currentTarget: { value } }) => {
        if (value !== 'other')
          place.set(value === '-1' ? undefined : JSON.stringify(choices[+value]));
      }}
    >
      {!(required && place.type) && (
        <option value="-1">{required ? 'choose…' : placeholder}</option>
      )}
      {isOther && <option value="other">{place.json}</option>}
      {choices.map((choice, i) => (
        <option key={i} value={String(i)}>
          {choiceLabel(names, choice)}
        </option>
      ))}
    </select>
  );
}

export function Checkbox({ place, label }: Props) {
  return (
    <input
      {...useMark(place)}
      type="checkbox"
      aria-label={label}
      checked={place.scalar === true}
      onChange={({ currentTarget }) => place.set(currentTarget.checked ? 'true' : undefined)}
    />
  );
}

/** For whatever has no better control. Text reaches the rule set only while it is JSON. */
export function JsonBox({ place, label, required }: Props & { required?: boolean }) {
  const [text, write] = useTyped(place, place.json ?? '');
  const isUsable = (typed: string) =>
    isJson(typed) || (!typed.trim() && !required && !blankAt(place));
  return (
    <span class="rf-json">
      <textarea
        {...useMark(place)}
        aria-label={label}
        placeholder="JSON"
        spellcheck={false}
        rows={Math.min(12, text.split('\n', 12).length)}
        value={text}
        onInput={({ currentTarget: { value } }) =>
          write(value, isUsable(value) ? value.trim() || undefined : place.json)
        }
      />
      {!isUsable(text) && (
        <span class="rf-slip" role="status">
          This is not valid JSON, so the rule set still holds the last value that was.
        </span>
      )}
    </span>
  );
}
