// The filters of RFC 9535.

import type { jsonpath, JSONPathQuery } from 'json-p3';
import { isTooLarge, TOO_LARGE } from '../issues/issue-collector.js';
import { SyntaxFault } from '../issues/issue.js';
import { codePointCount, inOrder, isList, isObject, type Order } from '../json/json-value.js';
import { jsonP3 } from '../libraries/libraries.js';
import {
  compilePattern,
  matches,
  matchesPayloadPattern,
  type Pattern,
} from '../patterns/pattern.js';
import { equal } from '../runtime/equality.js';
import { countKeys, type EvaluationContext } from '../runtime/evaluation-context.js';
import { and, not, or, type Truth } from '../runtime/truth.js';
import { atLimit, locate, valuesAt } from './follow.js';
import { MAX_PATH_DEPTH, type Path, type Root } from './path.js';
import { Unreadable, type Place } from './place.js';
import type { Predicate } from './searches.js';

const expressions = () => jsonP3().jsonpath.expressions;
type Expression = jsonpath.expressions.FilterExpression;

/** One side of a comparison. Undefined is the standard's "Nothing". */
export type Operand = (place: Place, evaluation: EvaluationContext) => unknown;
export type Comparison = (left: unknown, right: unknown, evaluation: EvaluationContext) => Truth;

export function comparing(left: Operand, right: Operand, comparison: Comparison): Predicate {
  return (place, evaluation) => {
    const first = left(place, evaluation);
    const second = right(place, evaluation);
    return first instanceof Unreadable || second instanceof Unreadable
      ? undefined
      : comparison(first, second, evaluation);
  };
}

/** Turns json-p3's tree for an RFC 9535 filter into a predicate. */
export class StandardFilter {
  constructor(
    private readonly toPath: (query: JSONPathQuery, root: Root, depth: number) => Path,
    private readonly refuse: (index: number, reason: string) => Error,
  ) {}

  predicate(expression: Expression, depth: number): Predicate {
    if (depth > MAX_PATH_DEPTH)
      throw this.refuse(expression.token.index, 'too long or nested too deeply');
    if (expression instanceof expressions().LogicalExpression)
      return this.predicate(expression.expression, depth);
    if (expression instanceof expressions().PrefixExpression) {
      const inner = this.predicate(expression.right, depth + 1);
      return (place, evaluation) => not(inner(place, evaluation));
    }
    if (expression instanceof expressions().InfixExpression)
      return this.infix(expression, depth + 1);
    if (
      expression instanceof expressions().FunctionExtension &&
      ['match', 'search'].includes(expression.name)
    ) {
      return this.regex(expression, depth + 1);
    }
    return this.found(
      expression,
      depth,
      (values) => values.length > 0,
      () => undefined,
    );
  }

  private infix(
    { left, operator, right, logical }: jsonpath.expressions.InfixExpression,
    depth: number,
  ): Predicate {
    if (!logical)
      return comparing(this.operand(left, depth), this.operand(right, depth), comparison(operator));
    const first = this.predicate(left, depth);
    const second = this.predicate(right, depth);
    const [decisive, combine] = operator === '&&' ? [false, and] : [true, or];
    return (place, evaluation) => {
      const result = first(place, evaluation);
      return result === decisive ? result : combine(result, second(place, evaluation));
    };
  }

  private regex({ name, args }: jsonpath.expressions.FunctionExtension, depth: number): Predicate {
    const [subject, source] = args as [Expression, Expression];
    const reading = { whole: name === 'match', translate: translateIRegexp, invalid: false };
    let fixed: Pattern | undefined;
    try {
      if (source instanceof expressions().StringLiteral)
        fixed = compilePattern(translateIRegexp(source.value), reading);
    } catch (error) {
      throw error instanceof SyntaxFault ? this.refuse(source.token.index, error.message) : error;
    }
    return comparing(
      this.operand(subject, depth),
      this.operand(source, depth),
      (text, pattern, evaluation) => {
        if (typeof text !== 'string' || typeof pattern !== 'string') return false;
        return fixed
          ? matches(fixed, text, evaluation)
          : matchesPayloadPattern(pattern, text, reading, evaluation);
      },
    );
  }

