// Reads a rule set's history a page at a time, since the whole of it may not fit in memory.

import { sortInSlices } from './sort-in-slices.js';
import { HISTORY_PAGE, type Revision, type RuleSetRepository } from './rule-set.repository.js';
import { inTime } from './timeouts.js';

export interface HistoryRange {
  /** Only revisions with a lower number. */
  readonly before?: number;
  readonly limit?: number;
}

/** A class that overrides `history` may change what it gives, so inherited pages will not do. */
export function hasPages(repository: object | null): boolean {
  if (!repository) return false;
  return Object.hasOwn(repository, 'history')
    ? Object.hasOwn(repository, HISTORY_PAGE)
    : hasPages(Object.getPrototypeOf(repository));
}

/** Newest first. A reader that may stop early gives `firstPage`, from which the pages grow. */
export async function* readHistory(
  repository: RuleSetRepository,
  name: string,
  { before = Infinity, limit = Infinity }: HistoryRange,
  firstPage = Infinity,
): AsyncGenerator<Revision> {
  if (!hasPages(repository)) {
    const all = await inTime(repository.history(name));
    const older = all.filter(({ revision }) => revision < before);
    yield* (await sortInSlices(older, (a, b) => b.revision - a.revision)).slice(0, limit);
    return;
  }
  for (let left = limit, next = before, size = firstPage; left > 0; size *= 4) {
    const page = await inTime(repository[HISTORY_PAGE]!(name, next, Math.min(left, size)));
    if (page.length === 0) return;
    yield* page;
    left -= page.length;
    next = page.at(-1)!.revision;
  }
}
