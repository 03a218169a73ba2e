// Rewrites a path's filter as a condition on `@`, so that it can be compiled like any other.

import { interned } from '../../base/cache/interned.js';
import { isContainer } from '../../base/json/json-value.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { IS_PRESENT, silentCheck } from '../../language/conditions/check.js';
import { fieldAt, group, type Condition } from '../../language/conditions/condition.js';
import { MIRRORED } from '../../language/conditions/mirrored.js';
import { COMPARISONS } from '../../language/paths/native/filter.js';
import type { FilterExpression, Operand, Query } from '../../language/paths/native/syntax.js';
import { makePath, type DirectStep, type Path } from '../../language/paths/path.js';
import { matches, type Pattern } from '../../language/patterns/pattern.js';

/** Undefined unless every part only tests a value that names and indexes lead to. */
export function filterCondition(filter: FilterExpression): Condition | undefined {
  switch (filter.kind) {
    case 'and':
    case 'or':
    case 'not': {
      const parts = (filter.kind === 'not' ? [filter.part] : filter.parts).map(filterCondition);
      const kind = ({ and: 'all', or: 'any', not: 'none' } as const)[filter.kind];
      return parts.includes(undefined) ? undefined : group(kind, '', parts as Condition[]);
    }
    case 'exists':
      return fieldAt(chainOf(filter.query), IS_PRESENT);
    case 'pattern':
      return fieldAt(pathOf(filter.subject), silentCheck(isMatched, filter.pattern));
    case 'compare': {
      const { operator, left, right } = filter;
      if (!Object.hasOwn(MIRRORED, operator)) return undefined;
      return left.kind === 'literal'
        ? comparison(right, MIRRORED[operator]!, left)
        : comparison(left, operator, right);
    }
    default:
      return undefined;
  }
}

function comparison(subject: Operand, operator: string, other: Operand): Condition | undefined {
  const compare = COMPARISONS[operator]!;
  if (other.kind !== 'literal') {
    const operandPath = pathOf(other);
    return (
      operandPath &&
      fieldAt(pathOf(subject), silentCheck(comparesWithOperand, compare, { operandPath }))
    );
  }
  const { value } = other;
  const isEquality =
    (operator === '==' || operator === '!=') && !isContainer(value) && typeof value !== 'bigint';
  const constraint = isEquality
    ? ({ kind: 'one-of', values: [value], negated: operator === '!=' } as const)
    : undefined;
  return fieldAt(
    pathOf(subject),
    silentCheck(comparesWithLiteral, { compare, value }, { constraint }),
  );
}

type Compare = (typeof COMPARISONS)[string];

const isMatched = (value: unknown, pattern: Pattern, evaluation: EvaluationContext) =>
  typeof value === 'string' && matches(pattern, value, evaluation);
const comparesWithOperand = (
  value: unknown,
  compare: Compare,
  evaluation: EvaluationContext,
  operand: unknown,
) => compare(value, operand, evaluation);
const comparesWithLiteral = (
  value: unknown,
  literal: { compare: Compare; value: unknown },
  evaluation: EvaluationContext,
) => literal.compare(value, literal.value, evaluation);

function pathOf(operand: Operand): Path | undefined {
  return operand.kind === 'query' ? chainOf(operand.query) : undefined;
}

function chainOf({ root, segments }: Query): Path | undefined {
  const steps = segments.map((segment): DirectStep | undefined => {
    if (segment.kind !== 'selection' || segment.descends || segment.selectors.length > 1)
      return undefined;
    const selector = segment.selectors[0]!;
    if (selector.kind === 'name') return { kind: 'name', name: interned(selector.name) };
    return selector.kind === 'index' ? selector : undefined;
  });
  return steps.includes(undefined) ? undefined : makePath('', root, steps as DirectStep[]);
}
