import { z } from 'zod';
import { parseInstant } from '../json/instant.js';
import { codePointCount } from '../json/json-value.js';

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
  matchers?: readonly ConditionDefinition[];
  rules: readonly ConditionDefinition[];
  tests?: readonly RuleSetTest[];
}

function isName(name: string): boolean {
  // A URL can hold neither a dot segment nor half a surrogate pair, so REST could not reach them.
  return (
    name !== '' &&
    codePointCount(name) <= 100 &&
    name !== '.' &&
    name !== '..' &&
    !/\p{Cs}/u.test(name)
  );
}

const test = z.object({
  name: z.string().optional(),
  payload: z.unknown().describe('The body to check').nonoptional(),
  context: z.unknown().describe('What `$context` paths read').optional(),
  now: z
    .union(
      [z.number(), z.string().refine(parseInstant, 'must be a real RFC 3339 date-time')],
      'must be milliseconds since 1970, or an RFC 3339 date-time',
    )
    .describe('The time, in milliseconds since 1970 or as an RFC 3339 date-time')
    .optional(),
  expect: z.enum(['pass', 'fail', 'skip']).describe('`skip` means that the matchers miss'),
});

/** @internal The fields of a rule set. Its conditions are checked by their components. */
export const RULE_SET_FIELDS = z.object({
  $schema: z.string().describe('Where an editor finds this schema').optional(),
  name: z
    .string()
    .refine(isName, 'must be 1 to 100 whole characters, and not `.` or `..`')
    .meta({ description: 'A unique name', minLength: 1, maxLength: 100 }),
  description: z.string().nullable().describe('Sent with a refusal').optional(),
  scopes: z
    .array(z.string().min(1))
    .describe('Apply only on handlers that name one of these; default everywhere')
    .optional(),
  mode: z
    .enum(['enforce', 'audit', 'off'])
    .describe('`audit` reports and never blocks; default `enforce`')
    .optional(),
  onError: z
    .enum(['refuse', 'allow'])
    .describe('When the verdict hangs on a component that fails; default `refuse`')
    .optional(),
  matchers: z
    .array(z.unknown())
    .meta({ description: 'The rule set applies unless one of these is false', children: 'matcher' })
    .optional(),
  rules: z
    .array(z.unknown())
    .meta({ description: 'A payload passes only if all of these are true', children: 'rule' }),
  tests: z
    .array(test)
    .describe('Examples that must hold before the rule set is accepted')
    .optional(),
});
