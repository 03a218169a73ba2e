// How a rule set gets at lists: by name on load, and through a reference when it is tested.

import { SyntaxFault } from '../../base/issues/issue.js';
import { unknownName } from '../../base/issues/unknown-name.js';
import { isNothing } from '../../base/json/json-value.js';
import { quote } from '../../base/json/quote.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Truth } from '../../base/runtime/truth.js';
import type { ListType } from './list.js';
import type { ListOverlay, Lists } from './lists.js';
import type { LoadedList } from './load-list.js';

/** It holds no entries, so nothing that is worked out on load can depend on them. */
export interface ListReference {
  readonly name: string;
  /** As it was on load. */
  readonly type: ListType;
  readonly lists: Lists;
}

/** Undefined if the list is gone, or could not be loaded. */
export function entriesOf({ name, lists }: ListReference, evaluation: EvaluationContext) {
  return (evaluation.lists?.get(name) ?? lists.get(name))?.entries;
}

export function isInList(
  value: unknown,
  list: ListReference,
  evaluation: EvaluationContext,
): Truth {
  const entries = entriesOf(list, evaluation);
  if (entries) return entries.has(value, evaluation);
  if (isNothing(value)) return false;
  evaluation.obstacle = 'a list that it is checked against is not available';
  return undefined;
}

export interface ListOptions {
  /**
   * Drafts, or lists that are about to be saved, which the rule set may name too. It keeps no hold
   * on them: an evaluation or `runTests` sees their entries only if it is given them as well.
   */
  readonly lists?: ListOverlay | undefined;
  /** The rule set is a fixed one: it cannot name a stored list, and its tests see no stored entries. */
  readonly isFixed?: boolean | undefined;
}

/** The lists that one rule set names, noted while it is loaded. */
export class ListUses {
  /** Unknown ones too. */
  readonly names = new Set<string>();

  constructor(
    private readonly lists: Lists,
    readonly options: ListOptions = {},
  ) {}

  /** Throws a SyntaxFault if the rule set cannot use such a list. */
  use(name: string): ListReference {
    this.names.add(name);
    const list = this.find(name);
    if (list && this.allows(list)) return { name, type: list.type, lists: this.lists };
    if (list)
      throw new SyntaxFault(
        `${quote(name)} is a stored list, which a fixed rule set can use only if it is declared with its name and type`,
      );
    const known = [...this.lists.all(), ...(this.options.lists?.values() ?? [])];
    const names = known.filter((one) => this.allows(one)).map((one) => one.name);
    throw new SyntaxFault(unknownName('list', name, names));
  }

  find(name: string): LoadedList | undefined {
    return this.options.lists?.get(name) ?? this.lists.get(name);
  }

  private allows({ kind }: LoadedList): boolean {
    return kind !== 'stored' || !this.options.isFixed;
  }
}
