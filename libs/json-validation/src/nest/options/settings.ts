// Turns the module's options into settings: checked, and with their defaults.

import type { z } from 'zod';
import { callback, optionsChecker, wholeNumber } from '../../base/issues/options.js';
import { isList, isObject } from '../../base/json/json-value.js';
import type { Zod } from '../../base/libraries/libraries.js';
import { limitsOption } from '../../base/runtime/limits.js';
import { redactOption, revealOption } from '../../language/secrets/redaction.js';
import { authOption } from './auth-option.js';
import type { JsonValidationOptions } from './options.js';

export const SETTINGS = Symbol('JsonValidationSettings');

type Option<Name extends keyof JsonValidationOptions> = NonNullable<JsonValidationOptions[Name]>;

const ENDPOINT = /^\/?[\w~-][\w.~-]*(?:\/[\w~-][\w.~-]*)*\/?$/;

const isFunction = (value: unknown) => typeof value === 'function';
const isText = (value: unknown) => typeof value === 'string' && value.trim() !== '';

export const USUAL_ACTIVITY = { keep: 1000, payloads: false, sampleRate: 0.1, shared: false };

function activityOption(z: Zod) {
  const fields = z.strictObject({
    keep: wholeNumber(z, 1, 100_000).default(USUAL_ACTIVITY.keep),
    payloads: z.boolean().default(USUAL_ACTIVITY.payloads),
    sampleRate: z
      .number('must be a number from 0 to 1')
      .min(0)
      .max(1)
      .default(USUAL_ACTIVITY.sampleRate),
    shared: z.boolean().default(USUAL_ACTIVITY.shared),
  });
  // Unlike a union, this names the field that is at fault.
  return z
    .preprocess((value) => (value === false ? undefined : value), fields.optional())
    .prefault({});
}

export const toSettings = optionsChecker('JsonValidationModule', (z) =>
  z.strictObject({
    enableEndpoint: z.boolean().default(true),
    // With a leading slash and no trailing one.
    endpoint: z
      .string('must be a path such as /admin/rules')
      .regex(ENDPOINT)
      .default('jsonvalidation')
      .transform((path) => `/${path.replace(/^\/|\/$/g, '')}`),
    auth: authOption(z).optional(),
    adminDecorators: z.array(callback<ClassDecorator>(z)).default([]),
    lists: z.custom<Option<'lists'>>(isList, 'must be an array of lists').default([]),
    ruleSets: z.custom<Option<'ruleSets'>>(isList, 'must be a list of rule sets').default([]),
    ruleFiles: z
      .custom<Option<'ruleFiles'>>(
        (paths) => [paths].flat().every(isText),
        'must be a path or a list of paths',
      )
      .default([])
      .transform((paths) => [paths].flat()),
    repository: z
      .custom<Option<'repository'>>(
        (value) =>
          isObject(value) && [value.commit, value.changesSince, value.history].every(isFunction),
        'must be an instance of RuleSetRepository',
      )
      .optional(),
    context: callback<Option<'context'>>(z).optional(),
    bodyless: z.enum(['skip', 'check']).default('skip'),
    afterPipes: z.boolean().default(false),
    redact: redactOption(z),
    reveal: revealOption(z),
    status: wholeNumber(z, 400, 599).default(403),
    exceptionFactory: callback<Option<'exceptionFactory'>>(z).optional(),
    hostFilters: z.boolean().default(false),
    graphqlArguments: z.enum(['sent', 'resolved']).default('resolved'),
    onViolation: callback<Option<'onViolation'>>(z).optional(),
    author: callback<Option<'author'>>(z).optional(),
    role: callback<Option<'role'>>(z).optional(),
    showFixed: z.boolean().default(false),
    activity: activityOption(z),
    limits: limitsOption(z),
    pollIntervalMs: wholeNumber(z, 1, 2 ** 31 - 1).default(5000),
  } satisfies Record<keyof JsonValidationOptions, z.ZodType>),
);

export type Settings = ReturnType<typeof toSettings>;
