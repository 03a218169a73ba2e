import type { ComponentError } from '../components/errors.js';
import type { Outcome } from '../interpreter/condition-result.js';
import type { LoadedRuleSet } from '../rule-sets/load-rule-set.js';

/** What one rule set makes of one payload. */
export interface Finding {
  readonly ruleSet: LoadedRuleSet;
  readonly outcome: 'pass' | 'fail' | 'skip' | 'error';
  /** For a failure, the rules that are not true. None if it ran out of visits. */
  readonly failed?: Outcome | undefined;
  /** Every component that failed, whether or not the outcome hung on it. */
  readonly errors: readonly ComponentError[];
}
