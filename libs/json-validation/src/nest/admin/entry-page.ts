// Finds a page of a list's entries. No sorted copy is kept, since it would cost memory and slow every change.

import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Limits } from '../../base/runtime/limits.js';
import { Slices } from '../../base/runtime/slices.js';
import { valueOf, type ListEntries } from '../../language/lists/list-entries.js';
import type { ListEntry } from '../../language/lists/list.js';
import { sortInSlices } from '../../storage/sort-in-slices.js';

type Value = string | number;

/** Entries that are handled without looking at the clock. */
const RUN = 4096;

interface EntryQuery {
  readonly q: string | undefined;
  readonly after: Value | undefined;
  readonly limit: number;
}

function byValue(left: ListEntry, right: ListEntry): number {
  const [a, b] = [valueOf(left), valueOf(right)];
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Ordered by value. They are taken before anything is awaited, so a later change does not show. */
export async function pageOf(
  entries: ListEntries,
  { q, after, limit }: EntryQuery,
  limits: Limits,
): Promise<ListEntry[]> {
  const fits = q ? searchFor(q, entries, limits) : () => true;
  const slices = new Slices();
  const firstOf = async (found: ListEntry[]) =>
    (await sortInSlices(found, byValue, slices)).slice(0, limit);
  let best: ListEntry[] = [];
  /** Once the page is full, its last value. */
  let last: Value | undefined;
  for (const run of entries.snapshot()) {
    for (let i = 0; i < run.length; i++) {
      if (i % RUN === 0) await slices.pause();
      const entry = run[i]!;
      const value = valueOf(entry);
      if ((after !== undefined && value <= after) || (last !== undefined && value > last)) continue;
      if (!fits(entry) || best.push(entry) < 2 * limit + RUN) continue;
      best = await firstOf(best);
      last = valueOf(best.at(-1)!);
    }
  }
  return firstOf(best);
}

/** Finds a part of a value or a note, and the entries by which a rule would find `q` in the list. */
function searchFor(q: string, entries: ListEntries, limits: Limits): (entry: ListEntry) => boolean {
  const covering: ListEntry[] = [];
  entries.hasExcept(q, new EvaluationContext(undefined, limits), (key) => {
    covering.push(entries.get(key)!);
    return true;
  });
  const part = q.toLowerCase();
  const holdsPart = (text: Value = '') => String(text).toLowerCase().includes(part);
  return (entry) =>
    holdsPart(valueOf(entry)) ||
    (typeof entry === 'object' && holdsPart(entry.note)) ||
    covering.includes(entry);
}
