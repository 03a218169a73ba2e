// The search box and its rows. Only the rows in view exist, so ten thousand cost no more than ten.
import type { RuleSet } from 'nestjs-json-validation';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { links } from '../router';
import { Row } from './row';

const ROW_HEIGHT = 88;
const OVERSCAN = 6;

interface Props {
  ruleSets: readonly RuleSet[];
  broken: ReadonlySet<string>;
  search: string;
  onSearch: (text: string) => void;
  total: string;
}

export function Rows({ ruleSets, broken, search, onSearch, total }: Props) {
  const viewport = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState(0);
  const [top, setTop] = useState(0);
  const [height, setHeight] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => setHeight(viewport.current?.clientHeight ?? 0));
    observer.observe(viewport.current!);
    return () => observer.disconnect();
  }, []);

  const moveTo = (wanted: number) => {
    const index = Math.max(0, Math.min(ruleSets.length - 1, wanted));
    const least = (index + 1) * ROW_HEIGHT - height;
    viewport.current!.scrollTop = Math.min(index * ROW_HEIGHT, Math.max(top, least));
    setCursor(index);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const page = Math.floor(height / ROW_HEIGHT);
    const ends = event.currentTarget === viewport.current && { Home: -Infinity, End: Infinity };
    const move = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, ...ends }[event.key];
    const chosen = ruleSets[cursor];
    if (event.key === 'Enter' && chosen) location.hash = links.ruleSet(chosen.name);
    else if (move !== undefined) moveTo(cursor + move);
    else return;
    event.preventDefault();
  };

  const first = Math.max(0, Math.floor(top / ROW_HEIGHT) - OVERSCAN);
  const inView = ruleSets.slice(first, first + Math.ceil(height / ROW_HEIGHT) + 2 * OVERSCAN);
  return (
    <div class="card listing">
      <div class="bar">
        <input
          type="search"
          placeholder="Search names and fields"
          aria-label="Search rule sets"
          value={search}
          onKeyDown={onKeyDown}
          onInput={(event) => {
            moveTo(0);
            onSearch(event.currentTarget.value);
          }}
        />
        <p class="hint" role="status">
          {total}
        </p>
      </div>
      <div
        class="viewport"
        ref={viewport}
        role="listbox"
        tabIndex={0}
        aria-label="Rule sets"
        aria-activedescendant={`row-${cursor}`}
        onKeyDown={onKeyDown}
        onScroll={(event) => setTop(event.currentTarget.scrollTop)}
      >
        <div class="list-rows" style={{ height: `${ruleSets.length * ROW_HEIGHT}px` }}>
          {inView.map((ruleSet, offset) => (
            <a
              key={ruleSet.name}
              id={`row-${first + offset}`}
              class="list-row"
              role="option"
              tabIndex={-1}
              href={links.ruleSet(ruleSet.name)}
              aria-selected={first + offset === cursor}
              aria-posinset={first + offset + 1}
              aria-setsize={ruleSets.length}
              style={{ top: `${(first + offset) * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` }}
            >
              <Row ruleSet={ruleSet} isBroken={broken.has(ruleSet.name)} />
            </a>
          ))}
        </div>
      </div>
    </div>
  );
}
