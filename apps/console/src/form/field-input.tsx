// Picks a field by its name. Inside a list's conditions, the element's own fields come first.

import { useContext } from 'preact/hooks';
import { Combobox, type Suggestion } from './combobox';
import { FormContext } from './context';
import { CONTEXT } from './context-fields';
import type { FieldHint } from './fields';
import { useMark } from './notes';
import { nameOfPath, pathFromName } from './paths';
import type { Place } from './place';
import { useTyped } from './use-typed';
import { choiceLabel } from './wording';

interface Props {
  place: Place;
  label: string;
  required?: boolean;
  /** Offers only the fields that suit. */
  suits?: (hint: FieldHint) => boolean;
}

export function FieldInput({ place, label, required, suits = () => true }: Props) {
  const { fields, element } = useContext(FormContext);
  const root = element ? '@' : '$';
  const [text, write] = useTyped(place, nameOfPath(place.text, root));
  const suggest = (): Suggestion[] => {
    const isInner = ({ path }: FieldHint) => element !== undefined && path.startsWith(element);
    const inner = fields
      .filter(isInner)
      .map((hint) => ({ ...hint, path: `@${hint.path.slice(element!.length)}` }));
    return [...inner, ...fields.filter((hint) => !isInner(hint))].filter(suits).map((hint) => ({
      text: nameOfPath(hint.path, root),
      detail: detailOf(hint, root),
      keywords: keywordsOf(hint),
    }));
  };
  return (
    <Combobox
      {...useMark(place)}
      class="rf-field"
      label={label}
      placeholder="choose a field"
      text={text}
      suggest={suggest}
      // The path has no space at its ends, so the box must show none.
      onDone={() => text !== text.trim() && write(text.trim(), place.json)}
      onType={(name) =>
        write(name, name || required ? JSON.stringify(pathFromName(name, root)) : undefined)
      }
    />
  );
}

export const keywordsOf = ({ description = '', source = '' }: FieldHint) =>
  `${description} ${source}`;

export function detailOf(hint: FieldHint, root = '$') {
  const { path, types, choices, examples, description, source } = hint;
  const values = (choices.length > 0 ? choices : examples).slice(0, 3).map(String);
  const isOutside = !path.startsWith(root) && !path.startsWith(CONTEXT);
  return [
    path === '@' ? 'the item itself' : isOutside && 'of the request',
    types.map((type) => choiceLabel('type', type)).join(' or '),
    description ?? values.join(', '),
    source,
  ]
    .filter(Boolean)
    .join(' · ');
}