  private operand(expression: Expression, depth: number): Operand {
    if (depth > MAX_PATH_DEPTH)
      throw this.refuse(expression.token.index, 'too long or nested too deeply');
    if (expression instanceof expressions().FilterExpressionLiteral && !('path' in expression)) {
      const value: unknown = 'value' in expression ? expression.value : null;
      if (typeof value === 'number' && isTooLarge(value))
        throw this.refuse(expression.token.index, TOO_LARGE);
      return () => value;
    }
    if (!(expression instanceof expressions().FunctionExtension)) {
      const path = this.query(expression, depth);
      return (place, evaluation) => locate(path, place, evaluation).value;
    }
    const argument = expression.args[0]!;
    if (expression.name === 'length') {
      const inner = this.operand(argument, depth + 1);
      return (place, evaluation) => lengthOf(inner(place, evaluation), evaluation);
    }
    const read = (values: unknown[]) =>
      expression.name === 'count' ? values.length : values.length === 1 ? values[0] : undefined;
    return this.found<unknown>(argument, depth, read, (limit) => limit);
  }

  private found<T>(
    expression: Expression,
    depth: number,
    read: (values: unknown[]) => T,
    otherwise: (limit: Unreadable) => T,
  ): (place: Place, evaluation: EvaluationContext) => T {
    const path = this.query(expression, depth);
    return (place, evaluation) => {
      // A query from the root finds the same for every element.
      const values =
        path.root === 'body'
          ? evaluation.once(path, () => valuesAt(path, place, evaluation))
          : valuesAt(path, place, evaluation);
      return values instanceof Unreadable ? otherwise(values) : read(values);
    };
  }

  private query(expression: Expression, depth: number): Path {
    if (!(expression instanceof expressions().FilterQuery))
      throw this.refuse(expression.token.index, 'expected a query');
    return this.toPath(
      expression.path,
      expression instanceof expressions().RootQuery ? 'body' : 'element',
      depth + 1,
    );
  }
}

function comparison(operator: string): Comparison {
  if (operator === '==') return (left, right, evaluation) => equal(left, right, evaluation);
  if (operator === '!=') return (left, right, evaluation) => not(equal(left, right, evaluation));
  const orEqual = operator.endsWith('=');
  return (left, right, evaluation) =>
    typeof left === 'string' && !evaluation.scan(left)
      ? undefined
      : inStandardOrder(left, operator as Order, right) ||
        (orEqual && equal(left, right, evaluation));
}

/** The standard orders strings by code point, which differs from UTF-16 only beyond U+D7FF. */
function inStandardOrder(left: unknown, operator: Order, right: unknown): boolean {
  if (typeof left !== 'string' || typeof right !== 'string') return inOrder(left, operator, right);
  let i = 0;
  while (i < left.length && left.charCodeAt(i) === right.charCodeAt(i)) i++;
  return inOrder(left.codePointAt(i) ?? -1, operator, right.codePointAt(i) ?? -1);
}

function lengthOf(value: unknown, evaluation: EvaluationContext): unknown {
  if (value instanceof Unreadable) return value;
  if (typeof value === 'string')
    return evaluation.scan(value) ? codePointCount(value) : atLimit(evaluation);
  if (!isObject(value)) return isList(value) ? value.length : undefined;
  return countKeys(value, evaluation) ?? atLimit(evaluation);
}

/** I-Regexp is a subset of RE2's syntax, except that its dot also stops at a carriage return. */
function translateIRegexp(source: string): string {
  return source.replace(/\\[^]|\[(?:\\[^]|[^\]\\])*\]|\./g, (token) =>
    token === '.' ? '[^\\n\\r]' : token,
  );
}
