// CEL's operators, but for `&&`, `||` and `?:`, which decide what to evaluate. No operand is an error.

import * as decimal from '../../../base/json/decimal.js';
import { isList, isWhole, ORDERS } from '../../../base/json/json-value.js';
import { CEL_COST } from '../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { not } from '../../../base/runtime/truth.js';
import { celEqual, celIn, celOrder } from './comparison.js';
import { makeTime } from './time.js';
import {
  affordsList,
  affordsText,
  CelError,
  CelMap,
  describeCelType,
  elementOf,
  isInt,
  isMap,
  LIMIT,
  numericOf,
  Optional,
  OUT_OF_RANGE,
  Time,
  toInt,
  toUint,
  Uint,
  valueInMap,
  wrongTypes,
} from './values.js';

export type BinaryOperator = (
  left: unknown,
  right: unknown,
  evaluation: EvaluationContext,
) => unknown;

function arithmetic(
  onDoubles: (x: number, y: number) => number,
  onWholes: (x: bigint, y: bigint) => bigint | CelError,
  onOthers: BinaryOperator = (left, right) => wrongTypes(left, right),
): BinaryOperator {
  return (left, right, evaluation) => {
    if (typeof left === 'bigint' && typeof right === 'bigint')
      return inRange(onWholes(left, right), toInt);
    if (isSigned(left) && isSigned(right)) {
      const [x, y] = [Number(left), Number(right)];
      const isLong = decimal.isLong(x) || decimal.isLong(y);
      return evaluation.spend(isLong ? CEL_COST.longDecimal : CEL_COST.operator)
        ? onDoubles(x, y)
        : LIMIT;
    }
    if (left instanceof Uint && right instanceof Uint)
      return inRange(onWholes(left.value, right.value), toUint);
    return onOthers(left, right, evaluation);
  };
}

function isSigned(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

function inRange(value: bigint | CelError, to: (value: bigint) => unknown): unknown {
  return value instanceof CelError ? value : to(value);
}

function dividing(divide: (x: bigint, y: bigint) => bigint) {
  return (x: bigint, y: bigint) => {
    if (y === 0n) return new CelError('divides by zero');
    // The least int divided by -1 overflows, and the standard says the same of its remainder.
    return y === -1n && !isInt(-x) ? OUT_OF_RANGE : divide(x, y);
  };
}

const join: BinaryOperator = (left, right, evaluation) => {
  if (typeof left === 'string' && typeof right === 'string')
    return affordsText(left.length + right.length, evaluation) ? left + right : LIMIT;
  if (isList(left) && isList(right))
    return affordsList(left.length + right.length, evaluation) ? left.concat(right) : LIMIT;
  if (!(left instanceof Time && right instanceof Time)) return wrongTypes(left, right);
  if (left.type === 'duration') return makeTime(right.type, left.nanos + right.nanos);
  return right.type === 'duration'
    ? makeTime(left.type, left.nanos + right.nanos)
    : wrongTypes(left, right);
};

const timeBetween: BinaryOperator = (left, right) => {
  if (!(left instanceof Time && right instanceof Time)) return wrongTypes(left, right);
  if (left.type === right.type) return makeTime('duration', left.nanos - right.nanos);
  return right.type === 'duration'
    ? makeTime(left.type, left.nanos - right.nanos)
    : wrongTypes(left, right);
};

function ordering(accepts: (order: number) => boolean): BinaryOperator {
  return (left, right, evaluation) => {
    const order = celOrder(left, right, evaluation);
    return typeof order === 'number' ? accepts(order) : order;
  };
}

export const BINARY_OPERATORS: Readonly<Record<string, BinaryOperator>> = {
  '+': arithmetic(decimal.add, (x, y) => x + y, join),
  '-': arithmetic(decimal.subtract, (x, y) => x - y, timeBetween),
  '*': arithmetic(decimal.multiply, (x, y) => x * y),
  '/': arithmetic(
    decimal.divide,
    dividing((x, y) => x / y),
  ),
  '%': arithmetic(
    decimal.remainder,
    dividing((x, y) => x % y),
  ),
  '==': (left, right, evaluation) => celEqual(left, right, evaluation) ?? LIMIT,
  '!=': (left, right, evaluation) => not(celEqual(left, right, evaluation)) ?? LIMIT,
  '<': ordering(ORDERS['<']),
  '<=': ordering(ORDERS['<=']),
  '>': ordering(ORDERS['>']),
  '>=': ordering(ORDERS['>=']),
  in: celIn,
};

export const UNARY_OPERATORS = {
  '!': (value: unknown) => (typeof value === 'boolean' ? !value : wrongTypes(value)),
  '-': (value: unknown) =>
    typeof value === 'number'
      ? -value
      : typeof value === 'bigint'
        ? toInt(-value)
        : wrongTypes(value),
};

export const MISSING = new CelError('is missing');

/**
 * `target[key]` and `target.key`. Once one step is optional, so are those after it. An optional step
 * takes null for an absent map.
 */
export function access(target: unknown, key: unknown, optional: boolean): unknown {
  const chained = target instanceof Optional;
  const container = chained ? target.value : target;
  if (container === undefined || (container === null && optional)) return Optional.NONE;
  let found: unknown;
  if (isMap(container)) found = valueInMap(container, key);
  else {
    const index = numericOf(key);
    if (!isList(container) || !isWhole(index))
      return new CelError(
        `cannot be read from ${describeCelType(container)}${isList(container) ? ` with ${describeCelType(key)}` : ''}`,
      );
    found =
      index >= 0 && index < container.length ? elementOf(container, Number(index)) : undefined;
  }
  if (found instanceof CelError) return found;
  if (optional || chained) return found === undefined ? Optional.NONE : new Optional(found);
  if (found !== undefined) return found;
  // JSON's keys are text, so `{"0": …}` in place of a list has a wrong type, and lacks no element.
  return isList(container) || container instanceof CelMap || typeof key === 'string'
    ? MISSING
    : new CelError(`cannot be read from a map with ${describeCelType(key)}`);
}
