import {
  RuleValidationException,
  type ComponentError,
  type Violation,
} from '../components/errors.js';
import type { Limits } from '../runtime/limits.js';
import type { Finding } from './rule-set-result.js';
import type { Verdict } from './verdict.js';
import { addViolations } from './violations.js';

/** What all rule sets together make of a payload. */
export interface Ruling {
  readonly verdict: Verdict;
  /** Set if no rule is broken for certain, but one rule set hangs on a failed component. */
  readonly error: ComponentError | undefined;
  /** Of the rule sets that the interpreter looked at. */
  readonly findings: readonly Finding[];
}

const NONE: readonly never[] = Object.freeze([]);

/** Shared by all payloads that the compiled code clears, so that passing allocates no verdict. */
export const CLEARED: Ruling = {
  verdict: Object.freeze({ valid: true, violations: NONE, audited: NONE }),
  error: undefined,
  findings: NONE,
};

export function toRuling(findings: readonly Finding[], limits: Limits): Ruling {
  const violations: Violation[] = [];
  const audited: Violation[] = [];
  let refused = false;
  let error: ComponentError | undefined;
  for (const finding of findings) {
    if (finding.outcome === 'pass' || finding.outcome === 'skip') continue;
    if (finding.ruleSet.mode === 'audit') addViolations(finding, limits, audited);
    else if (finding.outcome === 'error') error ??= finding.errors[0];
    else {
      refused = true;
      addViolations(finding, limits, violations);
    }
  }
  return {
    verdict: { valid: !refused && !error, violations, audited },
    error: refused ? undefined : error,
    findings,
  };
}

/** The verdict, unless there is none. */
export function verdictOf({ verdict, error }: Ruling): Verdict {
  if (error) throw error;
  return verdict;
}

/** For a ruling with violations. */
export function toException({
  verdict: { violations },
  findings,
}: Ruling): RuleValidationException {
  const { message, path, code } = violations[0]!;
  const { name, description } = findings.find(
    ({ outcome, ruleSet }) => outcome === 'fail' && ruleSet.mode !== 'audit',
  )!.ruleSet;
  const exception = new RuleValidationException(message, { path, code });
  exception.ruleSet = description === undefined ? { name } : { name, description };
  exception.violations = violations;
  return exception;
}
