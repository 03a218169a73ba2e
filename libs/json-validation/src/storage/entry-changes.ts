// Finds what differs between two states of a list's entries, and makes one state from another.

import { isDeepStrictEqual } from 'node:util';
import { IssueCollector } from '../base/issues/issue-collector.js';
import { SyntaxFault } from '../base/issues/issue.js';
import type { Limits } from '../base/runtime/limits.js';
import type { Steps } from '../base/text/steps.js';
import { ListEntries } from '../language/lists/list-entries.js';
import type { ListKey } from '../language/lists/list-kind.js';
import { isListType } from '../language/lists/list-types.js';
import type { ListEntry, ListType } from '../language/lists/list.js';
import { invalidList, readEntries, type SoundList } from '../language/lists/load-list.js';
import { ListDamage, type EntryChanges } from './list-records.js';

/** As it was sent. */
export interface ListPatch {
  readonly add?: unknown;
  readonly remove?: unknown;
}

/** With the number of entries afterwards. */
export interface Difference extends EntryChanges {
  readonly size: number;
}

function* each<T>(items: Iterable<T>, visit: (item: T) => unknown): Steps<void> {
  let count = 0;
  for (const item of items) {
    visit(item);
    if (++count % 256 === 0) yield;
  }
}

const isSameEntry = (a: ListEntry, b: ListEntry | undefined) =>
  a === b || (typeof a === 'object' && isDeepStrictEqual(a, b));

export function* difference(old: ListEntries | undefined, next: ListEntries): Steps<Difference> {
  const isSameType = old?.type === next.type;
  const added: ListEntry[] = [];
  const removed: ListEntry[] = [];
  yield* each(next.keyed(), ([key, entry]) => {
    if (!isSameType || !isSameEntry(entry, old.get(key))) added.push(entry);
  });
  yield* each(old?.keyed() ?? [], ([key, entry]) => {
    if (!isSameType || next.get(key) === undefined) removed.push(entry);
  });
  return { added, removed, size: next.size };
}

/** An entry that is both removed and added stays, as it is added. Throws if the patch has faults. */
export function* patched(
  { name, type, entries }: SoundList,
  { add = [], remove = [] }: ListPatch,
  limits: Limits,
): Steps<Difference> {
  const issues = new IssueCollector();
  const adding = yield* readEntries(type, add, issues.at('add'), limits);
  const removing = yield* readEntries(type, remove, issues.at('remove'), limits);
  if (issues.all.length > 0) throw invalidList(name, issues.all);
  const added: ListEntry[] = [];
  const removed: ListEntry[] = [];
  let { size } = entries;
  yield* each(adding.keyed(), ([key, entry]) => {
    const old = entries.get(key);
    if (old === undefined) size++;
    if (!isSameEntry(entry, old)) added.push(entry);
  });
  yield* each(removing.keyed(), ([key]) => {
    const old = entries.get(key);
    if (old !== undefined && adding.get(key) === undefined) removed.push(old);
  });
  return { added, removed, size: size - removed.length };
}

/** New entries: those of `base`, which is left as it is, after the steps. */
export function* rebuilt(
  type: ListType,
  base: ListEntries | undefined,
  steps: readonly EntryChanges[],
): Steps<ListEntries> {
  if (!isListType(type)) throw new ListDamage('this release does not know its type');
  const entries = new ListEntries(type);
  yield* each(base?.keyed() ?? [], ([key, entry]) => entries.set(entry, key));
  yield* replay(entries, steps, (key, entry) => edit(entries, key, entry));
  return entries;
}

/** Gives the function that takes the steps in place. All that can fail is done before. */
export function* inPlace(entries: ListEntries, steps: readonly EntryChanges[]): Steps<() => void> {
  const edits = new Map<ListKey, ListEntry | undefined>();
  yield* replay(entries, steps, (key, entry) => edits.set(key, entry));
  return () => edits.forEach((entry, key) => edit(entries, key, entry));
}

function edit(entries: ListEntries, key: ListKey, entry: ListEntry | undefined): void {
  if (entry === undefined) entries.delete(key);
  else entries.set(entry, key);
}

function* replay(
  entries: ListEntries,
  steps: readonly EntryChanges[],
  visit: (key: ListKey, entry?: ListEntry) => unknown,
): Steps<void> {
  try {
    for (const { added, removed } of steps) {
      yield* each(removed, (entry) => visit(entries.keyOf(entry)));
      yield* each(added, (entry) => visit(entries.keyOf(entry), entry));
      yield;
    }
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    throw new ListDamage(`an entry does not fit its type here: ${error.message}`);
  }
}
