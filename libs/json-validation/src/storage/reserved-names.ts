// The names under which lists are kept among the rule sets. They are short and plain, whatever the
// list is called, so that any repository can store them.

import { createHash } from 'node:crypto';

const RESERVED = /^json-validation:(list|fence):[0-9a-f]{64}$/;

export const isReserved = (name: string): boolean => RESERVED.test(name);
export const isListKey = (name: string): boolean => RESERVED.exec(name)?.[1] === 'list';

export const LIST_PREFIX = 'json-validation:list:';

/** The name that holds a list's changes. */
export const listKey = (list: string): string => LIST_PREFIX + digest(list);

/**
 * A name that holds nothing. A write of a rule set that uses the list, and a write of the list that
 * depends on who uses it, both add a revision to it with `ifRevision`. If they race, one is planned again.
 */
export const fenceKey = (list: string): string => `json-validation:fence:${digest(list)}`;

/** As JSON, since UTF-8 would make all lone surrogates alike. */
function digest(list: string): string {
  return createHash('sha256').update(JSON.stringify(list)).digest('hex');
}
