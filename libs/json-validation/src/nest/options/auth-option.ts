import { isList, isObject } from '../../base/json/json-value.js';
import type { Zod } from '../../base/libraries/libraries.js';
import type { JsonValidationOptions } from './options.js';
import { ADMIN_ROLES, isAdminRole } from './roles.js';

type Auth = NonNullable<JsonValidationOptions['auth']>;

const NO_TOKEN = 'is empty, undefined or has blanks around it; is its environment variable set?';

const isToken = (value: unknown) =>
  typeof value === 'string' && value !== '' && value === value.trim();
const isGuard = (guard: unknown) =>
  typeof guard === 'function' || (isObject(guard) && typeof guard.canActivate === 'function');

/** For each form of the option, what is wrong with its value. No message quotes a token. */
const FAULTS: Record<string, (value: unknown) => string | undefined> = {
  token: (token) => (isToken(token) ? undefined : NO_TOKEN),
  tokens: (tokens) =>
    isList(tokens) && tokens.length > 0
      ? Array.from(tokens, (_, index) => faultOfToken(tokens, index)).find(Boolean)
      : 'must list at least one { name, token, role }',
  guards: (guards) =>
    isList(guards) && guards.length > 0 && guards.every(isGuard)
      ? undefined
      : 'must list at least one guard',
};

export function authOption(z: Zod) {
  return z
    .custom<Auth>(
      (auth) =>
        auth === 'none' || (isObject(auth) && Object.hasOwn(FAULTS, Object.keys(auth).join())),
      "must be { token }, { tokens }, { guards } or 'none'",
    )
    .superRefine((auth, context) => {
      for (const [form, value] of auth === 'none' ? [] : Object.entries(auth)) {
        const message = FAULTS[form]!(value);
        if (message) context.addIssue({ code: 'custom', path: [form], message });
      }
    });
}

function faultOfToken(tokens: readonly unknown[], index: number): string | undefined {
  const given = tokens[index];
  if (!isObject(given)) return `needs a { name, token, role } at [${index}]`;
  const { name, token, role, ...more } = given;
  if (typeof name !== 'string' || name.trim() === '') return `needs a \`name\` at [${index}]`;
  const at = `at [${index}] (${name})`;
  const [unknown] = Object.keys(more);
  if (unknown) return `takes only \`name\`, \`token\` and \`role\`, but has \`${unknown}\` ${at}`;
  if (!isToken(token)) return `has a \`token\` ${at} that ${NO_TOKEN}`;
  if (!isAdminRole(role)) return `needs a \`role\` ${at}: one of ${ADMIN_ROLES.join(', ')}`;
  const first = tokens.findIndex((other) => isObject(other) && other.token === token);
  return first < index ? `has the same \`token\` ${at} as at [${first}]` : undefined;
}
