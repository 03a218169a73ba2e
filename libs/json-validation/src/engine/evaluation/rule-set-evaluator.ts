import { COST } from '../../base/runtime/costs.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { ComponentError } from '../../language/components/errors.js';
import { group, type Group } from '../../language/conditions/condition.js';
import type { ConditionResult } from '../../language/interpreter/condition-result.js';
import { Interpreter, type AnswerSource } from '../../language/interpreter/interpreter.js';
import type { Wording } from '../../language/interpreter/wording.js';
import { bodyPlace } from '../../language/paths/place.js';
import { closedBy } from '../../language/rule-sets/active-window.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { NONE_CLEARED, ruleBit } from '../compiler/emitter.js';
import { CallQueue } from './call-queue.js';
import { AsyncComponentError, ComponentAnswers } from './component-answers.js';
import type { Deadline } from './deadline.js';
import { FactResponse, type DocumentFacts } from './document-facts.js';
import { RuleSetFacts } from './rule-set-facts.js';
import type { RuleSetResult } from './rule-set-result.js';

/**
 * Evaluates one rule set on one payload in the interpreter, components included. The interpreter
 * never waits: it counts an awaited answer as undecidable, and is run again when the answers are in.
 */
export class RuleSetEvaluator {
  readonly answers: ComponentAnswers;
  readonly facts: RuleSetFacts | undefined;
  private readonly rules: Group;

  /** `uncleared` has the bits of the rules that are not already known to hold. Without `facts`, those that are not given are missing. */
  constructor(
    readonly ruleSet: LoadedRuleSet,
    private readonly evaluation: EvaluationContext,
    private readonly wording: Wording,
    uncleared = NONE_CLEARED,
    private readonly queue = new CallQueue(evaluation.limits),
    facts?: DocumentFacts,
  ) {
    const { label, children } = ruleSet.rules;
    this.rules = group(
      'all',
      label.id,
      children.filter((_, index) => uncleared & ruleBit(index)),
    );
    this.answers = new ComponentAnswers(ruleSet, evaluation, queue);
    this.facts =
      facts && ruleSet.factReads && new RuleSetFacts(ruleSet.factReads, facts, this.answers);
  }

  /** Waits for asynchronous components until the deadline. */
  async evaluate(deadline: Deadline): Promise<RuleSetResult> {
    for (;;) {
      if (this.answers.awaited !== undefined) {
        this.spareCalls();
        await this.answers.wait(deadline);
      }
      const result =
        this.ruleSet.mode === 'audit'
          ? deadline.excluding(() => this.evaluateNow())
          : this.evaluateNow();
      if (result) return result;
    }
  }

  /** Spares the calls that are still waiting, if the payload is refused whatever they would say. */
  spareCalls(): void {
    if (!this.queue.hasWaiting || this.ruleSet.mode === 'audit') return;
    if (this.interpret(true, this.answers.hopeful).outcome === 'fail') this.queue.refuse();
  }

  /** Throws at an asynchronous component, unless `lenient`: then that component has failed. */
  evaluateSync(lenient: boolean): RuleSetResult {
    for (;;) {
      const result = this.evaluateNow();
      if (result) return result;
      const error = new AsyncComponentError(this.answers.awaited!);
      this.answers.abandon(error);
      if (!lenient) throw error;
    }
  }

  /** Undefined while answers are awaited. */
  evaluateNow(): RuleSetResult | undefined {
    const { ruleSet, answers, wording } = this;
    try {
      const { outcome, failed, limit } = this.interpretWithOnError();
      if (answers.awaited !== undefined) return undefined;
      const errors = answers.failures
        ? Array.from(answers.failures, ([id, cause]) => new ComponentError(id, ruleSet.name, cause))
        : [];
      if (outcome === 'fail' && ruleSet.mode !== 'audit') this.queue.refuse();
      return { ruleSet, outcome, failed, limit, errors, wording };
    } catch (cause) {
      if (ruleSet.mode !== 'audit') throw cause;
      const errors = [new ComponentError('rule-set', ruleSet.name, cause)];
      return { ruleSet, outcome: 'error', errors, wording };
    }
  }

  private interpretWithOnError(): Pick<RuleSetResult, 'outcome' | 'failed' | 'limit'> {
    let strict = this.interpret(false);
    // Outside a request a fact fails at once, and there is nothing to wait for.
    while (this.facts?.ask() && this.answers.awaited === undefined) strict = this.interpret(false);
    if (strict.outcome !== 'fail' || !this.answers.failures || this.answers.awaited !== undefined)
      return strict;
    // If it fails even with the failed components on the request's side, they did not matter.
    const excused = this.interpret(true);
    const isResponse = [...this.answers.failures.values()].some(
      (cause) => cause instanceof FactResponse,
    );
    return excused.outcome === 'fail' || (this.ruleSet.onError === 'allow' && !isResponse)
      ? excused
      : { outcome: 'error' };
  }

  private interpret(
    excusing: boolean,
    answers: AnswerSource = this.answers,
  ): Pick<RuleSetResult, 'outcome' | 'failed' | 'limit'> {
    const { ruleSet, evaluation } = this;
    if (closedBy(ruleSet.window, evaluation)) return { outcome: 'skip' };
    const interpreter = new Interpreter(evaluation, {
      answers,
      facts: this.facts,
      excusing,
      room: evaluation.limits.maxViolations,
    });
    const body = bodyPlace(evaluation.body);
    evaluation.restart(ruleSet.mode === 'audit', COST.ruleSet);
    this.facts?.forget();
    const applies = interpreter.evaluate(ruleSet.matchers, body);
    if (applies === false) this.facts?.forget();
    // Rules are not asked about a payload that an awaited matcher may yet leave out.
    if (applies === false || interpreter.waits > 0) return { outcome: 'skip' };
    const results: ConditionResult[] = [];
    const truth = interpreter.evaluate(this.rules, body, results);
    if (evaluation.exhausted) return { outcome: 'fail', limit: evaluation.limitMet };
    return truth === true ? { outcome: 'pass' } : { outcome: 'fail', failed: results[0] };
  }
}
