import { parseDateTime } from '../../base/json/instant.js';
import { isNothing } from '../../base/json/json-value.js';
import { COST, LIST_COST } from '../../base/runtime/costs.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Truth } from '../../base/runtime/truth.js';
import type { ListKey, Search } from './list-kind.js';
import { LIST_TYPES } from './list-types.js';
import type { ListEntry, ListType } from './list.js';

/** A Map copies all that it holds when it grows, in one step. At this size, that is still brief. */
const PART_SIZE = 2 ** 17;

export function valueOf(entry: ListEntry): string | number {
  return typeof entry === 'object' ? entry.value : entry;
}

/** When the entry stops counting, in milliseconds since 1970. */
export function endOf(entry: ListEntry): number {
  if (typeof entry !== 'object' || entry.until === undefined) return Infinity;
  const { seconds, fraction } = parseDateTime(entry.until)!;
  return seconds * 1000 + Math.round(fraction * 1e6) / 1000;
}

/**
 * The one copy in memory of a list's entries, each as it was written. It takes only entries that
 * `readEntry` gave. Expired ones stay until they are deleted.
 */
export class ListEntries implements Iterable<ListEntry> {
  private readonly parts = [new Map<ListKey, ListEntry>()];
  private readonly search: Search;
  /** Set only during `hasExcept`. */
  private skips: ((key: ListKey) => boolean) | undefined = undefined;

  constructor(readonly type: ListType) {
    this.search = LIST_TYPES[type].search((key, evaluation) => this.counts(key, evaluation));
  }

  get size(): number {
    return this.parts.reduce((size, part) => size + part.size, 0);
  }

  /** Throws a SyntaxFault if the entry does not fit the type. */
  keyOf(entry: ListEntry): ListKey {
    const value = valueOf(entry);
    const key = LIST_TYPES[this.type].keyOf(value);
    // An equal string would be a second copy.
    return key === value && key !== 0 ? value : key;
  }

  get(key: ListKey): ListEntry | undefined {
    const { parts } = this;
    let entry: ListEntry | undefined;
    for (let i = 0; i < parts.length && entry === undefined; i++) entry = parts[i]!.get(key);
    return entry;
  }

  /** Replaces the entry that has the same key. */
  set(entry: ListEntry, key = this.keyOf(entry)): void {
    const part = this.parts.find((one) => one.has(key));
    if (part) part.set(key, entry);
    else this.insert(key, entry);
  }

  /** Like `set`, but of two with one key it keeps the one that counts for longer, or else the first. */
  add(entry: ListEntry, key = this.keyOf(entry)): void {
    const first = this.get(key);
    if (first === undefined) this.insert(key, entry);
    else if (endOf(entry) > endOf(first)) this.set(entry, key);
  }

  delete(key: ListKey): boolean {
    return this.parts.some((part) => part.delete(key));
  }

  *[Symbol.iterator](): Generator<ListEntry> {
    for (const part of this.parts) yield* part.values();
  }

  /** Each entry after its key. */
  *keyed(): Generator<[ListKey, ListEntry]> {
    for (const part of this.parts) yield* part;
  }

  /** The entries as they are at this moment, in runs. Copying a million takes some milliseconds. */
  snapshot(): ListEntry[][] {
    return this.parts.map((part) => [...part.values()]);
  }

  /** Whether a payload's value is in the list now. Undecidable if it is not of the list's type. */
  has(value: unknown, evaluation: EvaluationContext): Truth {
    if (isNothing(value)) return false;
    const truth = this.search.has(value, evaluation);
    return evaluation.charge(LIST_COST.search) ? truth : undefined;
  }

  /** Like `has`, but `skips` is asked about each entry that is found, even an expired one. */
  hasExcept(
    value: unknown,
    evaluation: EvaluationContext,
    skips: (key: ListKey) => boolean,
  ): Truth {
    this.skips = skips;
    try {
      return this.has(value, evaluation);
    } finally {
      this.skips = undefined;
    }
  }

  private insert(key: ListKey, entry: ListEntry): void {
    let part = this.parts.find(({ size }) => size < PART_SIZE);
    if (!part) this.parts.push((part = new Map()));
    part.set(key, entry);
    this.search.note?.(key);
  }

  /** A search makes few of these, so only `has` looks whether the visits have run out. */
  private counts(key: ListKey, evaluation: EvaluationContext): boolean {
    evaluation.charge(LIST_COST.key * this.parts.length);
    const entry = this.get(key);
    if (entry === undefined || this.skips?.(key)) return false;
    if (typeof entry !== 'object' || entry.until === undefined) return true;
    evaluation.charge(COST.parse);
    return evaluation.now < endOf(entry);
  }
}
