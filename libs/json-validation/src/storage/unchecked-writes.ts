// The writes that are spared a rule set's checks. A stored rule set can go bad where it lies, as when
// a test goes stale with the clock, and that must never keep it in force or hold up the others.

import { isDeepStrictEqual } from 'node:util';
import { isObject } from '../base/json/json-value.js';
import { soundField } from '../language/rule-sets/rule-set-fields.js';

const STRENGTH = { off: 0, audit: 1, enforce: 2 };
const strengthOf = (ruleSet: unknown) => STRENGTH[soundField(ruleSet, 'mode') ?? 'enforce'];

/** Whether the draft is the stored rule set in a lower mode. Switching off may be repeated. */
export function onlyLowersMode(draft: unknown, stored: unknown): boolean {
  return (
    isObject(draft) &&
    isObject(stored) &&
    (strengthOf(draft) < strengthOf(stored) || draft.mode === 'off') &&
    isDeepStrictEqual({ ...draft, mode: null }, { ...stored, mode: null })
  );
}

/** A list write makes no revision for a rule set that is unchanged, so it need not check one. */
export function isUncheckedInList(draft: unknown, stored: unknown): boolean {
  return (isObject(draft) && isDeepStrictEqual(draft, stored)) || onlyLowersMode(draft, stored);
}
