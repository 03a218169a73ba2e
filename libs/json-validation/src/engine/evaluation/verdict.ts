// The public types of a check and its result.

import type { Violation } from '../../language/components/errors.js';

export interface CheckOptions {
  /** Rule sets with scopes apply only if one of theirs is named here. */
  scopes?: readonly string[];
  /** What `$context` paths read, as JSON. */
  context?: unknown;
  /** The time that rules see. Default: the clock. */
  now?: number | string | Date;
  /** Chooses among a rule's `messages`: a tag such as `de-AT`, or a whole `Accept-Language` header. */
  language?: string;
}

export interface Verdict {
  readonly valid: boolean;
  readonly violations: readonly Violation[];
  /** What rule sets in audit mode would have refused. */
  readonly audited: readonly Violation[];
}

/** One condition in an explanation. */
export interface ConditionTrace {
  /** The component's id, or the operator inside an expression or filter. */
  id: string;
  result: boolean | 'undecidable';
  path?: string;
  /** The value that it saw. Left out if missing. */
  value?: unknown;
  /** The value is large, and `value` holds the start of its JSON text. */
  truncated?: true;
  /** Why it is not true. */
  message?: string;
  children?: ConditionTrace[];
  /** Elements that were checked and are not listed. */
  omitted?: number;
}

export interface RuleSetTrace {
  name: string;
  mode: 'enforce' | 'audit' | 'off';
  /** `error`: the outcome hangs on a component that failed. */
  outcome: 'pass' | 'fail' | 'skip' | 'error';
  /** Why the outcome is `skip`. */
  skippedBy?: 'matchers' | 'scopes' | 'mode' | 'activeFrom' | 'activeUntil';
  matchers: ConditionTrace[];
  /** Empty for a rule set that was skipped. */
  rules: ConditionTrace[];
}

export interface Explanation extends Verdict {
  readonly ruleSets: readonly RuleSetTrace[];
}
