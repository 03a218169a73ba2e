// How a change of a list is stored. One commit appends, under the list's key, the change's parts, then
// its header, and then a deletion. `changesSince` gives only that deletion, so whatever knows only rule
// sets sees a name that it never had. The deletion's number is the list's revision.

import { createHash } from 'node:crypto';
import { member } from '../base/json/json-value.js';
import type { Steps } from '../base/text/steps.js';
import type { ListEntry, ListType } from '../language/lists/list.js';
import type { RuleSet } from '../language/rule-sets/rule-set.js';
import { batches } from './batches.js';
import type { Revision, RuleSetChange } from './rule-set.repository.js';
import { StoreFault } from './store-errors.js';

/** Removals come first. An entry whose `until` or `note` changes is only added. */
export interface EntryChanges {
  readonly added: readonly ListEntry[];
  readonly removed: readonly ListEntry[];
}

/** What a change did. `added` and `removed` are the first of those that the counts count. */
export interface ListChange extends EntryChanges {
  readonly name: string;
  readonly change: 'created' | 'changed' | 'deleted';
  readonly type: ListType;
  readonly description?: string | undefined;
  /** The number of entries afterwards. */
  readonly size: number;
  readonly addedCount: number;
  readonly removedCount: number;
}

export interface Header extends ListChange {
  /** Random, since a restore hands out revision numbers a second time. */
  readonly id: string;
  /** The id of the change that it builds on, or null if it is a full copy. */
  readonly follows: string | null;
  /** With no parts, `added` and `removed` are all that there is to apply. */
  readonly parts: number;
  /** What it takes to replay the changes since the last full copy, counted in entries. */
  readonly weight: number;
}

export interface Part extends EntryChanges {
  /** The header's. */
  readonly id: string;
  readonly index: number;
}

interface Records {
  'list-header': Header;
  'list-part': Part;
}

/** In characters. A part is parsed in one go. */
const PART = { rows: Infinity, bytes: 2 ** 15 };
const SAMPLE = { rows: 100, bytes: 2 ** 13 };

const lengthOf = (entry: ListEntry) => JSON.stringify(entry).length + 1;
const checksumOf = (json: string) => createHash('sha256').update(json).digest('hex');

/** A list's revisions are not what was written. */
export class ListDamage extends StoreFault {}

export function sampleOf(entries: Iterable<ListEntry>): ListEntry[] {
  const [first = []] = batches(entries, lengthOf, SAMPLE);
  return first;
}

/** The revisions of one change. `content` is null if the header holds all of it. */
export function* toRecords(
  key: string,
  header: Omit<Header, 'parts'>,
  content: Record<keyof EntryChanges, Iterable<ListEntry>> | null,
): Steps<RuleSetChange[]> {
  const records: (RuleSet | null)[] = [];
  for (const side of ['removed', 'added'] as const) {
    for (const entries of batches(content?.[side] ?? [], lengthOf, PART)) {
      const place = { id: header.id, index: records.length };
      records.push(seal('list-part', { ...place, added: [], removed: [], [side]: entries }));
      yield;
    }
  }
  records.push(seal('list-header', { ...header, parts: records.length }), null);
  return records.map((ruleSet) => ({ name: key, ruleSet }));
}

/** As text, which survives a JSON column that reorders keys, rounds numbers or refuses NUL. */
function seal<K extends keyof Records>(kind: K, content: Records[K]): RuleSet {
  const json = JSON.stringify(content);
  return { kind, json, checksum: checksumOf(json) } as unknown as RuleSet;
}

/** Undefined unless the revision is a record of that kind, just as it was written. */
export function unseal<K extends keyof Records>(
  kind: K,
  { ruleSet }: Pick<Revision, 'ruleSet'>,
): Records[K] | undefined {
  const json = member(ruleSet, 'json');
  const isSound =
    member(ruleSet, 'kind') === kind &&
    typeof json === 'string' &&
    member(ruleSet, 'checksum') === checksumOf(json);
  return isSound ? (JSON.parse(json) as Records[K]) : undefined;
}
