// The plain controls. Each edits one place, and an empty one leaves its member out.

import { useState } from 'preact/hooks';
import { Unsettled } from '../ui/unsettled';
import { Combobox } from './combobox';
import { isJson, readValue, type Kind } from './literals';
import { doubtfulNumbersIn } from './written-numbers';
import { useMark } from './notes';
import { OuterSpaces } from './outer-spaces';
import type { Place } from './place';
import { useTyped, type Typed } from './use-typed';
import { WhichNumber } from './which-number';
import { choiceLabel } from './wording';

interface Props {
  place: Place;
  label: string;
  placeholder?: string;
}

/** An element cannot be left out without moving the others. */
const blankAt = (place: Place) => (typeof place.key === 'number' ? '""' : undefined);

interface TextProps extends Props {
  kind: Kind | undefined;
  offers?: unknown[];
}

export function TextInput(props: TextProps) {
  return <TypedInput {...props} typed={useTyped(props.place, props.place.text)} />;
}

/** `onText` offers to keep as text what is no number. */
export function TypedInput(props: TextProps & { typed: Typed; onText?: () => void }) {
  const { place, label, kind, offers = [], onText } = props;
  const [text, write, { isTyped, doubt, forget }] = props.typed;
  const placeholder = place.json === '""' ? 'empty text' : props.placeholder;
  const common = { ...useMark(place), placeholder, class: `rf-${kind ?? 'string'}` };
  const onType = (typed: string) => write(typed, typed ? readValue(typed, kind) : blankAt(place));
  // An offer is what requests hold, so there is nothing to ask about it.
  const onPick = (picked: string) => {
    const offer = offers.find((one) => String(one) === picked);
    if (kind !== undefined && kind !== typeof offer) return onType(picked);
    place.set(JSON.stringify(offer));
    forget();
  };
  // A one-line box would drop the line breaks.
  const hasBreaks = /[\n\r]/.test(text);
  const [hadBreaks] = useState(hasBreaks);
  if (hasBreaks || hadBreaks) return <TextArea {...props} />;
  return (
    <>
      <Combobox
        {...common}
        {...(doubt && { 'aria-invalid': true })}
        label={label}
        text={text}
        suggest={() => (doubt?.readings.length ? [] : offers.map((one) => ({ text: String(one) })))}
        onType={onType}
        onPick={onPick}
      />
      {doubt && (
        <WhichNumber
          doubt={doubt}
          isQuiet={/^[+-]?\.?$/.test(text)}
          onPick={(json) => write(json, json)}
          onText={onText}
          onDiscard={forget}
        />
      )}
      {!doubt && place.type === 'string' && place.key !== 'message' && (
        <OuterSpaces text={text} isTyped={isTyped} onChange={onType} />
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
  const [text, write, { doubt, forget }] = useTyped(place, place.json ?? '');
  const read = (typed: string) => {
    if (!typed.trim() && !required && !blankAt(place)) return undefined;
    if (!isJson(typed)) return { why: 'This is not valid JSON.', readings: [] };
    const [number] = doubtfulNumbersIn(typed);
    return number ? { why: number.message, readings: [] } : typed.trim();
  };
  return (
    <span class="rf-json">
      <textarea
        {...useMark(place)}
        {...(doubt && { 'aria-invalid': true })}
        aria-label={label}
        placeholder="JSON"
        spellcheck={false}
        rows={Math.min(12, text.split('\n', 12).length)}
        value={text}
        onInput={({ currentTarget: { value } }) => write(value, read(value))}
      />
      {doubt && (
        <Unsettled why={doubt.why} onDiscard={forget}>
          <button type="button" onClick={forget}>
            Go back to the last valid value
          </button>
        </Unsettled>
      )}
    </span>
  );
}
