// What generated code calls to get the values that a step finds, or a function's result. None of it
// makes a place for a value. Undefined always means "not sure", and leaves the answer to the interpreter.

import {
  isBytes,
  isNothing,
  isObject,
  keysOf,
  member,
  type JsonObject,
} from '../../base/json/json-value.js';
import { COST, DESCENT } from '../../base/runtime/costs.js';
import {
  affordsIndexes,
  costOfKeys,
  LARGE_OBJECT,
  type EvaluationContext,
} from '../../base/runtime/evaluation-context.js';
import { exactSum } from '../../base/runtime/exact-sum.js';
import type { Search } from '../../language/paths/path.js';
import { bodyPlace, Unreadable } from '../../language/paths/place.js';

type Values = readonly unknown[] | undefined;

const NONE: readonly unknown[] = [];

/** What a wildcard finds in anything but an array, where a string or a number is undecidable. */
export function wildcardValues(value: unknown, evaluation: EvaluationContext): Values {
  if (!isObject(value) || value instanceof Date) return isNothing(value) ? NONE : undefined;
  if (isBytes(value)) return affordsIndexes(value, evaluation) ? Array.from(value) : undefined;
  const keys = keysOf(value);
  return evaluation.charge(costOfKeys(keys.length)) ? keys.map((key) => value[key]) : undefined;
}

/** The same, where it simply has no members. */
export function memberValues(value: unknown, evaluation: EvaluationContext): Values {
  return isObject(value) && !(value instanceof Date) ? wildcardValues(value, evaluation) : NONE;
}

/** Any step that can find many values, by way of the interpreter's own search. */
export function searchedValues(
  value: unknown,
  search: Search,
  evaluation: EvaluationContext,
): Values {
  const values: unknown[] = [];
  const isUnsure = search(bodyPlace(value), evaluation, (place) => {
    values.push(place.value);
    return place.value instanceof Unreadable;
  });
  return isUnsure ? undefined : values;
}

/** What `..name` finds, in any order. */
export function descendantValues(
  value: unknown,
  name: string,
  evaluation: EvaluationContext,
): Values {
  const found: unknown[] = [];
  return typeof value !== 'object' || value === null || descend(value, name, evaluation, found, 0)
    ? found
    : undefined;
}

function descend(
  container: object,
  name: string,
  evaluation: EvaluationContext,
  found: unknown[],
  depth: number,
): boolean {
  if (depth > evaluation.limits.maxDepth) return false;
  if (Array.isArray(container)) {
    for (let i = 0; i < container.length; i++) {
      const child: unknown = container[i];
      if (
        typeof child === 'object' &&
        child !== null &&
        !descend(child, name, evaluation, found, depth + 1)
      )
        return false;
    }
    return evaluation.spend(container.length, DESCENT.list + container.length * DESCENT.element);
  }
  const own = member(container, name);
  if (own !== undefined) found.push(own);
  if (isBytes(container)) return evaluation.charge(DESCENT.object);
  let count = 0;
  // The optimiser makes this loop and its test of ownership far cheaper than `Object.keys`.
  for (const key in container) {
    count++;
    const child = (container as JsonObject)[key];
    if (
      typeof child !== 'object' ||
      child === null ||
      !Object.prototype.hasOwnProperty.call(container, key)
    )
      continue;
    if (!descend(child, name, evaluation, found, depth + 1)) return false;
  }
  return evaluation.spend(
    count,
    count < LARGE_OBJECT ? DESCENT.object + count * DESCENT.key : costOfKeys(count),
  );
}

/** Whether they are all different strings and numbers. It never says that they are not. */
export function surelyDiffer(values: readonly unknown[], evaluation: EvaluationContext): boolean {
  // A sender can make many numbers collide in a Set, and long strings too.
  const isFew = values.length <= 100;
  if (!evaluation.charge(values.length * (isFew ? 1 : COST.fingerprint))) return false;
  const seen = new Set<unknown>();
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value === 'string' ? value.length >= 256 : !Number.isFinite(value)) return false;
    // A number and its text then look alike, which only makes this less sure.
    if (seen.add(isFew ? value : String(value)).size === i) return false;
  }
  return true;
}

function numbersIn(values: unknown): number[] | undefined {
  if (!Array.isArray(values) || values.length === 0) return undefined;
  for (let i = 0; i < values.length; i++)
    if (typeof values[i] !== 'number' || Number.isNaN(values[i])) return undefined;
  return values as number[];
}

type Finder = (values: unknown, evaluation: EvaluationContext) => number | undefined;

/** Path functions of a list. */
export const FUNCTIONS: Readonly<Record<string, Finder>> = {
  length: (values) => (Array.isArray(values) ? values.length : undefined),
  sum(values, evaluation) {
    const numbers = numbersIn(values);
    return numbers && evaluation.spend(numbers.length, 0)
      ? exactSum(numbers, evaluation)
      : undefined;
  },
  avg(values, evaluation) {
    const numbers = numbersIn(values);
    return numbers && evaluation.spend(numbers.length, 0)
      ? exactSum(numbers, evaluation, numbers.length)
      : undefined;
  },
};
