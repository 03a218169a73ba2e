// Tells who changed which rule set or list, across the whole store.

import { filterInSlices } from '../base/runtime/slices.js';
import { hasPages, readHistory } from './history.js';
import { unseal, type Header } from './list-records.js';
import type { Replica } from './replica.js';
import { isListKey, isReserved } from './reserved-names.js';
import { LOG_PAGE, type LogRow, type RuleSetRepository } from './rule-set.repository.js';
import { sortInSlices } from './sort-in-slices.js';
import { StoreUnavailableError } from './store-errors.js';
import { inTime } from './timeouts.js';

export interface Change extends Pick<LogRow, 'revision' | 'at' | 'author' | 'name'> {
  readonly kind: 'rule-set' | 'list';
  readonly change: Header['change'];
}

/** Up to half of these rows come with a list's header, which holds a sample of its entries. */
const PAGE_ROWS = 200;

/** A row that ends a change, with the header if it is a list's and can be read. */
type Found = [row: LogRow, header: Header | undefined];

const endsChange = (name: string, isDeletion: boolean) =>
  !isReserved(name) || (isDeletion && isListKey(name));

const withHeader = (row: LogRow): Found => [
  row,
  isListKey(row.name) ? unseal('list-header', { ruleSet: row.header ?? null }) : undefined,
];

/** Newest first. Of a host's own repository, only the newest change of each name. */
export async function* readChanges(
  replica: Replica,
  before: number,
  limit: number,
): AsyncGenerator<Change> {
  await replica.refresh();
  const read = hasPages(replica.repository) ? everyChange : newestChanges;
  let left = limit;
  try {
    for await (const [row, header] of read(replica.repository, before)) {
      const { revision, at, name, isDeletion, existed } = row;
      const made = { revision, at, author: row.author ?? null };
      if (isListKey(name)) {
        const list = header?.name ?? replica.lists.nameAt(name);
        yield { ...made, kind: 'list', name: list, change: header?.change ?? 'changed' };
      } else {
        const change = isDeletion ? 'deleted' : existed ? 'changed' : 'created';
        yield { ...made, kind: 'rule-set', name, change };
      }
      if (--left === 0) return;
    }
  } catch (error) {
    throw new StoreUnavailableError(error);
  }
}

async function* everyChange(repository: RuleSetRepository, before: number): AsyncGenerator<Found> {
  for (let next = before; ;) {
    const rows = await inTime(repository[LOG_PAGE]!(next, PAGE_ROWS));
    for (const row of rows) {
      next = Math.min(next, row.revision);
      if (!endsChange(row.name, row.isDeletion)) continue;
      const found = withHeader(row);
      // The next page starts below the parts, of which a long list has thousands.
      if (found[1]) next = row.revision - 1 - found[1].parts;
      yield found;
    }
    if (rows.length < PAGE_ROWS) return;
  }
}

async function* newestChanges(
  repository: RuleSetRepository,
  before: number,
): AsyncGenerator<Found> {
  const newest = await filterInSlices(
    await inTime(repository.changesSince(0)),
    ({ name, revision, ruleSet }) => revision < before && endsChange(name, ruleSet === null),
  );
  for (const { ruleSet, ...row } of await sortInSlices(newest, (a, b) => b.revision - a.revision)) {
    let previous = null;
    for await (const one of readHistory(repository, row.name, { before: row.revision, limit: 1 }))
      previous = one.ruleSet;
    yield withHeader({
      ...row,
      isDeletion: ruleSet === null,
      existed: !!previous,
      header: previous,
    });
  }
}
