import type { Revision } from 'nestjs-json-validation';
import { api } from './api';
import { badge, button, fill, h, messageOf } from './dom';
import { diffView } from './editor';
import { format } from './json-text';

type Entry = Omit<Revision, 'name'>;

const PAGE = 30;

export function describeRevision({ at, author }: Entry): string {
  return `${new Date(at).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' })}${author ? ` by ${author}` : ''}`;
}

export function textOf(entry: Entry | undefined): string {
  return entry?.ruleSet ? format(entry.ruleSet) : '';
}

/** The revisions of a rule set, each with what it changed. */
export class HistoryPanel {
  readonly element = h('div', { class: 'panel history' });
  private loads = 0;

  constructor(private readonly onRollback: (revision: number) => void) {}

  async show(name: string | undefined): Promise<void> {
    const load = ++this.loads;
    let content: Node[];
    try {
      content =
        name === undefined
          ? [h('p', { class: 'hint' }, 'The history begins with the first save.')]
          : this.page(await api.revisions(name), 0);
    } catch (error) {
      content = [h('p', { class: 'bad' }, messageOf(error))];
    }
    if (load === this.loads) fill(this.element, ...content);
  }

  private page(entries: readonly Entry[], start: number): Node[] {
    const items = entries
      .slice(start, start + PAGE)
      .map((entry, i) => this.item(entry, entries[start + i + 1], start + i === 0));
    const more = button('Show older', () => more.replaceWith(...this.page(entries, start + PAGE)));
    return entries.length > start + PAGE ? [...items, more] : items;
  }

  private item(entry: Entry, previous: Entry | undefined, isNewest: boolean): HTMLElement {
    const { revision, ruleSet } = entry;
    const body = h('div');
    const ontoggle = () => {
      if (body.hasChildNodes()) return;
      const rollback =
        !isNewest &&
        ruleSet !== null &&
        button(`Roll back to revision ${revision}`, () => this.onRollback(revision));
      fill(
        body,
        rollback,
        diffView(previous?.ruleSet ? textOf(previous) : textOf(entry), textOf(entry)),
      );
    };
    const state =
      ruleSet === null ? badge('deleted', 'fail') : isNewest && badge('current', 'pass');
    const summary = h(
      'summary',
      {},
      h('strong', {}, `Revision ${revision}`),
      ' ',
      state,
      ' ',
      h('span', { class: 'hint' }, describeRevision(entry)),
    );
    return h('details', { ontoggle, open: isNewest }, summary, body);
  }
}
