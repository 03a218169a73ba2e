import type { IssueCollector } from '../../base/issues/issue-collector.js';
import type { JsonObject } from '../../base/json/json-value.js';
import type { Condition, Label, Quantifier } from '../conditions/condition.js';
import type { TreeBudget } from '../conditions/tree-budget.js';
import type { ListUses } from '../lists/list-uses.js';
import type { Role } from './decorators.js';
import type { Definition } from './definition.js';

/** A registered matcher or rule, built in or custom. */
export interface Component {
  readonly id: string;
  readonly role: Role;
  readonly description: string;
  readonly definition: Definition;
  /** Gives undefined after noting faults. */
  load(loading: LoadContext): Condition | undefined;
}

/** One use of a component in a rule set. */
export interface LoadContext {
  /** The fields as written, without those that every condition may have. */
  readonly fields: JsonObject;
  readonly issues: IssueCollector;
  readonly label: Label;
  readonly quantifier: Quantifier;
  readonly excusedAs: boolean;
  readonly depth: number;
  readonly budget: TreeBudget;
  /** The host's facts, by name. */
  readonly facts: ReadonlyMap<string, unknown>;
  readonly lists: ListUses;
  /** Loads the conditions under `matchers` or `rules`. `negated`: they count against their parent.
   * `levels`: how much deeper they stand. */
  children(role: Role, negated?: boolean, levels?: number): Condition[];
}
