// The one description of a rule set's own fields. The check on load, the JSON Schema and the OpenAPI
// document all follow from it, and the compiler holds the public `RuleSet` type to it.

import type { z } from 'zod';
import { parseDateTime, parseInstant } from '../../base/json/instant.js';
import { member, type JsonObject } from '../../base/json/json-value.js';
import { lazy } from '../../base/libraries/lazy.js';
import { zod, type Zod } from '../../base/libraries/libraries.js';
import { isName, NOT_A_NAME } from '../../base/text/name.js';
import { toDefinition } from '../components/definition.js';
import { ENTRY_SCHEMA } from '../lists/list-schema.js';
import { WARNING_CODES, type RuleSet, type RuleSetTest } from './rule-set.js';

const NOT_A_STATUS = 'must be a whole number from 400 to 499';

type FieldsOf<T> = {
  [Key in keyof T]-?: z.ZodType<Key extends 'matchers' | 'rules' ? unknown : T[Key]>;
};

export const nowField = (z: Zod) =>
  z
    .union(
      [z.number(), z.string().refine(parseInstant, 'must be a real RFC 3339 date-time')],
      'must be milliseconds since 1970, or an RFC 3339 date-time',
    )
    .describe('The time, in milliseconds since 1970 or as an RFC 3339 date-time');

const dateTime = (z: Zod, description: string) =>
  z
    .string()
    .refine(parseDateTime, 'must be a real RFC 3339 date-time, such as `2027-12-24T00:00:00+01:00`')
    .describe(`${description}. An RFC 3339 date-time`)
    .optional();

const testFields = (z: Zod) =>
  z.object({
    name: z.string().optional(),
    payload: z.unknown().describe('The body to check').nonoptional(),
    context: z.unknown().describe('What `$context` paths read').optional(),
    now: nowField(z).optional(),
    lists: (z.record(z.string(), z.unknown()) as z.ZodType<RuleSetTest['lists']>)
      .meta({
        description: 'By the name of a list, the entries that it has in this test',
        additionalProperties: { type: 'array', items: ENTRY_SCHEMA },
      })
      .optional(),
    expect: z.enum(['pass', 'fail', 'skip']).describe('`skip` means that the matchers miss'),
  } satisfies FieldsOf<RuleSetTest>);

/** Conditions are checked by their components. */
const describeFields = (z: Zod) =>
  z.object({
    $schema: z.string().describe('Where an editor finds this schema').optional(),
    name: z
      .string()
      .refine(isName, NOT_A_NAME)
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
    status: z
      .int(NOT_A_STATUS)
      .min(400, NOT_A_STATUS)
      .max(499, NOT_A_STATUS)
      .describe("The HTTP status of a refusal whose first violation is this rule set's")
      .optional(),
    activeFrom: dateTime(z, 'Before this time the rule set is skipped'),
    activeUntil: dateTime(z, 'From this time on the rule set is skipped'),
    ignoreWarnings: z
      .array(z.enum(WARNING_CODES))
      .describe('Warnings that are not reported for this rule set')
      .optional(),
    matchers: z
      .array(z.unknown())
      .meta({
        description: 'The rule set applies unless one of these is false',
        children: 'matcher',
      })
      .optional(),
    rules: z
      .array(z.unknown())
      .meta({ description: 'A payload passes only if all of these are true', children: 'rule' }),
    tests: z
      .array(testFields(z))
      .describe('Examples that must hold before the rule set is accepted')
      .optional(),
  } satisfies FieldsOf<RuleSet>);

const ruleSetFields = lazy(() => describeFields(zod()));

export const ruleSetDefinition = lazy(() => toDefinition(ruleSetFields()));

/** One field of a rule set that may have faults; undefined unless that field is sound. */
export function soundField<Key extends keyof RuleSet>(
  ruleSet: unknown,
  key: Key,
): RuleSet[Key] | undefined {
  return ruleSetFields().shape[key].safeParse(member(ruleSet, key)).data as
    RuleSet[Key] | undefined;
}

/** The fields as OpenAPI 3.0 writes them, with any object that has an `id` for a condition. */
export function openApiRuleSet(): JsonObject {
  const condition = {
    type: 'object',
    properties: { id: { type: 'string' } },
    required: ['id'],
    additionalProperties: true,
  };
  return zod().toJSONSchema(ruleSetFields(), {
    target: 'openapi-3.0',
    io: 'input',
    override({ jsonSchema }) {
      if (jsonSchema.children) jsonSchema.items = condition as typeof jsonSchema.items;
      delete jsonSchema.children;
    },
  });
}
