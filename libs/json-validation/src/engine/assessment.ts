import { ComponentError } from '../components/errors.js';
import { ALL_IN_DOUBT, doubtBit } from '../conditions/emitter.js';
import { group, type Group } from '../conditions/condition.js';
import { Interpreter } from '../conditions/interpreter.js';
import type { Outcome } from '../conditions/outcome.js';
import type { Walk } from '../json/walk.js';
import { bodyPlace } from '../paths/place.js';
import type { LoadedRuleSet } from '../rule-sets/load-rule-set.js';
import { AsyncComponentError, Inquiry, type Deadline } from './inquiry.js';

/** What one rule set makes of one payload. */
export interface Finding {
  readonly ruleSet: LoadedRuleSet;
  readonly outcome: 'pass' | 'fail' | 'skip' | 'error';
  /** For a failure, the rules that are not true. None if it ran out of visits. */
  readonly failed?: Outcome | undefined;
  /** Every component that failed, whether or not the outcome hung on it. */
  readonly errors: readonly ComponentError[];
}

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
