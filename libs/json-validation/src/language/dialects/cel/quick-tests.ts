// The tests in a stand-in. Each gives CEL's result for the usual types, and undefined for the rest.

import { codePointCount, isObject } from '../../../base/json/json-value.js';
import { CHARACTER } from '../../../base/runtime/costs.js';
import { countKeys, type EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import type { Test } from '../../conditions/check.js';
import { matches, type Pattern } from '../../patterns/pattern.js';
import { BINARY_OPERATORS, type BinaryOperator } from './operators.js';

const isUnusual = (value: unknown) => value === undefined || typeof value === 'bigint';

export const isTrue = (value: unknown) => (typeof value === 'boolean' ? value : undefined);
export const isPresent = (value: unknown) => value !== undefined;
export const isList = (value: unknown) => Array.isArray(value) || undefined;
export const canHaveFields = (value: unknown) => value === null || isObject(value) || undefined;

// The optimiser learns types for each function, so text has a test of its own.
export const isText = (value: unknown, text: string) =>
  typeof value === 'string' ? value === text : value === undefined ? undefined : false;
export const isScalar = (value: unknown, scalar: unknown) =>
  isUnusual(value) ? undefined : value === scalar;
export const isAmong = (value: unknown, scalars: ReadonlySet<unknown>) =>
  isUnusual(value) ? undefined : scalars.has(value);

export function isAmongFew(value: unknown, scalars: readonly unknown[]): Truth {
  for (let i = 0; i < scalars.length; i++) if (scalars[i] === value) return true;
  return isUnusual(value) ? undefined : false;
}

const isOrdered = (value: unknown): value is number =>
  typeof value === 'number' && !Number.isNaN(value);

export const ORDERINGS: Record<string, Test<number>> = {
  '<': (value, bound) => (isOrdered(value) ? value < bound : undefined),
  '<=': (value, bound) => (isOrdered(value) ? value <= bound : undefined),
  '>': (value, bound) => (isOrdered(value) ? value > bound : undefined),
  '>=': (value, bound) => (isOrdered(value) ? value >= bound : undefined),
};

export const operatorOf = (operator: string): BinaryOperator => BINARY_OPERATORS[operator]!;

export function comparesWithOperand(
  value: unknown,
  operate: BinaryOperator,
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  return value === undefined || operand === undefined
    ? undefined
    : isTrue(operate(value, operand, evaluation));
}

interface Sizes {
  readonly min: number;
  readonly max: number;
}

export function sizesThat(operator: string, bound: number): Sizes {
  const min =
    { '>': Math.floor(bound) + 1, '>=': Math.ceil(bound), '==': Math.ceil(bound) }[operator] ?? 0;
  // No string or list is longer, and a small integer is quicker to compare than Infinity.
  const max = { '<': Math.ceil(bound) - 1, '<=': bound, '==': bound }[operator] ?? 2 ** 30 - 1;
  return { min, max };
}

export function hasSize(value: unknown, sizes: Sizes, evaluation: EvaluationContext): Truth {
  // A code point is one or two units, which often settles it without counting.
  if (
    typeof value === 'string' &&
    value.length <= sizes.max &&
    value.length >= 2 * sizes.min - 1 &&
    value.length >= sizes.min
  )
    return true;
  return hasCountedSize(value, sizes, evaluation);
}

function hasCountedSize(value: unknown, { min, max }: Sizes, evaluation: EvaluationContext): Truth {
  let size: number | undefined;
  if (typeof value === 'string')
    size = evaluation.spend(Math.floor(value.length * CHARACTER.count))
      ? codePointCount(value)
      : undefined;
  else
    size = Array.isArray(value)
      ? value.length
      : isObject(value)
        ? countKeys(value, evaluation)
        : undefined;
  return size === undefined ? undefined : size >= min && size <= max;
}

export const isMatched = (value: unknown, pattern: Pattern, evaluation: EvaluationContext) =>
  typeof value === 'string' ? matches(pattern, value, evaluation) : undefined;

export const SEARCHES: Record<string, Test<string>> = {
  contains: (value, part, evaluation) =>
    typeof value === 'string' && evaluation.search(value, part) ? value.includes(part) : undefined,
  startsWith: (value, part, evaluation) =>
    typeof value === 'string' && evaluation.scan(part) ? value.startsWith(part) : undefined,
  endsWith: (value, part, evaluation) =>
    typeof value === 'string' && evaluation.scan(part) ? value.endsWith(part) : undefined,
};
