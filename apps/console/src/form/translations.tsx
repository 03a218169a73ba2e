// A rule's message in other languages: a line for each, and a box that adds one.

import { useState } from 'preact/hooks';
import { Unsettled } from '../ui/unsettled';
import { Combobox } from './combobox';
import { useMark } from './notes';
import type { Place } from './place';

const OFFERED = 'ar de en es fr hi it ja ko nl pl pt pt-BR ru sv tr uk zh'.split(' ');
const NAMES = new Intl.DisplayNames('en', { type: 'language' });

function nameOf(tag: string): string {
  try {
    return NAMES.of(tag) ?? tag;
  } catch {
    // Intl is stricter about tags than a rule is.
    return tag;
  }
}

/** `pattern` is what a language tag looks like. */
export function Translations({ place, pattern }: { place: Place; pattern: string }) {
  const [typed, setTyped] = useState('');
  const isNew = (tag: string) => !place.keys.some((key) => key.toLowerCase() === tag.toLowerCase());
  const isUsable = (tag: string) => new RegExp(pattern).test(tag) && isNew(tag);
  const add = (tag: string) => {
    place.at(tag).set('""');
    setTyped('');
  };
  const suggest = () =>
    OFFERED.filter(isNew).map((tag) => ({ text: tag, detail: nameOf(tag), keywords: nameOf(tag) }));
  return (
    <div class="rf-entries">
      {place.keys.map((tag) => (
        <Translation key={tag} place={place.at(tag)} isLast={place.keys.length === 1} />
      ))}
      <div class="rf-line">
        <Combobox
          class="rf-string"
          label="Language"
          placeholder="choose a language"
          text={typed}
          suggest={suggest}
          onType={setTyped}
          onPick={add}
        />
        {isUsable(typed) && (
          <button type="button" class="rf-add" onClick={() => add(typed)}>
            Add {nameOf(typed)}
          </button>
        )}
        {typed.trim() && (
          <Unsettled
            why="Add this language, or empty the box."
            isQuiet
            onDiscard={() => setTyped('')}
          />
        )}
      </div>
    </div>
  );
}

function Translation({ place, isLast }: { place: Place; isLast: boolean }) {
  const name = nameOf(String(place.key));
  return (
    <div class="rf-entry">
      <span class="rf-label rf-language">{name}</span>
      <textarea
        {...useMark(place)}
        aria-label={`Message in ${name}`}
        rows={1}
        value={place.text}
        onInput={({ currentTarget }) => place.set(JSON.stringify(currentTarget.value))}
      />
      <button
        type="button"
        class="rf-add"
        aria-label={`Remove ${name}`}
        onClick={() => (isLast ? place.parent! : place).remove()}
      >
        Remove
      </button>
    </div>
  );
}
