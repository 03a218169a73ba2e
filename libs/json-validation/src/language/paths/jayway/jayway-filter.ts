// The filters of Jayway's JsonPath, with Jayway's own meaning.

import { parseDecimal } from '../../../base/json/decimal-text.js';
import { inOrder, isNumber, scalarText, type Order } from '../../../base/json/json-value.js';
import { equal } from '../../../base/runtime/equality.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { every, not, some } from '../../../base/runtime/truth.js';
import type { Expansion } from '../../../base/runtime/value-list.js';
import { matches } from '../../patterns/pattern.js';
import {
  identical,
  jaywayOperators,
  negated,
  OPERATOR,
  type Comparison,
} from '../filter-operators.js';
import { locate } from '../follow.js';
import type { Path } from '../path.js';
import { Unreadable, type Place } from '../place.js';
import type { Scanner } from '../scanner.js';
import type { Predicate } from '../searches.js';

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

const ordering =
  (order: Order): Comparison =>
  (left, right) =>
    inOrder(left, order, right);

const COMPARISONS: Record<string, Comparison> = {
  ...jaywayOperators(loosely),
  '==': alike,
  '!=': negated(alike),
  '<': ordering('<'),
  '<=': ordering('<='),
  '>': ordering('>'),
  '>=': ordering('>='),
};

type Operand = (place: Place, evaluation: EvaluationContext) => unknown;

function comparing(left: Operand, right: Operand, comparison: Comparison): Predicate {
  return (place, evaluation) => {
    if (!evaluation.charge(1)) return undefined;
    const first = left(place, evaluation);
    const second = right(place, evaluation);
    return first instanceof Unreadable || second instanceof Unreadable
      ? undefined
      : comparison(first, second, evaluation);
  };
}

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
      const pattern = scanner.pattern();
      return comparing(
        left,
        () => null,
        (value, _, evaluation) => {
          const text = scalarText(value);
          return text !== undefined && matches(pattern, text, evaluation);
        },
      );
    }
    const operator = scanner.token(OPERATOR);
    if (operator)
      return comparing(left, operand(nestedPath()), COMPARISONS[operator.toLowerCase()]!);
    if (!path) throw scanner.fault('expected an operator');
    return comparing(
      left,
      () => null,
      (value) => value !== undefined,
    );
  };

  const operand = (path: Path | undefined): Operand => {
    if (!path) {
      const value = scanner.literal();
      return () => value;
    }
    const read: Operand = (place, evaluation) => {
      const { value } = locate(path, place, evaluation);
      return value instanceof Unreadable && value.cause !== 'hidden' ? undefined : value;
    };
    // A path from the root reads the same for every element.
    return path.root !== 'element'
      ? (place, evaluation) => evaluation.once(path, () => read(place, evaluation))
      : read;
  };

  return either();
}
