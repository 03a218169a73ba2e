// The functions of Jayway's JsonPath, such as `length()` and `sum()`.

import { unknownName } from '../../issues/unknown-name.js';
import {
  isList,
  isNothing,
  isNumber,
  isObject,
  keysOf,
  scalarText,
} from '../../json/json-value.js';
import { describeType } from '../../json/quote.js';
import { atLimit, locate } from '../follow.js';
import type { Path, SingleStep } from '../path.js';
import { Unreadable } from '../place.js';
import type { Scanner } from './scanner.js';

type Argument = { readonly path: Path } | { readonly value: unknown; readonly written: string };
type PathFunction = (value: unknown, args: readonly unknown[]) => unknown;

const count = (value: unknown) =>
  isList(value) ? value.length : isObject(value) ? keysOf(value).length : null;
const total = (numbers: readonly number[]) => numbers.reduce((sum, number) => sum + number, 0);

function aggregate(combine: (numbers: number[]) => number): PathFunction {
  return (value, args) => {
    const numbers = [isList(value) ? value : [], ...args].flat().filter(isNumber).map(Number);
    return numbers.length > 0 ? combine(numbers) : new Unreadable('it holds no numbers');
  };
}

function end(index: number): PathFunction {
  return (value) =>
    isList(value) && value.length > 0 ? value.at(index) : new Unreadable('it holds no elements');
}

const FUNCTIONS: Record<string, PathFunction> = {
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
const WITHOUT_ARGUMENTS = ['length', 'size', 'keys', 'first', 'last'];

/** After `$..`, Jayway counts the children of all matches together. */
const countInMatches: PathFunction = (matches) =>
  total((matches as unknown[]).map((match) => count(match) ?? 0));

/** Jayway passes over what has the wrong type, which would let `"5000"` dodge a native rule on a sum. */
function wrongType(name: string, value: unknown, args: readonly unknown[]): Unreadable | undefined {
  let wrong: unknown;
  if (['sum', 'avg', 'min', 'max'].includes(name)) {
    wrong = [isList(value) ? value : [], ...args]
      .flat()
      .find((part) => !isNothing(part) && !isNumber(part));
  } else if (['length', 'size', 'keys'].includes(name) && scalarText(value) !== undefined)
    wrong = value;
  return wrong === undefined ? undefined : new Unreadable(`\`${name}\` met ${describeType(wrong)}`);
}

/** Parses a call from just after its opening bracket. */
export function parseFunction(
  scanner: Scanner,
  name: string,
  start: number,
  overMatches: boolean,
  nestedPath: () => Path | undefined,
): SingleStep {
  if (!Object.hasOwn(FUNCTIONS, name))
    throw scanner.refusal(unknownName('function', name, Object.keys(FUNCTIONS)), start);
  const call = overMatches && FUNCTIONS[name] === count ? countInMatches : FUNCTIONS[name]!;
  const args = scanner.list(')', (): Argument => {
    const path = nestedPath();
    if (path) return { path };
    const { offset } = scanner;
    const value = scanner.string() ?? scanner.number();
    if (value === undefined) throw scanner.fault('expected a path, a string or a number');
    return { value, written: scanner.text.slice(offset, scanner.offset) };
  });
  if (args.length > 0 && WITHOUT_ARGUMENTS.includes(name))
    throw scanner.refusal(`\`${name}\` takes no arguments`, start);
  const key = { text: `.${scanner.text.slice(start, scanner.offset)}` };

  return {
    kind: 'compute',
    compute(parent, evaluation) {
      const place = (value: unknown) => ({ value, parent, key });
      if (parent.value === undefined) return place(undefined);
      const values = args.map((argument) => {
        if ('path' in argument) return locate(argument.path, parent, evaluation).value;
        return name === 'concat' ? argument.written : argument.value;
      });
      const unreadable = values.find((value) => value instanceof Unreadable);
      if (unreadable) return place(unreadable);
      const constant =
        isList(parent.value) && WITHOUT_ARGUMENTS.includes(name) && call !== countInMatches;
      const work =
        constant || evaluation.exhausted
          ? 0
          : total([parent.value, ...values].map((value) => count(value) ?? 0));
      if (!evaluation.spend(work)) return place(atLimit(evaluation));
      const given = values.filter((value) => value !== undefined);
      return place(
        (scanner.native && wrongType(name, parent.value, given)) || call(parent.value, given),
      );
    },
  };
}
