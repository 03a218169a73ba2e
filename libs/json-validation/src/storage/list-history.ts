// Reads a list's revisions, newest first: to rebuild its entries, or to tell who changed what.

import { Slices } from '../base/runtime/slices.js';
import type { HistoryRange } from './history.js';
import {
  ListDamage,
  unseal,
  type EntryChanges,
  type Header,
  type ListChange,
} from './list-records.js';
import type { Revision } from './rule-set.repository.js';

/** A change whose header is damaged has no more than its number, time and author. */
export type ListRevision = Pick<Revision, 'revision' | 'at' | 'author'> &
  (Omit<ListChange, 'name'> | { readonly change: 'changed'; readonly damaged: true });

/** The way to a revision, from the change that the reader knows or else from nothing. */
export interface Chain {
  readonly header: Header;
  readonly isFromNothing: boolean;
  /** Oldest first. */
  readonly steps: readonly EntryChanges[];
}

/**
 * `rows` start at `revision`. Every one of them must be in its place, back to the change with the id
 * `known` or to a full copy.
 * @throws ListDamage
 */
export async function readChain(
  rows: AsyncIterable<Revision>,
  revision: number,
  known?: string,
): Promise<Chain> {
  const slices = new Slices();
  const steps: EntryChanges[] = [];
  let newest: Header | undefined;
  let header: Header | undefined;
  let expected: 'deletion' | 'header' | number = 'deletion';
  let last = revision + 1;
  for await (const row of rows) {
    await slices.pause();
    if (expected === 'deletion') {
      if (row.ruleSet !== null || (!newest && row.revision !== revision)) throw damaged(row);
      expected = 'header';
    } else if (expected === 'header') {
      const next = unseal('list-header', row);
      if (!next || (header && next.id !== header.follows)) throw damaged(row);
      header = next;
      newest ??= next;
      // What a full copy removed is only for the record, and may be of another type.
      const removed = header.follows === null ? [] : header.removed;
      if (header.parts === 0) steps.push({ added: header.added, removed });
      expected = header.parts;
    } else {
      const part = unseal('list-part', row);
      if (!part || part.id !== header!.id || part.index !== --expected) throw damaged(row);
      steps.push(part);
    }
    last = row.revision;
    if (expected !== 0) continue;
    const isFromNothing = header!.follows === null;
    if (isFromNothing || header!.follows === known)
      return { header: newest!, isFromNothing, steps: steps.reverse() };
    expected = 'deletion';
  }
  throw new ListDamage(`its revisions before ${last} are missing`);
}

/** Of a list that cannot be loaded: the newest header that can be read, if any. */
export async function findHeader(
  rows: AsyncIterable<Revision>,
): Promise<{ header: Header; isNewest: boolean } | undefined> {
  const slices = new Slices();
  let count = 0;
  for await (const row of rows) {
    await slices.pause();
    const header = unseal('list-header', row);
    if (header) return { header, isNewest: count <= 1 };
    count++;
  }
  return undefined;
}

function damaged({ revision }: Revision): ListDamage {
  return new ListDamage(`revision ${revision} is damaged, or the one after it is missing`);
}

/** With `canSkip`, `read` is called anew to pass over a large change's parts. */
export async function* readRevisions(
  read: (before: number) => AsyncIterable<Revision>,
  { before = Infinity, limit = Infinity }: HistoryRange,
  canSkip: boolean,
): AsyncGenerator<ListRevision> {
  const slices = new Slices();
  let left = limit;
  let deletion: Revision | undefined;
  for (let next: number | undefined = before; next !== undefined && left > 0;) {
    const rows = read(next);
    next = undefined;
    for await (const row of rows) {
      await slices.pause();
      const header = unseal('list-header', row);
      if (deletion) {
        yield toListRevision(deletion, header);
        if (--left === 0) return;
      }
      deletion = row.ruleSet === null ? row : undefined;
      if (canSkip && header?.parts) {
        next = row.revision - header.parts;
        break;
      }
    }
  }
}

function toListRevision({ revision, at, author }: Revision, header?: Header): ListRevision {
  const made = { revision, at, author: author ?? null };
  if (!header) return { ...made, change: 'changed', damaged: true };
  const { change, type, description, size, addedCount, removedCount, added, removed } = header;
  return { ...made, change, type, description, size, addedCount, removedCount, added, removed };
}
