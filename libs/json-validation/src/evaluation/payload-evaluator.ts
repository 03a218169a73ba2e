import type { LoadedRuleSet } from '../rule-sets/load-rule-set.js';
import type { Limits } from '../runtime/limits.js';
import { Deadline } from './deadline.js';
import { toPayloadResult, type PayloadResult } from './payload-result.js';
import { RuleSetEvaluator } from './rule-set-evaluator.js';
import type { RuleSetResult } from './rule-set-result.js';

/**
 * Gathers what the rule sets make of one payload, which may hold many documents. It keeps little more
 * than can be reported, since the sender decides how many documents there are.
 */
export class PayloadEvaluator {
  /** In the order of the violations. An evaluator stands for a result that is still awaited. */
  private readonly results: (RuleSetResult | RuleSetEvaluator)[] = [];
  private audits: Map<LoadedRuleSet, number> | undefined;
  private refusals = 0;

  constructor(private readonly limits: Limits) {}

  /** Whether it is refused, with as many violations as will be reported. */
  get isFull(): boolean {
    return this.refusals >= this.limits.maxViolations;
  }

  add(evaluator: RuleSetEvaluator): void {
    const result = evaluator.evaluateNow();
    if (result?.outcome === 'fail') {
      if (result.ruleSet.mode !== 'audit') this.refusals++;
      else if (this.countAudit(result.ruleSet) > this.limits.maxViolations) return;
    }
    this.results.push(result ?? evaluator);
  }

  /** Gives a promise only if a component does. */
  finish(): PayloadResult | Promise<PayloadResult> {
    const { results, limits } = this;
    if (results.every((result): result is RuleSetResult => !(result instanceof RuleSetEvaluator)))
      return toPayloadResult(results, limits);
    // All rule sets wait side by side, so none of them, audited or not, uses up another's time.
    const deadline = new Deadline(limits.timeoutMs);
    return Promise.all(
      results.map(async (one) => (one instanceof RuleSetEvaluator ? one.evaluate(deadline) : one)),
    )
      .then((all) => toPayloadResult(all, limits))
      .finally(() => deadline.cancel());
  }

  private countAudit(ruleSet: LoadedRuleSet): number {
    const count = ((this.audits ??= new Map()).get(ruleSet) ?? 0) + 1;
    this.audits.set(ruleSet, count);
    return count;
  }
}
