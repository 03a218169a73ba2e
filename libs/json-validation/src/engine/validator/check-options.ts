// A mistake in the options of a check would leave rule sets out, so they are checked on every call.

import { optionsChecker, scopeList } from '../../base/issues/options.js';
import { isList, isObject } from '../../base/json/json-value.js';
import type { CheckOptions } from '../evaluation/verdict.js';

const checkBySchema = optionsChecker('RuleSetValidator', (z) =>
  z.strictObject({
    scopes: scopeList(z).optional(),
    context: z.unknown().optional(),
    now: z.custom<CheckOptions['now']>().optional(),
    language: z.string().optional(),
  }),
);

/** The schema takes far longer than a check, so it sees only options that may be faulty. */
export function checkOptions(options: unknown): CheckOptions {
  return areSurelySound(options) ? options : checkBySchema(options ?? {});
}

function areSurelySound(options: unknown): options is CheckOptions {
  if (!isObject(options)) return false;
  for (const name in options)
    if (name !== 'scopes' && name !== 'context' && name !== 'now' && name !== 'language')
      return false;
  const { scopes, language } = options;
  if (language !== undefined && typeof language !== 'string') return false;
  if (scopes === undefined) return true;
  if (!isList(scopes)) return false;
  for (let i = 0; i < scopes.length; i++)
    if (typeof scopes[i] !== 'string' || scopes[i] === '') return false;
  return true;
}
