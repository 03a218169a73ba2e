import { ALL_IN_DOUBT, doubtBit } from '../compiler/emitter.js';
import { ComponentError } from '../components/errors.js';
import { group, type Group } from '../conditions/condition.js';
import type { Outcome } from '../interpreter/condition-result.js';
import { Interpreter } from '../interpreter/interpreter.js';
import { bodyPlace } from '../paths/place.js';
import type { LoadedRuleSet } from '../rule-sets/load-rule-set.js';
import type { Walk } from '../runtime/evaluation-context.js';
import { AsyncComponentError, Inquiry } from './component-answers.js';
import type { Deadline } from './deadline.js';
import type { Finding } from './rule-set-result.js';

type Round = Pick<Finding, 'outcome' | 'failed'>;

/**
 * Interprets one rule set, components included. The interpreter itself never waits: it treats an
 * awaited answer as undecidable, and is run again when the answers are in.
 */
export class Assessment {
  readonly inquiry: Inquiry;
  private readonly rules: Group;

  /** `inDoubt` has the bits of the rules that are not already known to hold. */
  constructor(
    readonly ruleSet: LoadedRuleSet,
    private readonly walk: Walk,
    inDoubt = ALL_IN_DOUBT,
  ) {
    const { id } = ruleSet.rules.label;
    this.rules = group(
      'all',
      id,
      ruleSet.rules.children.filter((_, index) => inDoubt & doubtBit(index)),
    );
    this.inquiry = new Inquiry(walk);
  }

  /** Undefined while answers are awaited. */
  attempt(): Finding | undefined {
    const { ruleSet, inquiry } = this;
    let round: Round;
    try {
      round = this.decide();
    } catch (cause) {
      if (ruleSet.mode !== 'audit') throw cause;
      return {
        ruleSet,
        outcome: 'error',
        errors: [new ComponentError('rule-set', ruleSet.name, cause)],
      };
    }
    if (inquiry.awaited !== undefined) return undefined;
    const errors = Array.from(
      inquiry.failures,
      ([id, cause]) => new ComponentError(id, ruleSet.name, cause),
    );
    return { ruleSet, outcome: round.outcome, failed: round.failed, errors };
  }

  /** For after an `attempt` that gave no finding. */
  async finish(deadline: Deadline): Promise<Finding> {
    for (;;) {
      await this.inquiry.settle(deadline);
      const finding = this.attempt();
      if (finding) return finding;
    }
  }

  /** Throws at an asynchronous component, unless `lenient`: then that component has failed. */
  finishSync(lenient: boolean): Finding {
    for (;;) {
      const finding = this.attempt();
      if (finding) return finding;
      const error = new AsyncComponentError(this.inquiry.awaited!);
      if (!lenient) throw error;
      this.inquiry.abandon(error);
    }
  }

  private decide(): Round {
    const strict = this.round(false);
    if (
      strict.outcome !== 'fail' ||
      this.inquiry.failures.size === 0 ||
      this.inquiry.awaited !== undefined
    )
      return strict;
    // If it fails even with the failed components on the request's side, they did not matter.
    const excused = this.round(true);
    return excused.outcome === 'fail' || this.ruleSet.onError === 'allow'
      ? excused
      : { outcome: 'error' };
  }

  private round(excusing: boolean): Round {
    const { ruleSet, walk } = this;
    const interpreter = new Interpreter(walk, {
      answers: this.inquiry.answers,
      excusing,
      room: walk.limits.maxViolations,
    });
    const body = bodyPlace(walk.body);
    walk.restart();
    // Rules are not asked about a payload that an awaited matcher may yet leave out.
    if (interpreter.evaluate(ruleSet.matchers, body) === false || interpreter.waits > 0)
      return { outcome: 'skip' };
    const outcomes: Outcome[] = [];
    const result = interpreter.evaluate(this.rules, body, outcomes);
    if (walk.exhausted) return { outcome: 'fail' };
    return result === true ? { outcome: 'pass' } : { outcome: 'fail', failed: outcomes[0] };
  }
}
