// Every object of options that a program passes is checked here, against a zod schema. A misspelt
// option could switch a check off, so an unknown one is an error.

import type { z } from 'zod';
import { zod, type Zod } from '../libraries/libraries.js';
import { SyntaxFault } from './issue.js';
import { unknownName } from './unknown-name.js';

/**
 * Makes a function that gives the options with their defaults, or throws a TypeError that names the
 * first faulty one. Each schema's own message completes "option `name` ...".
 */
export function optionsChecker<Schema extends z.ZodType>(
  owner: string,
  describe: (z: Zod) => Schema,
): (given: unknown) => z.output<Schema> {
  let schema: Schema | undefined;
  return (given) => {
    const { data, error } = (schema ??= describe(zod())).safeParse(given, {
      error: defaultMessage,
    });
    if (!error) return data;
    const { code, path, message } = error.issues[0]!;
    const name = path.filter((key) => typeof key === 'string').join('.');
    const subject = name ? `option \`${name}\`` : 'the options';
    const fault =
      code !== 'unrecognized_keys'
        ? `${subject}${message.startsWith('invalid') ? ':' : ''} ${message}`
        : name
          ? `${subject}: ${message}`
          : message;
    throw new TypeError(`${owner}: ${fault}`);
  };
}

function defaultMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys')
    return unknownName('option', issue.keys[0]!, Object.keys((issue.inst as z.ZodObject).shape));
  if (issue.code === 'invalid_value')
    return `must be ${issue.values.map((value) => `'${String(value)}'`).join(' or ')}`;
  if (issue.code !== 'invalid_type') return undefined;
  return `must be ${TYPE_WORDS[issue.expected] ?? `a ${issue.expected}`}`;
}

const TYPE_WORDS: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  object: 'an object',
};

export function wholeNumber(z: Zod, min: number, max = Number.MAX_SAFE_INTEGER) {
  return z.int(`must be a whole number from ${min} to ${max}`).min(min).max(max);
}

/** Keeps the host's own function; `z.function()` would wrap it. */
export function callback<T>(z: Zod) {
  return z.custom<T>((value) => typeof value === 'function', 'must be a function');
}

export function scopeList(z: Zod) {
  const message = 'must be a list of names';
  return z.array(z.string(message).min(1), message).readonly();
}

/** Text that is parsed, by a function that throws a SyntaxFault. */
export function parsedText<T>(z: Zod, parse: (text: string) => T) {
  return z.string().transform((text, context) => {
    try {
      return parse(text);
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
      return z.NEVER;
    }
  });
}
