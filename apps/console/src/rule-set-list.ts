import type { RuleSet } from 'nestjs-json-validation';
import type { Status } from './api';
import { badge, button, count, fill, h } from './dom';

const ROW_HEIGHT = 64;
const OVERSCAN = 6;

interface Row {
  readonly name: string;
  readonly mode: string;
  readonly scopes: readonly string[];
  readonly words: string;
}

/** The searchable list. Only the rows in view exist, so ten thousand cost no more than ten. */
export class RuleSetList {
  readonly element: HTMLElement;
  private readonly search = h('input', {
    type: 'search',
    placeholder: 'Search',
    'aria-label': 'Search rule sets',
  });
  private readonly summary = h('p', { class: 'hint', role: 'status' });
  private readonly canvas = h('div', { class: 'rows' });
  private readonly viewport = h(
    'div',
    { class: 'viewport', role: 'listbox', tabindex: '0', 'aria-label': 'Rule sets' },
    this.canvas,
  );
  private rows: Row[] = [];
  private shown: Row[] = [];
  private status: Status | undefined;
  private selected: string | undefined;
  private cursor = 0;

  constructor(
    private readonly onOpen: (name: string) => void,
    onNew: () => void,
  ) {
    this.element = h(
      'nav',
      { 'aria-label': 'Rule sets' },
      h('div', { class: 'bar' }, this.search, button('New', onNew)),
      this.summary,
      this.viewport,
    );
    this.search.addEventListener('input', () => {
      this.cursor = this.viewport.scrollTop = 0;
      this.filter();
    });
    for (const element of [this.search, this.viewport] as HTMLElement[])
      element.addEventListener('keydown', (event) => this.onKey(event));
    this.viewport.addEventListener('scroll', () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.viewport);
  }

  setRuleSets(ruleSets: readonly RuleSet[]): void {
    // A broken rule set may hold anything.
    this.rows = ruleSets
      .filter((ruleSet) => typeof ruleSet?.name === 'string')
      .map(({ name, description, mode = 'enforce', scopes }) => {
        const names = Array.isArray(scopes) ? scopes.map(String) : [];
        return {
          name,
          mode: String(mode),
          scopes: names,
          words: [name, description, mode, ...names].join('\n').toLowerCase(),
        };
      });
    this.filter();
  }

  setStatus(status: Status): void {
    this.status = status;
    this.draw();
  }

  select(name: string | undefined): void {
    this.selected = name;
    this.draw();
  }

  private filter(): void {
    const words = this.search.value.toLowerCase().split(/\s+/);
    this.shown = this.rows.filter((row) => words.every((word) => row.words.includes(word)));
    const total = count(this.rows.length, this.rows.length === 1 ? 'rule set' : 'rule sets');
    this.summary.textContent =
      this.shown.length === this.rows.length
        ? total
        : `${this.shown.length.toLocaleString()} of ${total}`;
    this.canvas.style.height = `${this.shown.length * ROW_HEIGHT}px`;
    this.draw();
  }

  private onKey(event: KeyboardEvent): void {
    const page = Math.floor(this.viewport.clientHeight / ROW_HEIGHT);
    const ends = event.target === this.viewport && { Home: -Infinity, End: Infinity };
    const move = (
      { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, ...ends } as Record<
        string,
        number
      >
    )[event.key];
    const row = this.shown[this.cursor];
    if (event.key === 'Enter' && row) this.onOpen(row.name);
    else if (move !== undefined) {
      this.cursor = Math.max(0, Math.min(this.shown.length - 1, this.cursor + move));
      const top = this.cursor * ROW_HEIGHT;
      this.viewport.scrollTop = Math.min(
        top,
        Math.max(this.viewport.scrollTop, top + ROW_HEIGHT - this.viewport.clientHeight),
      );
      this.draw();
    } else return;
    event.preventDefault();
  }

  private draw(): void {
    const first = Math.max(0, Math.floor(this.viewport.scrollTop / ROW_HEIGHT) - OVERSCAN);
    const length = Math.ceil(this.viewport.clientHeight / ROW_HEIGHT) + 2 * OVERSCAN;
    fill(
      this.canvas,
      ...this.shown.slice(first, first + length).map((row, i) => this.row(row, first + i)),
    );
    this.viewport.setAttribute('aria-activedescendant', `row-${this.cursor}`);
  }

  private row({ name, mode, scopes }: Row, index: number): HTMLElement {
    const { broken = [], counters } = this.status ?? {};
    const tally =
      counters && Object.hasOwn(counters.ruleSets, name) ? counters.ruleSets[name]! : {};
    const counts = Object.entries<number>({ ...tally })
      .filter(([, value]) => value > 0)
      .map(([noun, value]) => count(value, noun));
    const element = h(
      'div',
      {
        id: `row-${index}`,
        role: 'option',
        class: index === this.cursor ? 'row cursor' : 'row',
        title: name,
        'aria-selected': String(name === this.selected),
        'aria-posinset': String(index + 1),
        'aria-setsize': String(this.shown.length),
        // A click would be lost if new counters redrew the row between press and release.
        onmousedown: () => {
          this.cursor = index;
          this.onOpen(name);
        },
      },
      h(
        'div',
        {},
        h('strong', {}, name),
        broken.some((one) => one.name === name) && badge('broken', 'fail'),
        badge(mode),
      ),
      h(
        'div',
        { class: 'hint' },
        h('span', {}, scopes.join(', ') || 'everywhere'),
        h('span', {}, counts.join(' · ')),
      ),
    );
    element.style.top = `${index * ROW_HEIGHT}px`;
    element.style.height = `${ROW_HEIGHT}px`;
    return element;
  }
}
