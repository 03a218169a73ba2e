// The operators that Jayway adds to filters, for native paths and for the dialects.

import { isList, isObject } from '../../base/json/json-value.js';
import { equal } from '../../base/runtime/equality.js';
import { countKeys, type EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { every, not, some, type Truth } from '../../base/runtime/truth.js';
import { membersOf, type Expansion } from '../../base/runtime/value-list.js';

/** Each side is undefined where it is missing. */
export type Comparison = (left: unknown, right: unknown, evaluation: EvaluationContext) => Truth;

export const OPERATOR = /[=!]==?|[<>]=?|(?:n?in|anyof|noneof|subsetof|size|empty|contains)\b/iy;

export const negated =
  (comparison: Comparison): Comparison =>
  (left, right, evaluation) =>
    not(comparison(left, right, evaluation));

export const identical: Comparison = (left, right, evaluation) =>
  left !== undefined && equal(left, right, evaluation);

const sizeOf = (value: unknown) =>
  typeof value === 'string' || isList(value) ? value.length : undefined;

/** `expand` gives the values that count as equal to a member of a list. */
export function jaywayOperators(expand: Expansion): Record<string, Comparison> {
  const among: Comparison = (value, list, evaluation) =>
    isList(list) && membersOf(list, evaluation, expand).has(value, evaluation);
  const overlap =
    (quantify: typeof some, test: Comparison): Comparison =>
    (left, right, evaluation) => {
      if (!isList(left) || !isList(right)) return false;
      return evaluation.spend(left.length)
        ? quantify(left, (value) => test(value, right, evaluation))
        : undefined;
    };
  return {
    '===': identical,
    '!==': negated(identical),
    in: among,
    nin: negated(among),
    anyof: overlap(some, among),
    noneof: overlap(every, negated(among)),
    subsetof: overlap(every, among),
    size: (left, right) => right !== undefined && sizeOf(left) === right,
    empty(left, right, evaluation) {
      const size = isObject(left) ? countKeys(left, evaluation) : sizeOf(left);
      return size === undefined ? (isObject(left) ? undefined : false) : (size === 0) === right;
    },
    contains(left, right, evaluation) {
      if (typeof left !== 'string' || typeof right !== 'string')
        return among(right, left, evaluation);
      return evaluation.search(left, right) ? left.includes(right) : undefined;
    },
  };
}
