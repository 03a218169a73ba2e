// The one evaluator of native filters. The standard's operators keep the standard's meaning, whatever
// stands beside them.

import {
  codePointCount,
  compareCodePoints,
  inOrder,
  isList,
  isObject,
  ORDERS,
  withoutDate,
  type Order,
} from '../../../base/json/json-value.js';
import { CHARACTER, COST } from '../../../base/runtime/costs.js';
import { equal } from '../../../base/runtime/equality.js';
import { countKeys, type EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { every, not, some } from '../../../base/runtime/truth.js';
import { exactly } from '../../../base/runtime/value-list.js';
import { matches, matchesPayloadPattern, translateIRegexp } from '../../patterns/pattern.js';
import { jaywayOperators, negated, type Comparison } from '../filter-operators.js';
import { follow, locate, obstructed } from '../follow.js';
import type { Path } from '../path.js';
import { Unreadable, type Place } from '../place.js';
import type { Predicate } from '../searches.js';
import { isSingular, type FilterExpression, type Operand, type Query } from './syntax.js';

/** Gives a value, undefined for the standard's "Nothing", or an Unreadable. */
type Reader<T = unknown> = (place: Place, evaluation: EvaluationContext) => T;

/** Turns a query inside the filter into a path. `gathered`: with the array of its matches as its value. */
type PathBuilder = (query: Query, gathered: boolean) => Path;

const ordering =
  (order: Order): Comparison =>
  (left, right, evaluation) =>
    typeof left === 'string' && !evaluation.scan(left, CHARACTER.count)
      ? undefined
      : inStandardOrder(left, order, right) ||
        (order.endsWith('=') && equal(left, right, evaluation));

const same: Comparison = (left, right, evaluation) => equal(left, right, evaluation);

export const COMPARISONS: Record<string, Comparison> = {
  ...jaywayOperators(exactly),
  '==': same,
  '!=': negated(same),
  '<': ordering('<'),
  '<=': ordering('<='),
  '>': ordering('>'),
  '>=': ordering('>='),
};

/** The operators that want a list on that side. There, the matches of a path are the list. */
const LIST_ON_LEFT = ['anyof', 'noneof', 'subsetof', 'size', 'empty', 'contains'];
const LIST_ON_RIGHT = ['anyof', 'noneof', 'subsetof', 'in', 'nin'];

export class FilterBuilder {
  constructor(private readonly toPath: PathBuilder) {}

  predicate(filter: FilterExpression): Predicate {
    const test = this.test(filter);
    return (place, evaluation) =>
      evaluation.charge(COST.filter) ? test(place, evaluation) : undefined;
  }

  private test(filter: FilterExpression): Predicate {
    switch (filter.kind) {
      case 'and':
      case 'or': {
        const parts = filter.parts.map((part) => this.predicate(part));
        const quantify = filter.kind === 'and' ? every : some;
        return (place, evaluation) => quantify(parts, (part) => part(place, evaluation));
      }
      case 'not': {
        const part = this.predicate(filter.part);
        return (place, evaluation) => not(part(place, evaluation));
      }
      case 'exists': {
        const matchesOf = this.matches(filter.query);
        return (place, evaluation) => {
          const found = matchesOf(place, evaluation);
          return found instanceof Unreadable ? blockedBy(found, evaluation) : found.length > 0;
        };
      }
      case 'compare': {
        const { operator, left, right } = filter;
        return comparing(
          this.values(left, LIST_ON_LEFT.includes(operator)),
          this.values(right, LIST_ON_RIGHT.includes(operator)),
          COMPARISONS[operator]!,
        );
      }
      case 'pattern':
        return comparing(
          this.values(filter.subject),
          () => [null],
          (text, _, evaluation) =>
            typeof text === 'string' && matches(filter.pattern, text, evaluation),
        );
      case 'payload-pattern': {
        const reading = { whole: filter.whole, translate: translateIRegexp, invalid: false };
        return comparing(
          this.values(filter.subject),
          this.values(filter.source),
          (text, source, evaluation) =>
            typeof text === 'string' &&
            typeof source === 'string' &&
            matchesPayloadPattern(source, text, reading, evaluation),
        );
      }
    }
  }

  /** The values that one side of a comparison stands for. */
  private values(operand: Operand, asList = false): Reader<readonly unknown[] | Unreadable> {
    if (operand.kind === 'query' && !asList && !isSingular(operand.query))
      return this.matches(operand.query);
    const read = this.value(operand);
    return (place, evaluation) => {
      const value = read(place, evaluation);
      return value instanceof Unreadable ? value : [value];
    };
  }

  private value(operand: Operand): Reader {
    if (operand.kind === 'literal') return () => operand.value;
    if (operand.kind === 'length') {
      const read = this.value(operand.of);
      return (place, evaluation) => lengthOf(read(place, evaluation), evaluation);
    }
    if (operand.kind === 'query') {
      const path = this.toPath(operand.query, true);
      return sharedIfConstant(path, (place, evaluation) => {
        const { value } = locate(path, place, evaluation);
        return isEmptiness(value) ? undefined : withoutDate(value);
      });
    }
    const matchesOf = this.matches(operand.query);
    return (place, evaluation) => {
      const found = matchesOf(place, evaluation);
      if (found instanceof Unreadable) return found;
      return operand.kind === 'count' ? found.length : found.length === 1 ? found[0] : undefined;
    };
  }

  private matches(query: Query): Reader<unknown[] | Unreadable> {
    const path = { ...this.toPath(query, false), strictWildcards: false };
    return sharedIfConstant(path, (place, evaluation) => {
      const values: unknown[] = [];
      const blocked = follow(path, place, evaluation, ({ value }) => {
        if (value === undefined || isEmptiness(value)) return false;
        values.push(withoutDate(value));
        return value instanceof Unreadable;
      });
      return blocked ? (values.at(-1) as Unreadable) : values;
    });
  }
}

/** A comparison holds if it does for one value of each side. */
function comparing(
  left: Reader<readonly unknown[] | Unreadable>,
  right: typeof left,
  comparison: Comparison,
): Predicate {
  return (place, evaluation) => {
    const firsts = left(place, evaluation);
    if (firsts instanceof Unreadable) return blockedBy(firsts, evaluation);
    const seconds = right(place, evaluation);
    if (seconds instanceof Unreadable) return blockedBy(seconds, evaluation);
    const pairs = firsts.length * seconds.length;
    if (pairs === 1) return comparison(firsts[0], seconds[0], evaluation);
    if (!evaluation.spend(pairs)) return undefined;
    return some(firsts, (first) =>
      some(seconds, (second) => comparison(first, second, evaluation)),
    );
  };
}

/** A path that does not read `@` finds the same for every element. */
function sharedIfConstant<T>(path: Path, read: Reader<T>): Reader<T> {
  return path.readsElement
    ? read
    : (place, evaluation) => evaluation.once(path, () => read(place, evaluation));
}

/** A function such as `max` had nothing to work on, so its value is missing. */
function isEmptiness(value: unknown): boolean {
  return value instanceof Unreadable && value.cause === 'empty';
}

function blockedBy({ reason }: Unreadable, evaluation: EvaluationContext): undefined {
  evaluation.obstacle = reason;
  return undefined;
}

function inStandardOrder(left: unknown, operator: Order, right: unknown): boolean {
  if (typeof left !== 'string' || typeof right !== 'string') return inOrder(left, operator, right);
  return ORDERS[operator](compareCodePoints(left, right));
}

function lengthOf(value: unknown, evaluation: EvaluationContext): unknown {
  if (value instanceof Unreadable) return value;
  if (typeof value === 'string')
    return evaluation.charge(1) && evaluation.scan(value)
      ? codePointCount(value)
      : obstructed(evaluation);
  if (!isObject(value)) return isList(value) ? value.length : undefined;
  return countKeys(value, evaluation) ?? obstructed(evaluation);
}
