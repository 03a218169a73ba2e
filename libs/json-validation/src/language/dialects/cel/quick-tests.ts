// The checks in a translated expression. Each gives CEL's result, or undefined where it is unsure.

import {
  codePointCount,
  isNumber,
  isObject,
  scalarKey,
  type Order,
} from '../../../base/json/json-value.js';
import { CHARACTER } from '../../../base/runtime/costs.js';
import { countKeys, type EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { silentCheck, type Check, type Test } from '../../conditions/check.js';
import { spanOf, type Span } from '../../conditions/constraint.js';
import { REQUIRED_NUMBER, UNKNOWN, type View } from '../../conditions/views.js';
import type { Path } from '../../paths/path.js';
import { matches, type Pattern } from '../../patterns/pattern.js';
import { BINARY_OPERATORS, type BinaryOperator } from './operators.js';

const isTrue = (value: unknown) => (typeof value === 'boolean' ? value : undefined);
const isList = (value: unknown) => Array.isArray(value) || undefined;
const canHaveFields = (value: unknown) => value === null || isObject(value) || undefined;

export const IS_TRUE = silentCheck(isTrue, undefined, { isQuick: true });
export const IS_LIST = silentCheck(isList, undefined, { isQuick: true });
export const CAN_HAVE_FIELDS = silentCheck(canHaveFields, undefined, {
  isQuick: true,
  hints: () => ({ isExhaustive: true }),
});

// The optimiser learns types for each function, so text has a test of its own.
const isText = (value: unknown, text: unknown) =>
  typeof value === 'string' ? value === text : value === undefined ? undefined : false;
const isScalar = (value: unknown, scalar: unknown) =>
  value === undefined ? undefined : scalarKey(value) === scalar;
const isAmong = (value: unknown, scalars: ReadonlySet<unknown>) =>
  value === undefined ? undefined : scalars.has(scalarKey(value));

function isAmongFew(value: unknown, scalars: readonly unknown[]): Truth {
  const key = scalarKey(value);
  for (let i = 0; i < scalars.length; i++) if (scalars[i] === key) return true;
  return value === undefined ? undefined : false;
}

function among<Argument>(
  test: Test<Argument>,
  argument: Argument,
  values: readonly unknown[],
): Check {
  const constraint = { kind: 'one-of', values, needsValue: true } as const;
  return silentCheck(test, argument, { isQuick: true, constraint });
}

export const equalTo = (scalar: unknown) =>
  among(typeof scalar === 'string' ? isText : isScalar, scalar, [scalar]);
export const oneOf = (values: readonly unknown[]) =>
  values.length <= 8 ? among(isAmongFew, values, values) : among(isAmong, new Set(values), values);

const ORDERINGS: Record<Order, Test<number>> = {
  '<': (value, bound) => (isNumber(value) ? value < bound : undefined),
  '<=': (value, bound) => (isNumber(value) ? value <= bound : undefined),
  '>': (value, bound) => (isNumber(value) ? value > bound : undefined),
  '>=': (value, bound) => (isNumber(value) ? value >= bound : undefined),
};

export function ordered(order: Order, bound: number): Check {
  return silentCheck(ORDERINGS[order], bound, {
    isQuick: true,
    constraint: { kind: 'interval', view: REQUIRED_NUMBER, ...spanOf(order, bound) },
    hints: () => ({ bounds: [bound], isExhaustive: true }),
  });
}

export const comparedWith = (operator: string, operandPath: Path) =>
  silentCheck(comparesWithOperand, BINARY_OPERATORS[operator]!, { operandPath });

function comparesWithOperand(
  value: unknown,
  operate: BinaryOperator,
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  return value === undefined || operand === undefined
    ? undefined
    : isTrue(operate(value, operand, evaluation));
}

export function sized(operator: string, bound: number): Check {
  const min =
    { '>': Math.floor(bound) + 1, '>=': Math.ceil(bound), '==': Math.ceil(bound) }[operator] ?? 0;
  // No string or list is longer, and a small integer is quicker to compare than Infinity.
  const max = { '<': Math.ceil(bound) - 1, '<=': bound, '==': bound }[operator] ?? 2 ** 30 - 1;
  return silentCheck(hasSize, { min, max }, { isQuick: true });
}

function hasSize(value: unknown, sizes: Span, evaluation: EvaluationContext): Truth {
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

function hasCountedSize(value: unknown, { min, max }: Span, evaluation: EvaluationContext): Truth {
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

export const contains: Test<string> = (value, part, evaluation) =>
  typeof value === 'string' && evaluation.search(value, part) ? value.includes(part) : undefined;
export const endsWith: Test<string> = (value, part, evaluation) =>
  typeof value === 'string' && evaluation.scan(part) ? value.endsWith(part) : undefined;
const startsWith: Test<string> = (value, part, evaluation) =>
  typeof value === 'string' && evaluation.scan(part) ? value.startsWith(part) : undefined;

const REQUIRED_TEXT: View<string> = (value) => (typeof value === 'string' ? value : UNKNOWN);

export function startingWith(start: string): Check {
  const starts = () => ({ prefixes: [start] });
  return silentCheck(startsWith, start, {
    constraint: { kind: 'prefix', view: REQUIRED_TEXT, starts },
  });
}
