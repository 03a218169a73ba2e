// The functions of Jayway's JsonPath, such as `length()` and `sum()`, as Jayway defines them.

import {
  isBytes,
  isList,
  isNumber,
  isObject,
  keyCount,
  keysOf,
  scalarText,
} from '../../base/json/json-value.js';
import { CHARACTER, COST } from '../../base/runtime/costs.js';
import {
  affordsIndexes,
  costOfKeys,
  type EvaluationContext,
} from '../../base/runtime/evaluation-context.js';
import { Unreadable, type Place } from './place.js';
import type { Scanner } from './scanner.js';

type PathFunction = (value: unknown, args: readonly unknown[]) => unknown;

const count = (value: unknown) =>
  isList(value) ? value.length : isObject(value) ? keyCount(value) : null;
const total = (numbers: readonly number[]) => numbers.reduce((sum, number) => sum + number, 0);

function aggregate(combine: (numbers: number[]) => number): PathFunction {
  return (value, args) => {
    const numbers = [isList(value) ? value : [], ...args].flat().filter(isNumber).map(Number);
    return numbers.length > 0 ? combine(numbers) : new Unreadable('it holds no numbers', 'empty');
  };
}

function end(index: number): PathFunction {
  return (value) =>
    isList(value) && value.length > 0
      ? value.at(index)
      : new Unreadable('it holds no elements', 'empty');
}

export const FUNCTIONS: Record<string, PathFunction> = {
  length: count,
  size: count,
  keys: (value) => (isObject(value) ? keysOf(value) : null),
  first: end(0),
  last: end(-1),
  sum: aggregate(total),
  avg: aggregate((numbers) => total(numbers) / numbers.length),
  min: aggregate((numbers) => numbers.reduce((least, number) => Math.min(least, number))),
  max: aggregate((numbers) => numbers.reduce((most, number) => Math.max(most, number))),
  append: (value, args) => (isList(value) ? [...value, ...args] : value),
  concat: (value, args) =>
    [isList(value) ? value : [], ...args]
      .flat()
      .map((part) => scalarText(part) ?? '')
      .join(''),
};
export const WITHOUT_ARGUMENTS = ['length', 'size', 'keys', 'first', 'last'];

/** After `$..`, Jayway counts the children of all matches together. */
const countInMatches: PathFunction = (matches) =>
  total((matches as unknown[]).map((match) => count(match) ?? 0));

/** The function of that name. `overMatches`: it follows a path that starts with `$..`. */
export function functionNamed(name: string, overMatches: boolean): PathFunction {
  return overMatches && FUNCTIONS[name] === count ? countInMatches : FUNCTIONS[name]!;
}

/** Counts the visits of a call. False at the limit. */
export function affordsCall(
  call: PathFunction,
  value: unknown,
  args: readonly unknown[],
  evaluation: EvaluationContext,
): boolean {
  if (call === FUNCTIONS.keys && isBytes(value)) return affordsIndexes(value, evaluation);
  const isConstant =
    (isList(value) || isBytes(value)) && WITHOUT_ARGUMENTS.some((name) => FUNCTIONS[name] === call);
  const parts = isConstant || evaluation.exhausted ? [] : [value, ...args];
  const visits = total(parts.map((part) => count(part) ?? 0));
  const cost = total(
    parts.map(
      (part) => COST.copy * (isObject(part) ? costOfKeys(count(part)!) : (count(part) ?? 0)),
    ),
  );
  if (!evaluation.spend(visits, COST.pathFunction + COST.pathArgument * args.length + cost))
    return false;
  // Text can be joined to many times the size of the payload, which must be paid for before it is made.
  const joined =
    call === FUNCTIONS.concat ? parts.flat().filter((part) => typeof part === 'string') : [];
  return evaluation.charge(total(joined.map(({ length }) => length * CHARACTER.convert)));
}

/** Reads a string or a number in a call. Jayway's `concat` takes it as written, quotes and all. */
export function literalArgument(scanner: Scanner, name: string): string | number {
  scanner.take(/\s*/y);
  const { offset } = scanner;
  const value = scanner.string() ?? scanner.number();
  if (value === undefined) throw scanner.fault('expected a path, a string or a number');
  return name === 'concat' ? scanner.text.slice(offset, scanner.offset) : value;
}

/** The places that the result of a call is made from. */
export function sourcesOf(
  receiver: Place,
  args: readonly (Place | string | number)[],
): Place['sources'] {
  const places = args.filter((one) => typeof one === 'object');
  return (visitor) => (isList(receiver.value) && visitor(receiver)) || places.some(visitor);
}
