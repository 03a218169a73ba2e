import { unknownName } from '../issues/unknown-name.js';
import { isList, isObject } from '../json/json-value.js';
import { resolveLimits, type Limits } from '../runtime/limits.js';
import type { JsonValidationOptions } from './options.js';

export const SETTINGS = Symbol('JsonValidationSettings');

/** The module's options, checked and with their defaults. */
export interface Settings extends JsonValidationOptions {
  enableEndpoint: boolean;
  /** With a leading slash and no trailing one. */
  endpoint: string;
  ruleFiles: readonly string[];
  status: number;
  limits: Limits;
  pollIntervalMs: number;
}

type Expectation = readonly [what: string, holds: (value: unknown) => boolean];

const isFunction = (value: unknown) => typeof value === 'function';
const isText = (value: unknown) => typeof value === 'string' && value.trim() !== '';
const between = (min: number, max: number): Expectation => [
  `a whole number from ${min} to ${max}`,
  (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
];
const FUNCTION: Expectation = ['a function', isFunction];

const EXPECTED: Record<keyof JsonValidationOptions, Expectation> = {
  enableEndpoint: ['true or false', (value) => typeof value === 'boolean'],
  endpoint: [
    'a path such as /admin/rules',
    (value) =>
      typeof value === 'string' && /^\/?[\w~-][\w.~-]*(?:\/[\w~-][\w.~-]*)*\/?$/.test(value),
  ],
  auth: [
    "{ token }, { guards } or 'none'",
    (value) =>
      value === 'none' ||
      (isObject(value) && ['token', 'guards'].includes(Object.keys(value).join())),
  ],
  ruleSets: ['a list of rule sets', isList],
  ruleFiles: ['a path or a list of paths', (value) => [value].flat().every(isText)],
  repository: [
    'an instance of RuleSetRepository',
    (value) =>
      isObject(value) && [value.commit, value.changesSince, value.history].every(isFunction),
  ],
  context: FUNCTION,
  status: between(400, 599),
  exceptionFactory: FUNCTION,
  onViolation: FUNCTION,
  author: FUNCTION,
  limits: ['an object', isObject],
  pollIntervalMs: between(1, 2 ** 31 - 1),
};

export function toSettings(options: JsonValidationOptions): Settings {
  const fault = (message: string) => new TypeError(`JsonValidationModule: ${message}`);
  if (!isObject(options as unknown)) throw fault('the options must be an object');
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(EXPECTED, name))
      throw fault(unknownName('option', name, Object.keys(EXPECTED)));
    const [what, holds] = EXPECTED[name as keyof JsonValidationOptions];
    if (value !== undefined && !holds(value)) throw fault(`option \`${name}\` must be ${what}`);
  }

  const { auth } = options;
  if (
    typeof auth === 'object' &&
    'token' in auth &&
    !(isText(auth.token) && auth.token === auth.token!.trim())
  ) {
    throw fault(
      'option `auth.token` is empty, undefined or has blanks around it; is its environment variable set?',
    );
  }
  if (typeof auth === 'object' && 'guards' in auth) {
    const isGuard = (guard: unknown) =>
      isFunction(guard) || (isObject(guard) && isFunction(guard.canActivate));
    if (!isList(auth.guards) || auth.guards.length === 0 || !auth.guards.every(isGuard)) {
      throw fault('option `auth.guards` must list at least one guard');
    }
  }
  return {
    ...options,
    enableEndpoint: options.enableEndpoint ?? true,
    endpoint: `/${(options.endpoint ?? 'jsonvalidation').replace(/^\/|\/$/g, '')}`,
    ruleFiles: [options.ruleFiles ?? []].flat(),
    status: options.status ?? 403,
    limits: resolveLimits(options.limits),
    pollIntervalMs: options.pollIntervalMs ?? 5000,
  };
}
