import type { Limits } from '../../base/runtime/limits.js';
import {
  RuleValidationException,
  type ComponentError,
  type Violation,
} from '../../language/components/errors.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { FactResponse } from './document-facts.js';
import type { RuleSetResult } from './rule-set-result.js';
import type { Verdict } from './verdict.js';
import { addViolations } from './violations.js';

/** What all rule sets together make of a payload. */
export interface PayloadResult {
  readonly verdict: Verdict;
  /** Set if no rule is broken for certain, but one rule set hangs on a failed component. */
  readonly error: ComponentError | undefined;
  /** What a fact threw for the response, if an enforced rule set hangs on it. It goes before all else. */
  readonly response?: FactResponse | undefined;
  /** The violations for the activity log, if that must hide more than the response does. */
  readonly logged?: readonly Violation[] | undefined;
  /** Of the rule sets that the interpreter looked at. */
  readonly ruleSets: readonly RuleSetResult[];
}

const NONE: readonly never[] = Object.freeze([]);

/** Shared by all payloads that the compiled code clears, so that passing allocates no verdict. */
export const CLEARED: PayloadResult = {
  verdict: Object.freeze({ valid: true, violations: NONE, audited: NONE }),
  error: undefined,
  ruleSets: NONE,
};

export function toPayloadResult(ruleSets: readonly RuleSetResult[], limits: Limits): PayloadResult {
  const violations: Violation[] = [];
  const audited: Violation[] = [];
  let logged: Violation[] | undefined;
  let refused = false;
  let error: ComponentError | undefined;
  let response: FactResponse | undefined;
  for (const result of ruleSets) {
    if (result.outcome === 'pass' || result.outcome === 'skip') continue;
    if (result.ruleSet.mode === 'audit') addViolations(result, limits, audited);
    else if (result.outcome === 'error') {
      error ??= result.errors[0];
      response ??= result.errors
        .map(({ cause }) => cause)
        .find((cause) => cause instanceof FactResponse);
    } else {
      refused = true;
      const wording = result.wording.inResponse;
      if (wording === result.wording) addViolations(result, limits, violations);
      else {
        addViolations({ ...result, wording }, limits, violations);
        addViolations(result, limits, (logged ??= []));
      }
    }
  }
  return {
    verdict: { valid: !refused && !error, violations, audited },
    error: refused || response ? undefined : error,
    response,
    logged,
    ruleSets,
  };
}

const SEVERITY = ['skip', 'pass', 'error', 'fail'];

/** Of a payload with several documents, keeps each rule set's worst result, so that it counts once. */
export function worstOfEach(result: PayloadResult): PayloadResult {
  const worst = new Map<LoadedRuleSet, RuleSetResult>();
  for (const one of result.ruleSets) {
    const other = worst.get(one.ruleSet) ?? one;
    const worse = SEVERITY.indexOf(one.outcome) > SEVERITY.indexOf(other.outcome) ? one : other;
    worst.set(one.ruleSet, {
      ...worse,
      errors: other.errors.length > 0 ? other.errors : one.errors,
    });
  }
  return { ...result, ruleSets: [...worst.values()] };
}

/** The verdict, unless there is none. */
export function verdictOf({ verdict, error }: PayloadResult): Verdict {
  if (error) throw error;
  return verdict;
}

/** For a result with violations. */
export function toException(result: PayloadResult): RuleValidationException {
  const { violations } = result.verdict;
  const { message, path, code } = violations[0]!;
  const exception = new RuleValidationException(message, { path, code });
  exception.ruleSet = firstRuleSetOf(result);
  exception.violations = violations;
  const { status } = firstToRefuse(result);
  if (status !== undefined) exception.status = status;
  return exception;
}

/** The rule set of the first violation, as a refusal names it. */
export function firstRuleSetOf(result: PayloadResult): RuleValidationException['ruleSet'] {
  const { name, description } = firstToRefuse(result);
  return description === undefined ? { name } : { name, description };
}

export function firstToRefuse({ verdict, ruleSets }: PayloadResult): LoadedRuleSet {
  const { ruleSet: name } = verdict.violations[0]!;
  return ruleSets.find((result) => refuses(result) && result.ruleSet.name === name)!.ruleSet;
}

/** Whether a reader of another language could get other violations. */
export function dependsOnLanguage({ ruleSets }: PayloadResult): boolean {
  return ruleSets.some((result) => refuses(result) && result.ruleSet.hasMessages);
}

function refuses({ outcome, ruleSet }: RuleSetResult): boolean {
  return outcome === 'fail' && ruleSet.mode !== 'audit';
}
