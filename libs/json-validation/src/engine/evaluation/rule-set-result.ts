import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { ComponentError } from '../../language/components/errors.js';
import type { ConditionResult } from '../../language/interpreter/condition-result.js';
import type { Wording } from '../../language/interpreter/wording.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';

/** What one rule set makes of one payload. */
export interface RuleSetResult {
  readonly ruleSet: LoadedRuleSet;
  readonly outcome: 'pass' | 'fail' | 'skip' | 'error';
  /** For a failure, the rules that are not true. None if it ran out of visits. */
  readonly failed?: ConditionResult | undefined;
  /** The limit that it ran out of. */
  readonly limit?: EvaluationContext['limitMet'] | undefined;
  /** Every component that failed, whether or not the outcome hung on it. */
  readonly errors: readonly ComponentError[];
  readonly wording: Wording;
}
