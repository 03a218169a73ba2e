// CEL's functions on lists and maps.

import { codePointCount, isList } from '../../../../base/json/json-value.js';
import { CHARACTER } from '../../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { exactSum } from '../../../../base/runtime/exact-sum.js';
import { celOrder, identityOf } from '../comparison.js';
import { BINARY_OPERATORS } from '../operators.js';
import {
  affordsList,
  CelError,
  elementOf,
  LIMIT,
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
];
