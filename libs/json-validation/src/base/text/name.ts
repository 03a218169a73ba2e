import { codePointCount } from '../json/json-value.js';

export const NOT_A_NAME = 'must be 1 to 100 whole characters, and not `.` or `..`';

/** Whether a rule set or a list may have this name. */
export function isName(name: string): boolean {
  // A URL can hold neither a dot segment nor half a surrogate pair, so REST could not reach them.
  return (
    name !== '' &&
    codePointCount(name) <= 100 &&
    name !== '.' &&
    name !== '..' &&
    !/\p{Cs}/u.test(name)
  );
}
