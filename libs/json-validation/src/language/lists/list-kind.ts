import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Truth } from '../../base/runtime/truth.js';

/** What all spellings of one entry have in common. Two keys of a list differ as text, too. */
export type ListKey = string | number;

/** Whether the list has an entry with this key that has not expired. */
export type Counts = (key: ListKey, evaluation: EvaluationContext) => boolean;

/** Looks values up in one list. */
export interface Search {
  /** Hears of each new key. It is not told of removals, so what it notes may only save work. */
  readonly note?: (key: ListKey) => void;
  /** Gets neither null nor a missing value, and pays for its work. */
  readonly has: (value: unknown, evaluation: EvaluationContext) => Truth;
}

/** All that is particular to one type of list. */
export interface ListKind {
  /** The JSON type of its entries, and of the values that it can look up. */
  readonly holds: 'string' | 'number';
  /** What a value must be, for messages. */
  readonly noun: string;
  /** Gets a value of the type that it `holds`. Throws a SyntaxFault if that cannot be an entry. */
  keyOf(value: string | number): ListKey;
  search(counts: Counts): Search;
}
