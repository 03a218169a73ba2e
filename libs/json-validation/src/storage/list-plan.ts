// Decides how a change of a list is stored: as a difference, or as a full copy.

import { randomUUID } from 'node:crypto';
import type { Steps } from '../base/text/steps.js';
import type { ListEntries } from '../language/lists/list-entries.js';
import type { LoadedList } from '../language/lists/load-list.js';
import { rebuilt, type Difference } from './entry-changes.js';
import { sampleOf, toRecords, type Header, type ListChange } from './list-records.js';
import { listKey } from './reserved-names.js';
import type { RuleSetChange } from './rule-set.repository.js';

/** Reading one change takes about as long as adding this many entries. */
const CHANGE_WEIGHT = 20;
/** Changes that weigh less than this are quick to replay, however small the list. */
const LIGHT = 20_000;

export interface ListPlan extends Difference, Pick<LoadedList, 'name' | 'type' | 'description'> {
  readonly change: ListChange['change'];
  /** The change that it may build on. */
  readonly after: Header | undefined;
  /** The entries afterwards, if they are at hand, and else those before. */
  readonly entries: { readonly next: ListEntries } | { readonly old: ListEntries };
}

/** A boot reads at most about three times the list, since a full copy is made at twice its weight. */
export function* recordsOf(plan: ListPlan): Steps<{ id: string; records: RuleSetChange[] }> {
  const { name, change, type, description, size, added, removed, after, entries } = plan;
  const count = added.length + removed.length;
  const weight = (after?.weight ?? 0) + count + CHANGE_WEIGHT;
  const isCopy = after?.type !== type || count > size || weight > 2 * size + LIGHT;
  const header = {
    id: randomUUID(),
    follows: isCopy ? null : after.id,
    weight: isCopy ? 0 : weight,
    name,
    change,
    type,
    description,
    size,
    addedCount: added.length,
    removedCount: removed.length,
    added: sampleOf(added),
    removed: sampleOf(removed),
  };
  const fitsHeader = isCopy
    ? header.added.length === size
    : header.added.length + header.removed.length === count;
  let content: Parameters<typeof toRecords>[2] = fitsHeader ? null : plan;
  if (content && isCopy) {
    const all = 'next' in entries ? entries.next : yield* rebuilt(type, entries.old, [plan]);
    content = { added: all, removed: [] };
  }
  return { id: header.id, records: yield* toRecords(listKey(name), header, content) };
}
