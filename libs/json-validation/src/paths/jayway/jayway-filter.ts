// The filters of Jayway's JsonPath.

import { SyntaxFault } from '../../issues/issue.js';
import {
  inOrder,
  isList,
  isNumber,
  isObject,
  parseDecimal,
  scalarText,
} from '../../json/json-value.js';
import { compileJavaPattern } from '../../patterns/java-pattern.js';
import { matches, type Pattern } from '../../patterns/pattern.js';
import { equal } from '../../runtime/equality.js';
import { countKeys } from '../../runtime/evaluation-context.js';
import { every, not, some } from '../../runtime/truth.js';
import { exactly, membersOf, type Expansion } from '../../runtime/value-list.js';
import { locate } from '../follow.js';
import { endsInGathering, type Path } from '../path.js';
import { Unreadable } from '../place.js';
import type { Predicate } from '../searches.js';
import { comparing, type Comparison, type Operand } from '../standard-filter.js';
import type { Scanner } from './scanner.js';

const identical: Comparison = (left, right, evaluation) =>
  left !== undefined && equal(left, right, evaluation);

/** In Jayway a number equals its text. */
const alike: Comparison = (left, right, evaluation) => {
  if (isNumber(left) && typeof right === 'string')
    return evaluation.scan(right) ? equal(left, parseDecimal(right), evaluation) : undefined;
  return typeof left === 'string' && isNumber(right)
    ? left === String(right)
    : identical(left, right, evaluation);
};

/** The values that `alike` takes for one member of a list. */
const loosely: Expansion = (member) =>
  isNumber(member)
    ? [member, String(member)]
    : typeof member === 'string'
      ? [member, parseDecimal(member) ?? member]
      : [member];

const sizeOf = (value: unknown) =>
  typeof value === 'string' || isList(value) ? value.length : undefined;

function comparisons(equals: Comparison, expand: Expansion): Record<string, Comparison> {
  const among: Comparison = (value, list, evaluation) =>
    isList(list) && membersOf(list, evaluation, expand).has(value, evaluation);
  const negated =
    (comparison: Comparison): Comparison =>
    (left, right, evaluation) =>
      not(comparison(left, right, evaluation));
  const overlap =
    (quantify: typeof some, test: Comparison): Comparison =>
    (left, right, evaluation) => {
      if (!isList(left) || !isList(right)) return false;
      return evaluation.spend(left.length)
        ? quantify(left, (value) => test(value, right, evaluation))
        : undefined;
    };
  return {
    '==': equals,
    '!=': negated(equals),
    '===': identical,
    '!==': negated(identical),
    '<': (left, right) => inOrder(left, '<', right),
    '<=': (left, right) => inOrder(left, '<=', right),
    '>': (left, right) => inOrder(left, '>', right),
    '>=': (left, right) => inOrder(left, '>=', right),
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
      return evaluation.scan(left) ? left.includes(right) : undefined;
    },
  };
}

const DIALECT = comparisons(alike, loosely);
const NATIVE = comparisons(identical, exactly);
const OPERATOR = /[=!]==?|[<>]=?|(?:n?in|anyof|noneof|subsetof|size|empty|contains)\b/iy;

/** Parses what stands inside `[?(...)]`. */
export function parseJaywayFilter(scanner: Scanner, nestedPath: () => Path | undefined): Predicate {
  const joined = (symbol: string, quantify: typeof some, part: () => Predicate): Predicate => {
    const parts = [part()];
    while (scanner.token(symbol)) parts.push(part());
    return parts.length === 1
      ? parts[0]!
      : (place, evaluation) => quantify(parts, (test) => test(place, evaluation));
  };
  const either = (): Predicate =>
    joined('||', some, () => joined('&&', every, () => scanner.nested(unary)));

  const unary = (): Predicate => {
    if (scanner.token('!')) {
      const inner = scanner.nested(unary);
      return (place, evaluation) => not(inner(place, evaluation));
    }
    if (!scanner.token('(')) return relation();
    const inner = either();
    scanner.expect(')');
    return inner;
  };

  const relation = (): Predicate => {
    const path = nestedPath();
    const left = operand(path);
    if (scanner.token('=~')) {
      const pattern = regex(scanner);
      return comparing(
        left,
        () => null,
        (value, _, evaluation) => {
          const text = scanner.native && typeof value !== 'string' ? undefined : scalarText(value);
          return text !== undefined && matches(pattern, text, evaluation);
        },
      );
    }
    const operator = scanner.token(OPERATOR);
    if (operator)
      return comparing(
        left,
        operand(nestedPath()),
        (scanner.native ? NATIVE : DIALECT)[operator.toLowerCase()]!,
      );
    if (!path) throw scanner.fault('expected an operator');
    // To Jayway, even an empty array of matches is present.
    if (scanner.native && endsInGathering(path))
      return comparing(
        left,
        () => null,
        (found) => isList(found) && found.length > 0,
      );
    return comparing(
      left,
      () => null,
      (value) => value !== undefined,
    );
  };

  const operand = (path: Path | undefined): Operand => {
    if (!path) {
      const value = literal(scanner);
      return () => value;
    }
    const read: Operand = (place, evaluation) => {
      const { value } = locate(path, place, evaluation);
      return value instanceof Unreadable && !value.atLimit ? undefined : value;
    };
    // A path from the root reads the same for every element.
    return path.root === 'body'
      ? (place, evaluation) => evaluation.once(path, () => read(place, evaluation))
      : read;
  };

  return either();
}

function literal(scanner: Scanner): unknown {
  if (scanner.token('[')) return scanner.nested(() => scanner.list(']', () => literal(scanner)));
  const word = scanner.token(/(?:true|false|null)\b/y);
  if (word) return JSON.parse(word);
  const value = scanner.string() ?? scanner.number();
  if (value === undefined) throw scanner.fault('expected a path or a value');
  return value;
}

function regex(scanner: Scanner): Pattern {
  const source = scanner.token(/\/(?:\\[^]|[^/\\])*\//y);
  if (!source) throw scanner.fault('expected a pattern between slashes');
  const start = scanner.offset - source.length;
  const flags = scanner.take(/[imsu]*/y);
  try {
    return compileJavaPattern((flags ? `(?${flags})` : '') + source.slice(1, -1));
  } catch (error) {
    throw error instanceof SyntaxFault ? scanner.refusal(error.message, start) : error;
  }
}
