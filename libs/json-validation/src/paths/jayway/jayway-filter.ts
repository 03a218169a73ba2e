import { equal } from '../../json/equality.js';
import { SyntaxFault } from '../../json/issue.js';
import {
  inOrder,
  isList,
  isNumber,
  isObject,
  keysOf,
  parseDecimal,
  scalarText,
} from '../../json/json-value.js';
import { every, not, some, type Truth } from '../../json/truth.js';
import type { Walk } from '../../json/walk.js';
import { compileJavaPattern } from '../../patterns/java-pattern.js';
import { matches, type Pattern } from '../../patterns/pattern.js';
import { locate } from '../follow.js';
import type { Path } from '../path.js';
import { Unreadable } from '../place.js';
import type { Predicate } from '../searches.js';
import { comparing, type Comparison, type Operand } from '../standard-filter.js';
import type { Scanner } from './scanner.js';

const identical: Comparison = (left, right, walk) => left !== undefined && equal(left, right, walk);

/** In Jayway a number equals its text. */
const alike: Comparison = (left, right, walk) => {
  if (isNumber(left) && typeof right === 'string')
    return walk.scan(right) ? equal(left, parseDecimal(right), walk) : undefined;
  return typeof left === 'string' && isNumber(right)
    ? left === String(right)
    : identical(left, right, walk);
};

function among(value: unknown, list: unknown, walk: Walk): Truth {
  if (!isList(list)) return false;
  return walk.spend(list.length) ? some(list, (other) => alike(value, other, walk)) : undefined;
}

function overlap(quantify: typeof some, wanted: boolean): Comparison {
  return (left, right, walk) => {
    if (!isList(left) || !isList(right)) return false;
    if (!walk.spend(left.length)) return undefined;
    return quantify(left, (value) =>
      wanted ? among(value, right, walk) : not(among(value, right, walk)),
    );
  };
}

const sizeOf = (value: unknown) =>
  typeof value === 'string' || isList(value) ? value.length : undefined;

const COMPARISONS: Record<string, Comparison> = {
  '==': alike,
  '!=': (left, right, walk) => not(alike(left, right, walk)),
  '===': identical,
  '!==': (left, right, walk) => not(identical(left, right, walk)),
  '<': (left, right) => inOrder(left, '<', right),
  '<=': (left, right) => inOrder(left, '<=', right),
  '>': (left, right) => inOrder(left, '>', right),
  '>=': (left, right) => inOrder(left, '>=', right),
  in: among,
  nin: (left, right, walk) => not(among(left, right, walk)),
  anyof: overlap(some, true),
  noneof: overlap(every, false),
  subsetof: overlap(every, true),
  size: (left, right) => right !== undefined && sizeOf(left) === right,
  empty(left, right) {
    const size = isObject(left) ? keysOf(left).length : sizeOf(left);
    return size !== undefined && (size === 0) === right;
  },
  contains(left, right, walk) {
    if (typeof left !== 'string' || typeof right !== 'string') return among(right, left, walk);
    return walk.scan(left) ? left.includes(right) : undefined;
  },
};
const OPERATOR = /[=!]==?|[<>]=?|(?:n?in|anyof|noneof|subsetof|size|empty|contains)\b/iy;

/** Parses what stands inside `[?(...)]`. */
export function parseFilter(scanner: Scanner, nestedPath: () => Path | undefined): Predicate {
  const joined = (symbol: string, quantify: typeof some, part: () => Predicate): Predicate => {
    const parts = [part()];
    while (scanner.token(symbol)) parts.push(part());
    return parts.length === 1
      ? parts[0]!
      : (place, walk) => quantify(parts, (test) => test(place, walk));
  };
  const either = (): Predicate =>
    joined('||', some, () => joined('&&', every, () => scanner.nested(unary)));

  const unary = (): Predicate => {
    if (scanner.token('!')) {
      const inner = scanner.nested(unary);
      return (place, walk) => not(inner(place, walk));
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
        (value, _, walk) => {
          const text = scalarText(value);
          return text !== undefined && matches(pattern, text, walk);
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
      const value = literal(scanner);
      return () => value;
    }
    const read: Operand = (place, walk) => {
      const { value } = locate(path, place, walk);
      return value instanceof Unreadable && !value.atLimit ? undefined : value;
    };
    // A path from the root reads the same for every element.
    return path.root === 'body' ? (place, walk) => walk.once(path, () => read(place, walk)) : read;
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
