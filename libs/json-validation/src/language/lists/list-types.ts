import { SyntaxFault } from '../../base/issues/issue.js';
import { isNumber } from '../../base/json/json-value.js';
import { DOMAIN } from './domain-list.js';
import { IP } from './ip-list.js';
import type { ListKind } from './list-kind.js';
import type { ListType } from './list.js';
import { TEXT } from './text-list.js';

const EXACT_TEXT: ListKind = {
  holds: 'string',
  noun: 'a string',
  keyOf: (text) => text,
  search: (counts) => ({
    has: (value, evaluation) =>
      typeof value === 'string' && evaluation.scan(value) ? counts(value, evaluation) : undefined,
  }),
};

const NUMBER: ListKind = {
  holds: 'number',
  noun: 'a number',
  keyOf(number: number) {
    if (!Number.isFinite(number)) throw new SyntaxFault(`${number} is not a JSON number`);
    if (!Number.isSafeInteger(Math.trunc(number)))
      throw new SyntaxFault(
        'an integer of 2^53 or more cannot be compared exactly; use a list of the type `exact-text`',
      );
    // The sum makes 0 of -0.
    return number + 0;
  },
  search: (counts) => ({
    // A bigint that loses digits here is larger than any entry.
    has: (value, evaluation) =>
      isNumber(value) && !Number.isNaN(value) ? counts(Number(value), evaluation) : undefined,
  }),
};

export const LIST_TYPES: Readonly<Record<ListType, ListKind>> = {
  text: TEXT,
  'exact-text': EXACT_TEXT,
  number: NUMBER,
  domain: DOMAIN,
  ip: IP,
};

export const LIST_TYPE_NAMES = Object.keys(LIST_TYPES) as ListType[];

export function isListType(type: unknown): type is ListType {
  return LIST_TYPE_NAMES.includes(type as ListType);
}
