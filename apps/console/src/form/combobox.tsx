// A text box that suggests, and takes anything.

import type { InputHTMLAttributes } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';

export interface Suggestion {
  text: string;
  detail?: string;
  /** More words that it can be found by. */
  keywords?: string;
}

interface Props extends Pick<InputHTMLAttributes, 'class' | 'placeholder' | 'onPaste'> {
  label: string;
  text: string;
  /** Asked only while the list is open. */
  suggest: () => Suggestion[];
  onType: (text: string) => void;
  onPick?: (text: string) => void;
  /** On Enter, before a save, and on leaving the box. */
  onDone?: () => void;
}

const MOST = 50;

export function Combobox({ label, text, suggest, onType, onPick, onDone, ...rest }: Props) {
  const id = useId();
  const list = useRef<HTMLUListElement>(null);
  // On opening all is offered, and typing narrows it.
  const [filter, setFilter] = useState<string>();
  const [active, setActive] = useState(-1);
  const offered = filter === undefined ? [] : matching(suggest(), filter);
  const show = (next: string | undefined) => {
    setFilter(next);
    setActive(-1);
  };
  const pick = (suggestion: Suggestion) => {
    (onPick ?? onType)(suggestion.text);
    show(undefined);
  };
  useLayoutEffect(() => {
    list.current?.children[active]?.scrollIntoView({ block: 'nearest' });
  }, [active]);

  const onKeyDown = (event: KeyboardEvent) => {
    if (event.isComposing) return;
    // The page's shortcuts to save and to try must not miss what is still being typed.
    if (event.ctrlKey || event.metaKey)
      return ['s', 'Enter'].includes(event.key) ? done() : undefined;
    if (event.key === 'ArrowDown') {
      setFilter(filter ?? '');
      setActive(active + 1 < offered.length ? active + 1 : 0);
    } else if (event.key === 'ArrowUp') setActive((active > 0 ? active : offered.length) - 1);
    else if (event.key === 'Escape' && offered.length > 0) show(undefined);
    else if (event.key !== 'Enter') return;
    else if (offered[active]) pick(offered[active]);
    else done();
    event.preventDefault();
  };
  const done = () => {
    show(undefined);
    onDone?.();
  };

  return (
    <span class="rf-combobox">
      <input
        {...rest}
        type="text"
        role="combobox"
        aria-label={label}
        aria-autocomplete="list"
        aria-expanded={offered.length > 0}
        aria-controls={id}
        aria-activedescendant={offered[active] && `${id}-${active}`}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        value={text}
        onInput={({ currentTarget: { value } }) => {
          onType(value);
          show(value);
        }}
        onClick={() => show('')}
        onBlur={done}
        onKeyDown={onKeyDown}
      />
      {offered.length > 0 && (
        <ul
          id={id}
          ref={list}
          role="listbox"
          aria-label="Suggestions"
          tabIndex={-1}
          onMouseDown={(event) => event.preventDefault()}
        >
          {offered.map((one, i) => (
            <li
              key={i}
              id={`${id}-${i}`}
              role="option"
              aria-selected={i === active}
              onClick={() => pick(one)}
            >
              <span>{one.text}</span> {one.detail && <small>{one.detail}</small>}
            </li>
          ))}
        </ul>
      )}
    </span>
  );
}

/** Nothing once the text is a suggestion in full, so that the list does not cover the next control. */
function matching(all: Suggestion[], filter: string): Suggestion[] {
  if (filter && all.some(({ text }) => text === filter)) return [];
  const part = filter.toLowerCase();
  const having = (key: 'text' | 'keywords') =>
    all.filter((one) => one[key]?.toLowerCase().includes(part));
  return [...new Set([...having('text'), ...having('keywords')])].slice(0, MOST);
}
