// Equality, order and membership of CEL values. Values of different types are unequal, but numbers
// compare by value whatever their type.

import {
  compare,
  compareCodePoints,
  isBytes,
  isContainer,
  isList,
} from '../../../base/json/json-value.js';
import { CHARACTER, COST } from '../../../base/runtime/costs.js';
import { equal as equalJson, shortened } from '../../../base/runtime/equality.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { every, not, type Truth } from '../../../base/runtime/truth.js';
import {
  affordsList,
  affordsText,
  CelError,
  CelType,
  elementOf,
  isMap,
  keysInMap,
  LIMIT,
  mapKey,
  numericOf,
  Optional,
  Parsed,
  sizeOfMap,
  Time,
  typeName,
  valueInMap,
  wrongTypes,
  type AnyMap,
} from './values.js';

/** Undefined at a limit. */
export function celEqual(
  left: unknown,
  right: unknown,
  evaluation: EvaluationContext,
  depth = 0,
): Truth {
  if (typeof left === 'string')
    return (
      typeof right === 'string' &&
      (left.length !== right.length || evaluation.scan(left) ? left === right : undefined)
    );
  const [x, y] = [numericOf(left), numericOf(right)];
  if (x !== undefined && y !== undefined) return orderNumbers(x, y) === 0;
  if (!isContainer(left) || !isContainer(right)) return left === right;
  if (typeName(left) !== typeName(right)) return false;
  if (left instanceof Time) return left.nanos === (right as unknown as Time).nanos;
  if (left instanceof CelType) return left.name === (right as unknown as CelType).name;
  if (left instanceof Parsed)
    return celEqual(left.identity, (right as unknown as Parsed).identity, evaluation);

  if (!evaluation.reaches(depth)) return undefined;
  const equal = (a: unknown, b: unknown) => celEqual(a, b, evaluation, depth + 1);
  if (left instanceof Optional) return equal(left.value, (right as unknown as Optional).value);
  if (isList(left)) {
    const other = right as readonly unknown[];
    if (left.length !== other.length) return false;
    return affordsList(left.length, evaluation)
      ? every(left, (_, i) => equal(elementOf(left, i), elementOf(other, i)))
      : undefined;
  }
  if (isBytes(left) && isBytes(right)) return equalJson(left, right, evaluation);
  if (isBytes(left) || isBytes(right)) {
    const [size, other] = [sizeOfMap(left, evaluation), sizeOfMap(right as AnyMap, evaluation)];
    if (size !== other) return size === undefined || other === undefined ? undefined : false;
  }
  const [keys, others] = [keysInMap(left, evaluation), keysInMap(right as AnyMap, evaluation)];
  if (!keys || !others) return undefined;
  return (
    keys.length === others.length &&
    every(keys, (key) => equal(valueInMap(left, key), valueInMap(right as AnyMap, key)))
  );
}

/** Below zero, zero or above; or an error for values that have no order. */
export function celOrder(
  left: unknown,
  right: unknown,
  evaluation: EvaluationContext,
): number | CelError {
  const [x, y] = [numericOf(left), numericOf(right)];
  if (x !== undefined && y !== undefined)
    return orderNumbers(x, y) ?? new CelError('cannot order NaN');
  if (typeof left === 'string' && typeof right === 'string')
    return evaluation.spend(Math.min(left.length, right.length) * CHARACTER.count)
      ? compareCodePoints(left, right)
      : LIMIT;
  if (typeof left === 'boolean' && typeof right === 'boolean') return Number(left) - Number(right);
  if (left instanceof Time && right instanceof Time && left.type === right.type)
    return compare(left.nanos, right.nanos)!;
  return wrongTypes(left, right);
}

/** Beside a double, an int counts as the double nearest to it. */
function orderNumbers(x: number | bigint, y: number | bigint): number | undefined {
  return typeof x === typeof y ? compare(x, y) : compare(Number(x), Number(y));
}

/** Up to here, looking at each element is faster than making a set. */
const FEW = 32;

export function celIn(value: unknown, container: unknown, evaluation: EvaluationContext): unknown {
  if (isMap(container)) {
    const found = valueInMap(container, value);
    return found instanceof CelError ? found : found !== undefined;
  }
  if (!isList(container)) return wrongTypes(value, container);
  const key = container.length > FEW ? scalarIdentity(value) : undefined;
  if (key !== undefined) {
    // The same list is often searched once for each element of another.
    const sets = evaluation.once(celIn, () => new WeakMap<object, Set<unknown>>());
    if (!sets.has(container)) {
      if (!evaluation.spend(container.length * COST.fingerprint)) return LIMIT;
      sets.set(
        container,
        new Set(container.map((_, i) => scalarIdentity(elementOf(container, i)))),
      );
    }
    return sets.get(container)!.has(key);
  }
  if (!evaluation.spend(container.length)) return LIMIT;
  return (
    not(every(container, (_, i) => not(celEqual(value, elementOf(container, i), evaluation)))) ??
    LIMIT
  );
}

/** Text that equal values share, for short strings and for numbers that every type holds exactly. */
function scalarIdentity(value: unknown): string | undefined {
  if (typeof value === 'string') return value.length <= 256 ? `'${value}` : undefined;
  const number = Number(numericOf(value));
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? String(number) : undefined;
}

/** Text that two values share exactly when they are equal, NaN aside. Undefined at a limit. */
export function identityOf(
  value: unknown,
  evaluation: EvaluationContext,
  depth = 0,
): string | undefined {
  if (!evaluation.spend(COST.fingerprint) || !evaluation.reaches(depth)) return undefined;
  const of = (part: unknown) => identityOf(part, evaluation, depth + 1);
  const joined = (parts: readonly (string | undefined)[] | undefined) =>
    !parts || parts.includes(undefined)
      ? undefined
      : shortened(`${typeName(value)}(${parts.join()})`);
  const number = numericOf(value);
  if (number !== undefined) return mapKey(number) ?? String(number);
  if (typeof value === 'string')
    return affordsText(value.length, evaluation) ? shortened(JSON.stringify(value)) : undefined;
  if (isList(value))
    return joined(
      evaluation.spend(value.length) ? value.map((_, i) => of(elementOf(value, i))) : undefined,
    );
  if (isMap(value))
    return joined(
      keysInMap(value, evaluation)
        ?.map((key) => joined([of(key), of(valueInMap(value, key))]))
        .sort((a, b) => compare(a, b) ?? 0),
    );
  if (value instanceof Optional) return joined([of(value.value)]);
  if (value instanceof Parsed) return joined([of(value.identity)]);
  if (value instanceof Time) return joined([String(value.nanos)]);
  return value instanceof CelType ? joined([value.name]) : String(value);
}
