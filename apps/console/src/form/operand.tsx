// The other side of a comparison: a value of the field's own type, a list of them, or another field.
// The type is always in view, because 5 and "5" are different values to a rule.

import { useState } from 'preact/hooks';
import { FieldInput } from './field-input';
import type { FieldHint } from './fields';
import { Choice, JsonBox, TextInput } from './inputs';
import { kindFor, kindOf, toJson, type Kind } from './literals';
import type { Place } from './place';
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
  const kinds = (Object.keys(KINDS) as Kind[]).filter((kind) =>
    isList ? kind !== 'null' : types.length === 0 || types.some((type) => kindOf(type) === kind),
  );
  const hinted = kinds.find((kind) => kind === kindFor(hint) && !(isList && kind === 'json'));
  const present = kindOf((isList ? place.at(0) : place).type);
  const typing = chosen ?? hinted ?? (atFocus && !isList ? atFocus.kind : present);
  const isField = other?.type !== undefined;
  const isOdd = isList && place.type !== undefined && place.type !== 'array';
  const shown =
    chosen === 'json' || atFocus?.kind === 'json' || isOdd ? 'json' : (present ?? typing);
  const offers = hint?.choices.length ? hint.choices : hint?.examples;

  // The value may have been typed before the field was chosen.
  const isMistyped =
    !chosen &&
    !isField &&
    ((hinted === 'string' && present === 'number') ||
      (hinted === 'number' &&
        present === 'string' &&
        converted(isList ? place.at(0) : place, hinted) !== undefined));

  const choose = (next: string) => {
    if (next === 'field') {
      other!.set('""');
      return place.remove();
    }
    const kind = next as Kind;
    setChosen(kind);
    other?.remove();
    if (kind === 'json') return;
    if (!isList) return place.set(converted(place, kind));
    if (place.type === 'array')
      place.set(`[${place.items.map((item) => retyped(item, kind)).join(', ')}]`);
  };

  const control = () => {
    const common = { place, label };
    if (isField) {
      const suits = ({ path, types }: FieldHint) =>
        !path.includes('[*]') && (!isList || types.includes('array'));
      return <FieldInput place={other} label="Other field" suits={suits} required />;
    }
    if (shown === 'json') return <JsonBox {...common} />;
    if (isList) return <ValueList {...common} kind={typing} offers={offers} />;
    if (shown === 'null') return null;
    if (shown === 'boolean' && (typing || !atFocus))
      return <Choice {...common} choices={[true, false]} required />;
    return (
      <TextInput {...common} kind={typing} offers={offers} placeholder={placeholder ?? 'value'} />
    );
  };

  return (
    <>
      <span
        class="rf-operand"
        onFocusIn={() => setAtFocus({ kind: present })}
        onFocusOut={() => setAtFocus(undefined)}
      >
        {control()}
      </span>
      <select
        class="rf-kind"
        aria-label={other || label === 'Value' ? 'Compare with' : `Type of ${label}`}
        value={isField ? 'field' : (shown ?? '')}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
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

function retyped(item: Place, kind: Kind): string {
  return kindOf(item.type) === 'json' || item.type === 'null'
    ? item.json!
    : toJson(item.text, kind);
}

function converted(place: Place, kind: Kind): string | undefined {
  if (kind === 'null') return 'null';
  if (kind === 'boolean') return place.text === 'false' ? 'false' : 'true';
  if (!place.type || place.type === 'null') return undefined;
  const json = toJson(place.text, kind);
  return kind === 'number' && json.startsWith('"') ? undefined : json;
}
