// Helps to say that a field may not change: it must be the same as a fact's field of that name.

import { useContext } from 'preact/hooks';
import { FormContext } from './context';
import { CONTEXT } from './context-fields';
import { inFull } from './paths';
import type { Place } from './place';

/** `place` is a `field-equals-rule`. */
export function SameAsFact({ place }: { place: Place }) {
  const { fields } = useContext(FormContext);
  const [path, other, optional] = [
    inFull(place.at('jsonPath').text),
    place.at('valuePath'),
    place.at('optional'),
  ];
  // A request that changes something else often leaves this field out.
  if (other.text.startsWith(CONTEXT))
    return (
      <label class="rf-bound rf-word rf-tick">
        <input
          type="checkbox"
          checked={optional.scalar === true}
          onChange={({ currentTarget }) => optional.set(currentTarget.checked ? 'true' : undefined)}
        />
        or be left out
      </label>
    );
  if (other.text || place.at('value').type || !path.startsWith('$.') || path.includes('[*]'))
    return null;
  const ofFact = /^\$context\.(?!request\b)(\w+)(.+)$/;
  const offers = fields.flatMap((hint) => {
    const [, fact, rest] = ofFact.exec(hint.path) ?? [];
    return rest === path.slice(1) ? { fact, path: hint.path } : [];
  });
  return (
    <>
      {offers.slice(0, 3).map((offer) => (
        <button
          key={offer.path}
          type="button"
          class="rf-add"
          onClick={({ currentTarget }) => {
            // The button goes once it is pressed.
            currentTarget.parentElement!.querySelector<HTMLElement>('.rf-kind')?.focus();
            other.set(JSON.stringify(offer.path));
          }}
        >
          the same as in the fact “{offer.fact}”
        </button>
      ))}
    </>
  );
}
