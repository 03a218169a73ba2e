import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Limits } from '../../base/runtime/limits.js';
import { Wording } from '../../language/interpreter/wording.js';
import type { Place } from '../../language/paths/place.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import type { Redaction } from '../../language/secrets/redaction.js';
import { compareRuleSets, type Uncleared } from '../rule-index/compiled-rule-set.js';
import { CallQueue } from './call-queue.js';
import { Deadline } from './deadline.js';
import { DocumentFacts, FactBudget } from './document-facts.js';
import { toPayloadResult, type PayloadResult } from './payload-result.js';
import { RuleSetEvaluator } from './rule-set-evaluator.js';
import type { RuleSetResult } from './rule-set-result.js';

/**
 * Gathers what the rule sets make of one payload, which may hold many documents. It keeps little more
 * than can be reported, since the sender decides how many documents there are.
 */
export class PayloadEvaluator {
  private readonly queue: CallQueue;
  /** In the order of each mode's violations. An evaluator stands for a result that is still awaited. */
  private readonly results: (RuleSetResult | RuleSetEvaluator)[] = [];
  private kept: Map<LoadedRuleSet, Record<RuleSetResult['outcome'], number>> | undefined;
  /** The modes whose total of visits has run out. One violation says so for all their rule sets. */
  private readonly spent: LoadedRuleSet['mode'][] = [];
  private refusals = 0;
  private budget: FactBudget | undefined;

  /** In a trial, a fact that is not given is missing. */
  constructor(
    private readonly limits: Limits,
    private readonly redaction: Redaction,
    private readonly isTrial = false,
  ) {
    this.queue = new CallQueue(limits);
  }

  /** Whether it is refused, with all the violations that will be reported. */
  get isFull(): boolean {
    return this.refusals >= this.limits.maxViolations || this.spent.includes('enforce');
  }

  /** Gives an evaluator for each rule set that is not cleared on one document, the enforced ones first. */
  evaluatorsFor(
    uncleared: readonly Uncleared[],
    evaluation: EvaluationContext,
    document?: Place,
  ): RuleSetEvaluator[] {
    const readsFacts =
      !this.isTrial && uncleared.some(({ compiled }) => compiled.ruleSet.factReads);
    const facts = readsFacts
      ? new DocumentFacts(evaluation, (this.budget ??= new FactBudget(this.limits)))
      : undefined;
    // Messages have limits too, which audited rule sets must not use up for the others.
    const wordings: Partial<Record<LoadedRuleSet['mode'], Wording>> = {};
    const sorted = uncleared.length > 1 ? uncleared.toSorted(inTurn) : uncleared;
    const evaluators: RuleSetEvaluator[] = [];
    let previous: Uncleared['compiled'] | undefined;
    for (const { compiled, rules } of sorted) {
      const { ruleSet } = compiled;
      const wording = (wordings[ruleSet.mode] ??= new Wording(
        evaluation,
        this.redaction,
        document,
      ));
      if (compiled !== previous && !this.spent.includes(ruleSet.mode))
        evaluators.push(
          new RuleSetEvaluator(ruleSet, evaluation, wording, rules, this.queue, facts),
        );
      previous = compiled;
    }
    return evaluators;
  }

  /** With `sync`, it throws at an enforced rule set's asynchronous component. */
  add(evaluator: RuleSetEvaluator, sync = false): void {
    const { mode } = evaluator.ruleSet;
    if (this.spent.includes(mode)) return;
    const result = sync ? evaluator.evaluateSync(mode === 'audit') : evaluator.evaluateNow();
    if (result?.limit === 'maxTotalVisits') this.spent.push(mode);
    if (result?.outcome === 'fail' && mode !== 'audit') this.refusals++;
    if (!result || this.isWorthKeeping(result)) this.results.push(result ?? evaluator);
  }

  /** Gives a promise only if a component does. */
  finish(): PayloadResult | Promise<PayloadResult> {
    const { results, limits } = this;
    if (results.every((result): result is RuleSetResult => !(result instanceof RuleSetEvaluator)))
      return toPayloadResult(results, limits);
    // Before any waiting call starts, each rule set gets its chance to make them needless.
    for (const one of results) if (one instanceof RuleSetEvaluator) one.spareCalls();
    // All rule sets wait side by side, so none of them, audited or not, uses up another's time.
    const deadline = new Deadline(limits.timeoutMs);
    return Promise.all(
      results.map(async (one) => (one instanceof RuleSetEvaluator ? one.evaluate(deadline) : one)),
    )
      .then((all) => toPayloadResult(all, limits))
      .finally(() => deadline.cancel());
  }

  private isWorthKeeping({ ruleSet, outcome }: RuleSetResult): boolean {
    // So few are all kept, and need not be counted.
    if (this.results.length < this.limits.maxViolations) return true;
    const counts = (this.kept ??= new Map()).get(ruleSet) ?? {
      pass: 0,
      fail: 0,
      skip: 0,
      error: 0,
    };
    this.kept.set(ruleSet, counts);
    return ++counts[outcome] <= this.limits.maxViolations;
  }
}

/** Enforced rule sets have the first pick of the places for calls. Then comes the order of violations. */
function inTurn({ compiled: a }: Uncleared, { compiled: b }: Uncleared): number {
  const byMode = Number(a.ruleSet.mode === 'audit') - Number(b.ruleSet.mode === 'audit');
  return byMode || compareRuleSets(a, b);
}
