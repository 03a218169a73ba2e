// The other side of a comparison: a value of the field's own type, a list of them, or another field.
// The type is always in view, because 5 and "5" are different values to a rule.

import { useLayoutEffect, useState } from 'preact/hooks';
import { isSettled } from '../ui/unsettled';
import { changeKind, type KindAside } from './change-kind';
import { FieldInput } from './field-input';
import type { FieldHint } from './fields';
import { Choice, JsonBox, TypedInput } from './inputs';
import { kindFor, kindOf, type Kind } from './literals';
import type { Place } from './place';
import { useAside } from './use-aside';
import { useTyped } from './use-typed';
import { ValueList } from './value-list';

interface Props {
  place: Place;
  label: string;
  /** Where the path goes, if the operand may be another field. */
  other?: Place;
  hint?: Pick<FieldHint, 'types' | 'choices' | 'examples'>;
  /** The JSON types that the component takes; empty for any. */
  types?: string[];
  isList?: boolean;
  placeholder?: string;
}

const KINDS: Record<Kind, string> = {
  string: 'text',
  number: 'number',
  boolean: 'true or false',
  null: 'null',
  json: 'JSON',
};

export function Operand({ place, label, other, hint, types = [], isList, placeholder }: Props) {
  const [chosen, setChosen] = useState<Kind>();
  // A guess must not harden on the first character: `1` may go on to be `1st`, and `-` to be `-5`.
  const [atFocus, setAtFocus] = useState<{ kind: Kind | undefined }>();
  const typed = useTyped(place, place.text);
  const [text, write, { doubt, forget }] = typed;
  const aside = useAside<KindAside>(place, () => ({}));

  const kinds = (Object.keys(KINDS) as Kind[]).filter((kind) =>
    isList ? kind !== 'null' : types.length === 0 || types.some((type) => kindOf(type) === kind),
  );
  const hinted = kinds.find((kind) => kind === kindFor(hint) && !(isList && kind === 'json'));
  const present = kindOf((isList ? place.at(0) : place).type);
  const expected =
    hinted ?? (kinds.length === 1 ? kinds[0] : kinds.find((kind) => kind === orderedKind(place)));
  const typing = chosen ?? expected ?? (atFocus && !isList ? atFocus.kind : present);
  const isField = other?.type !== undefined;
  const isOdd = isList && place.type !== undefined && place.type !== 'array';
  const isJson = chosen === 'json' || atFocus?.kind === 'json' || isOdd;
  const shown = doubt ? 'number' : isJson ? 'json' : (present ?? typing);
  const offers = hint?.choices.length ? hint.choices : hint?.examples;
  // The value may have been typed before the field was chosen.
  const isMistyped =
    !chosen &&
    !isField &&
    !doubt &&
    ((hinted === 'string' && present === 'number') ||
      (hinted === 'number' && present === 'string'));
  // An undo may bring back a value of another type than the one that was chosen.
  useLayoutEffect(() => {
    if (present) setChosen((was) => (was === 'json' || was === present ? was : undefined));
  }, [present]);

  const choose = (next: Kind | 'field') => {
    if (next !== 'field') setChosen(next);
    const asked = changeKind({ place, other, isList, unsettled: doubt && text }, next, aside);
    if (asked) write(...asked);
    else forget();
  };
  const onText =
    hinted !== 'number' && kinds.includes('string') ? () => choose('string') : undefined;

  const control = () => {
    const common = { place, label };
    if (isField) {
      const suits = ({ path, types }: FieldHint) =>
        !path.includes('[*]') && (!isList || types.includes('array'));
      return <FieldInput place={other} label="Other field" suits={suits} required />;
    }
    if (shown === 'json') return <JsonBox {...common} />;
    if (isList) return <ValueList {...common} kind={typing} offers={offers} mayBeText={!!onText} />;
    if (shown === 'null') return null;
    if (shown === 'boolean' && (typing || !atFocus))
      return <Choice {...common} choices={[true, false]} required />;
    return (
      <TypedInput
        {...common}
        {...{ typed, offers, onText }}
        kind={typing}
        placeholder={placeholder ?? 'value'}
      />
    );
  };

  return (
    <>
      <span
        class="rf-operand"

        onFocusIn={() => {
          setAtFocus({ kind: present });
          if (shown === 'json') setChosen('json');
        }}
        onFocusOut={() => setAtFocus(undefined)}
      >
        {control()}
      </span>
      <select
        class="rf-kind"
        aria-label={other || label === 'Value' ? 'Compare with' : `Type of ${label}`}
        value={isField ? 'field' : (shown ?? '')}
        onChange={({ currentTarget }) => {
          // Only the box for one value hands its unsettled text on.
          const mayChange =
            !(isList || shown === 'json') || isSettled(currentTarget.previousElementSibling!);
          if (mayChange) choose(currentTarget.value as Kind | 'field');
          else currentTarget.value = shown ?? '';
        }}
      >
        {!shown && !isField && <option value="">a value</option>}
        {[...new Set([...kinds, ...(shown ? [shown] : [])])].map((kind) => (
          <option key={kind} value={kind}>
            {KINDS[kind]}
          </option>
        ))}
        {other && <option value="field">another field</option>}
      </select>
      {isMistyped && (
        <span class="rf-slip rf-warning" role="status">
          This field holds {hinted === 'number' ? 'numbers' : 'text'}, and 5 is not the same as "5".
          <button type="button" class="rf-add" onClick={() => choose(hinted)}>
            Change to {KINDS[hinted]}
          </button>
        </span>
      )}
    </>
  );
}

/** "Is over" and a range are nearly always about numbers, and text there fails every number. */
function orderedKind({ key, parent }: Place): Kind | undefined {
  const isOrdered =
    key === 'min' || key === 'max' || /^[<>]/.test(parent?.at('operator').text ?? '');
  return isOrdered && /^(?:number)?$/.test(parent!.at('as').text) ? 'number' : undefined;
}
