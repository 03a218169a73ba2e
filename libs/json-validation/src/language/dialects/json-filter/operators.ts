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
import { orderHints, type Hints } from '../../conditions/hints.js';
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
    constraint: (bound) =>
      typeof bound === 'number'
        ? { kind: 'interval', view: onlyNumber, ...spanOf(symbol, bound) }
        : undefined,
    hints: (bound) => ({
      ...orderHints(bound),
      order: symbol,
      isExhaustive: typeof bound === 'number',
    }),
    demand: `be ${name.replace('or equal', 'than or equal to')}`,
    prepare:
      (operand) =>
      ([value]) =>
        typeof value === 'boolean' && typeof operand === 'boolean'
          ? inOrder(Number(value), symbol, Number(operand))
          : inOrder(value, symbol, operand),
  };
}

/** The operators that ask whether the one value is among the operand's. */
function equality(name: string, demand: string, negated: boolean, takes?: 'list'): Operator {
  const membersOf = (operand: unknown) => (takes ? (operand as unknown[]) : [operand]);
  return {
    name,
    demand,
    takes,
    hints: (operand) => ({
      ...equalityHints(operand, negated),
      listed: takes && membersOf(operand),
      isExhaustive: true,
    }),
    prepare(operand) {
      const members = new Set(membersOf(operand));
      return ([value]) => members.has(value) !== negated;
    },
    constraint(operand) {
      const values = membersOf(operand).filter((value) => !isList(value));
      return negated ? undefined : { kind: 'one-of', values, view: onlyScalar };
    },
  };
}

function search(name: string, demand: string, negated: boolean): Operator {
  return {
    name,
    demand,
    searches: true,
    hints: (operand) => equalityHints(operand, negated),
    prepare: (operand) => (values) => values.includes(operand) !== negated,
  };
}

function equalityHints(operand: unknown, negated: boolean): Hints {
  const forAnyCase = 'use `field-not-in` with `ignoreCase: true`';
  return { equals: [operand].flat(), negated, forAnyCase };
}

export const OPERATORS: Readonly<Record<string, Operator>> = {
  eq: equality('equal', 'equal', false),
  ne: equality('not equal', 'not equal', true),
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
  in: equality('in', 'be among', false, 'list'),
  nin: { ...equality('nin', 'not be among', true, 'list'), secret: true },
  ct: search('contains', 'contain', false),
  nct: search('not contains', 'not contain', true),
};
