// JSON-Filter's comparison operators, in the table that the parser and the JSON Schema read.

import type { IssueCollector } from '../../../base/issues/issue-collector.js';
import {
  inOrder,
  isContainer,
  isList,
  isNothing,
  scalarKey,
  type Order,
} from '../../../base/json/json-value.js';
import { COST } from '../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { spanOf, type Constraint } from '../../conditions/constraint.js';
import { typesLike, type Hints } from '../../conditions/hints.js';
import { NUMBER_IF_ANY, UNKNOWN, type View } from '../../conditions/views.js';
import { compileJavaPattern } from '../../patterns/java-pattern.js';
import { matches } from '../../patterns/pattern.js';

/** Tests the scalars that a path's result comes down to. */
export type Comparison = (values: readonly unknown[], evaluation: EvaluationContext) => Truth;

export interface Operator {
  /** Its `operatorName` in an EvaluationResult. */
  readonly name: string;
  /** Ends the sentence "the value must ...". */
  readonly demand: string;
  readonly takes?: 'list' | 'pattern';
  /** It searches all the values; the others need exactly one. */
  readonly searches?: true;
  /** Its operand lists refused values, which a message must not show. */
  readonly secret?: true;
  readonly prepare: (operand: unknown, issues: IssueCollector) => Comparison | undefined;
  /** It compares by equality alone, or by order. */
  readonly compares?: 'equality' | 'order';
  readonly constraint?: (operand: unknown) => Constraint | undefined;
  readonly hints: (operand: unknown) => Hints;
}

/** Opens inner arrays one level, and drops nulls, objects and deeper arrays. */
export function scalarsOf(result: unknown): unknown[] {
  const isScalar = (value: unknown) => !isContainer(value) && !isNothing(value);
  if (!isList(result)) return isScalar(result) ? [scalarKey(result)] : [];
  return result.flat().filter(isScalar).map(scalarKey);
}

/** Pays for `scalarsOf`. */
export function affordsOpening(result: readonly unknown[], evaluation: EvaluationContext): boolean {
  const size = evaluation.exhausted
    ? 0
    : result.reduce((sum: number, part) => sum + (isList(part) ? part.length + 1 : 1), 0);
  return evaluation.spend(size, COST.copy * size);
}

const onlyScalar: View = (result, evaluation) => {
  if (!isList(result)) return result;
  if (!affordsOpening(result, evaluation)) return UNKNOWN;
  const values = scalarsOf(result);
  return values.length === 1 ? values[0] : undefined;
};

const onlyNumber: View<number> = (result, evaluation) => {
  const value = onlyScalar(result, evaluation);
  return value === UNKNOWN ? UNKNOWN : NUMBER_IF_ANY(value, evaluation);
};

function order(name: string, symbol: Order): Operator {
  return {
    name,
    compares: 'order',
    constraint: (bound) =>
      typeof bound === 'number'
        ? { kind: 'interval', view: onlyNumber, ...spanOf(symbol, bound) }
        : undefined,
    hints: (bound) => ({ bound, types: typesLike(bound), forNumbers: 'remove the quotes' }),
    demand: `be ${name.replace('or equal', 'than or equal to')}`,
    prepare:
      (operand) =>
      ([value]) =>
        typeof value === 'boolean' && typeof operand === 'boolean'
          ? inOrder(Number(value), symbol, Number(operand))
          : inOrder(value, symbol, operand),
  };
}

function membership(wanted: boolean): Operator['prepare'] {
  return (operand) => {
    const members = new Set(operand as unknown[]);
    return ([value]) => members.has(value) === wanted;
  };
}

function equalityHints(negated: boolean): Operator['hints'] {
  return (operand) => ({
    equals: [operand].flat(),
    negated,
    forAnyCase: 'use `field-not-in` with `ignoreCase: true`',
  });
}

export const OPERATORS: Readonly<Record<string, Operator>> = {
  eq: {
    name: 'equal',
    hints: equalityHints(false),
    compares: 'equality',
    demand: 'equal',
    prepare:
      (operand) =>
      ([value]) =>
        value === operand,
    constraint: (operand) => ({
      kind: 'one-of',
      values: isList(operand) ? [] : [operand],
      view: onlyScalar,
    }),
  },
  ne: {
    name: 'not equal',
    hints: equalityHints(true),
    compares: 'equality',
    demand: 'not equal',
    prepare:
      (operand) =>
      ([value]) =>
        value !== operand,
  },
  lt: order('less than', '<'),
  le: order('less or equal', '<='),
  gt: order('greater than', '>'),
  ge: order('greater or equal', '>='),
  rx: {
    name: 'regex',
    hints: (pattern) => ({
      types: ['string'],
      pattern: pattern as string,
      forAnyCase: 'begin it with `(?i)`',
    }),
    demand: 'match',
    takes: 'pattern',
    prepare(operand, issues) {
      const pattern = issues.catching(() => compileJavaPattern(operand as string));
      return (
        pattern &&
        (([value], evaluation) => typeof value === 'string' && matches(pattern, value, evaluation))
      );
    },
  },
  in: {
    name: 'in',
    hints: equalityHints(false),
    compares: 'equality',
    demand: 'be among',
    takes: 'list',
    prepare: membership(true),
    constraint: (operand) => ({
      kind: 'one-of',
      values: (operand as unknown[]).filter((value) => !isList(value)),
      view: onlyScalar,
    }),
  },
  nin: {
    name: 'nin',
    hints: equalityHints(true),
    compares: 'equality',
    demand: 'not be among',
    takes: 'list',
    secret: true,
    prepare: membership(false),
  },
  ct: {
    name: 'contains',
    hints: equalityHints(false),
    demand: 'contain',
    searches: true,
    prepare: (operand) => (values) => values.includes(operand),
  },
  nct: {
    name: 'not contains',
    hints: equalityHints(true),
    demand: 'not contain',
    searches: true,
    prepare: (operand) => (values) => !values.includes(operand),
  },
};
