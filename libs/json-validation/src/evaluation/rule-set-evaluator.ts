import { NONE_CLEARED, ruleBit } from '../compiler/emitter.js';
import { ComponentError } from '../components/errors.js';
import { group, type Group } from '../conditions/condition.js';
import type { ConditionResult } from '../interpreter/condition-result.js';
import { Interpreter } from '../interpreter/interpreter.js';
import type { Wording } from '../interpreter/wording.js';
import { bodyPlace } from '../paths/place.js';
import type { LoadedRuleSet } from '../rule-sets/load-rule-set.js';
import type { EvaluationContext } from '../runtime/evaluation-context.js';
import { AsyncComponentError, ComponentAnswers } from './component-answers.js';
import type { Deadline } from './deadline.js';
import type { RuleSetResult } from './rule-set-result.js';

/**
 * Evaluates one rule set on one payload in the interpreter, components included. The interpreter
 * never waits: it counts an awaited answer as undecidable, and is run again when the answers are in.
 */
export class RuleSetEvaluator {
  readonly answers: ComponentAnswers;
  private readonly rules: Group;

  /** `uncleared` has the bits of the rules that are not already known to hold. */
  constructor(
    readonly ruleSet: LoadedRuleSet,
    private readonly evaluation: EvaluationContext,
    private readonly wording: Wording,
    uncleared = NONE_CLEARED,
  ) {
    const { label, children } = ruleSet.rules;
    this.rules = group(
      'all',
      label.id,
      children.filter((_, index) => uncleared & ruleBit(index)),
    );
    this.answers = new ComponentAnswers(evaluation);
  }

  /** Waits for asynchronous components until the deadline. */
  async evaluate(deadline: Deadline): Promise<RuleSetResult> {
    for (;;) {
      if (this.answers.awaited !== undefined) await this.answers.wait(deadline);
      const result = this.evaluateNow();
      if (result) return result;
    }
  }

  /** Throws at an asynchronous component, unless `lenient`: then that component has failed. */
  evaluateSync(lenient: boolean): RuleSetResult {
    for (;;) {
      const result = this.evaluateNow();
      if (result) return result;
      const error = new AsyncComponentError(this.answers.awaited!);
      if (!lenient) throw error;
      this.answers.abandon(error);
    }
  }

  /** Undefined while answers are awaited. */
  evaluateNow(): RuleSetResult | undefined {
    const { ruleSet, answers, wording } = this;
    try {
      const { outcome, failed } = this.interpretWithOnError();
      if (answers.awaited !== undefined) return undefined;
      const errors = Array.from(
        answers.failures,
        ([id, cause]) => new ComponentError(id, ruleSet.name, cause),
      );
      return { ruleSet, outcome, failed, errors, wording };
    } catch (cause) {
      if (ruleSet.mode !== 'audit') throw cause;
      const errors = [new ComponentError('rule-set', ruleSet.name, cause)];
      return { ruleSet, outcome: 'error', errors, wording };
    }
  }

  private interpretWithOnError(): Pick<RuleSetResult, 'outcome' | 'failed'> {
    const { failures } = this.answers;
    const strict = this.interpret(false);
    if (strict.outcome !== 'fail' || failures.size === 0 || this.answers.awaited !== undefined)
      return strict;
    // If it fails even with the failed components on the request's side, they did not matter.
    const excused = this.interpret(true);
    return excused.outcome === 'fail' || this.ruleSet.onError === 'allow'
      ? excused
      : { outcome: 'error' };
  }

  private interpret(excusing: boolean): Pick<RuleSetResult, 'outcome' | 'failed'> {
    const { ruleSet, evaluation } = this;
    const interpreter = new Interpreter(evaluation, {
      answers: this.answers,
      excusing,
      room: evaluation.limits.maxViolations,
    });
    const body = bodyPlace(evaluation.body);
    evaluation.restart();
    // Rules are not asked about a payload that an awaited matcher may yet leave out.
    if (interpreter.evaluate(ruleSet.matchers, body) === false || interpreter.waits > 0)
      return { outcome: 'skip' };
    const results: ConditionResult[] = [];
    const truth = interpreter.evaluate(this.rules, body, results);
    if (evaluation.exhausted) return { outcome: 'fail' };
    return truth === true ? { outcome: 'pass' } : { outcome: 'fail', failed: results[0] };
  }
}
