import type { ListEntry } from '../lists/list.js';

/** A matcher or a rule: a component's `id`, and the fields that the component takes. */
export interface ConditionDefinition {
  id: string;
  [field: string]: unknown;
}

/** An example that a rule set must get right before it is accepted. */
export interface RuleSetTest {
  name?: string;
  payload: unknown;
  context?: unknown;
  /** Milliseconds since 1970, or an RFC 3339 date-time. */
  now?: number | string;
  /** By the name of a list, the entries that it has in this test. */
  lists?: Readonly<Record<string, readonly ListEntry[]>>;
  /** `skip`: the matchers miss. */
  expect: 'pass' | 'fail' | 'skip';
}

/** "When these matchers hold, these rules must." */
export interface RuleSet {
  $schema?: string;
  /** 1 to 100 characters. */
  name: string;
  description?: string | null;
  /** Without scopes it applies on every decorated handler. */
  scopes?: readonly string[];
  /** `audit` reports and never blocks. Default `enforce`. */
  mode?: 'enforce' | 'audit' | 'off';
  /** What happens when the verdict hangs on a component that fails. Default `refuse`. */
  onError?: 'refuse' | 'allow';
  /** 400 to 499: the HTTP status of a refusal whose first violation is this rule set's. */
  status?: number;
  /** An RFC 3339 date-time, before which the rule set is skipped. */
  activeFrom?: string;
  /** An RFC 3339 date-time, from which on the rule set is skipped. */
  activeUntil?: string;
  /** Warnings that are not reported for this rule set. */
  ignoreWarnings?: readonly WarningCode[];
  matchers?: readonly ConditionDefinition[];
  rules: readonly ConditionDefinition[];
  tests?: readonly RuleSetTest[];
}

export const WARNING_CODES = [
  'never-applies',
  'never-passes',
  'conflict',
  'unknown-field',
  'type-mismatch',
  'cel-error',
  'lost-digits',
  'number-as-text',
  'path-on-list',
  'length-of-each',
  'body-in-each',
  'pattern-slashes',
  'case-gap',
  'text-order',
  'odd-value',
  'test-without-now',
  'unused-scope',
  'changed-by-pipe',
  'skipped-method',
  'other-handler',
  'hidden-row',
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];
