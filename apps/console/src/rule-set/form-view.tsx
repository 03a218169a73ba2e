// The Form tab: the name, the form itself, and the notes for which the form has no place.
import { useRef } from 'preact/hooks';
import type { FieldHint } from '../form/fields';
import { OuterSpaces } from '../form/outer-spaces';
import { RuleSetForm } from '../form/rule-set-form';
import { knownScopes, live } from '../live';
import { useStore } from '../store';
import type { Draft } from './draft';
import { wordsOf, type Review } from './review';

const BESIDE_FORM = /^\/(?:name|mode|tests)(?:\/|$)/;

interface Props {
  draft: Draft;
  review: Review;
  fields: readonly FieldHint[];
  isHidden: boolean;
}

export function FormView({ draft, review, fields, isHidden }: Props) {
  const { base, text } = useStore(draft);
  const { schema } = useStore(live);
  const { value } = draft;
  // JSON is invalid for moments while it is typed, which must not empty the hidden form.
  const shown = useRef(text);
  if (value || !isHidden) shown.current = text;
  const own = review.notes.filter(({ pointer }) => BESIDE_FORM.test(pointer));
  const notes = value ? review.notes.filter((note) => !own.includes(note)) : [];
  return (
    <div class="panel" role="tabpanel" aria-label="Form" hidden={isHidden}>
      {review.failure && <p class="note bad">The draft was not checked. {review.failure}</p>}
      {own.slice(0, 20).map((note, index) => (
        <p key={index} class={note.kind === 'fault' ? 'note bad' : 'note audit'}>
          <code>{note.pointer}</code> {wordsOf(note)}
        </p>
      ))}
      {value && (
        <div class="rf">
          <div class="rf-part">
            <h3>Name</h3>
            <div>
              <input
                class="name"
                aria-label="Name"
                value={typeof value.name === 'string' ? value.name : ''}
                onInput={(event) => draft.put('name', event.currentTarget.value)}
              />
              {typeof value.name === 'string' && (
                <OuterSpaces
                  text={value.name}
                  isTyped={value.name !== base?.name}
                  onChange={(name) => draft.put('name', name)}
                />
              )}
              {base && value.name !== base.name && (
                <p class="hint">Saving under a new name makes a copy, and “{base.name}” stays.</p>
              )}
            </div>
          </div>
        </div>
      )}
      <RuleSetForm
        value={shown.current}
        onChange={draft.type}
        schema={schema}
        fields={fields}
        scopes={knownScopes()}
        notes={notes}
      />
    </div>
  );
}
