// CEL's functions on lists and maps.

import { codePointCount, isList } from '../../../../base/json/json-value.js';
import { CEL_COST, CHARACTER } from '../../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { exactSum } from '../../../../base/runtime/exact-sum.js';
import { celEqual, celOrder, identityOf } from '../comparison.js';
import { BINARY_OPERATORS } from '../operators.js';
import {
  affordsList,
  CelError,
  elementOf,
  LIMIT,
  OUT_OF_RANGE,
  sizeOfMap,
  Time,
  toInt,
  typeName,
  Uint,
  wrongTypes,
  type AnyMap,
} from '../values.js';
import { define } from './define.js';

function size(evaluation: EvaluationContext, value: string | readonly unknown[] | AnyMap): unknown {
  if (typeof value === 'string')
    return evaluation.spend(Math.floor(value.length * CHARACTER.count))
      ? BigInt(codePointCount(value))
      : LIMIT;
  const length = isList(value) ? value.length : sizeOfMap(value, evaluation);
  return length === undefined ? LIMIT : BigInt(length);
}

function total(evaluation: EvaluationContext, list: readonly unknown[]): unknown {
  if (!affordsList(list.length, evaluation)) return LIMIT;
  const [first = 0n] = list;
  if (first instanceof Uint || (first instanceof Time && first.type === 'duration')) {
    const add = BINARY_OPERATORS['+']!;
    return list.reduce((sum, next) =>
      sum instanceof CelError
        ? sum
        : typeName(next) === first.type
          ? add(sum, next, evaluation)
          : wrongTypes(first, next),
    );
  }
  const wrong = list.findIndex((value) => typeof value !== 'number' && typeof value !== 'bigint');
  if (wrong >= 0) return wrongTypes(elementOf(list, wrong));
  if (list.every((value) => typeof value === 'bigint'))
    return toInt(list.reduce((sum, next) => sum + next, 0n));
  return exactSum(list as readonly (number | bigint)[], evaluation) ?? LIMIT;
}

/** The first of the values that no other one beats. `sign` is 1 for the greatest. */
export function extreme(
  values: readonly unknown[],
  sign: 1 | -1,
  evaluation: EvaluationContext,
): unknown {
  if (values.length === 0) return new CelError('has no elements');
  if (!affordsList(values.length, evaluation)) return LIMIT;
  let best = elementOf(values, 0);
  for (let i = 0; i < values.length; i++) {
    const order = celOrder(elementOf(values, i), best, evaluation);
    if (order instanceof CelError) return order;
    if (order * sign > 0) best = elementOf(values, i);
  }
  return best;
}

function distinct(evaluation: EvaluationContext, list: readonly unknown[]): unknown {
  const firsts = new Map<string, unknown>();
  for (let i = 0; i < list.length; i++) {
    const identity = identityOf(elementOf(list, i), evaluation);
    if (identity === undefined) return LIMIT;
    if (!firsts.has(identity)) firsts.set(identity, list[i]);
  }
  return [...firsts.values()];
}

function flatten(evaluation: EvaluationContext, list: readonly unknown[], levels = 1n): unknown {
  if (levels < 0n) return new CelError('needs a depth that is not negative');
  const flat: unknown[] = [];
  const add = (part: readonly unknown[], depth: number): boolean => {
    if (!evaluation.reaches(depth) || !evaluation.spend(part.length * CEL_COST.flattening))
      return false;
    for (const element of part) {
      if (!isList(element) || depth >= levels) flat.push(element);
      else if (!add(element, depth + 1)) return false;
    }
    return true;
  };
  return add(list, 0) ? flat : LIMIT;
}

function sort(evaluation: EvaluationContext, list: readonly unknown[]): unknown {
  const comparisons = list.length * Math.ceil(Math.log2(list.length + 1));
  if (!affordsList(list.length, evaluation) || !evaluation.spend(comparisons * CEL_COST.sorting))
    return LIMIT;
  const values = Array.from(list, (_, i) => elementOf(list, i));
  let error: CelError | undefined;
  const compare = (one: unknown, other: unknown) => {
    const order = error ?? celOrder(one, other, evaluation);
    if (typeof order === 'number') return order;
    error = order;
    return 0;
  };
  // A lone element must have an order too.
  if (values.length === 1) compare(values[0], values[0]);
  values.sort(compare);
  return error ?? values;
}

function slice(
  evaluation: EvaluationContext,
  list: readonly unknown[],
  start: bigint,
  end: bigint,
): unknown {
  if (start < 0n || start > end || end > list.length) return OUT_OF_RANGE;
  return affordsList(Number(end - start), evaluation)
    ? list.slice(Number(start), Number(end))
    : LIMIT;
}

function indexOf(evaluation: EvaluationContext, list: readonly unknown[], value: unknown): unknown {
  for (let i = 0; i < list.length; i++) {
    const isEqual = evaluation.spend(1)
      ? celEqual(value, elementOf(list, i), evaluation)
      : undefined;
    if (isEqual !== false) return isEqual ? BigInt(i) : LIMIT;
  }
  return -1n;
}

export const LISTS = [
  define('size(string|list|map) -> int', 'The number of code points, elements or keys.', size),
  define('string|list|map.size() -> int', 'The same.', size),
  define(
    'list.sum() -> number|duration',
    'The sum of numbers, exact in decimal, or of durations. It is 0 for an empty list.',
    total,
  ),
  define('list.min() -> E', 'The least element.', (evaluation, list: unknown[]) =>
    extreme(list, -1, evaluation),
  ),
  define('list.max() -> E', 'The greatest element.', (evaluation, list: unknown[]) =>
    extreme(list, 1, evaluation),
  ),
  define('list.distinct() -> T', 'Without its repeats.', distinct),
  define(
    'list.flatten(int?) -> list',
    'With the elements of inner lists in their place, one level deep or that many.',
    flatten,
  ),
  define('list.sort() -> T', 'In ascending order.', sort),
  define('list.slice(int, int) -> T', 'The elements from one position up to another.', slice),
  define('list.indexOf(any) -> int', 'Where the value first stands, or -1.', indexOf),
];
