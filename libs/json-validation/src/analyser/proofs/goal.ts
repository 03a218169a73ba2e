// A goal says, in plain true-or-false logic, when a condition has a wanted result. A condition that
// cannot be reasoned about becomes a goal that anything meets. A goal can thus seem possible when it is
// not, but never the reverse, and so "no payload meets it" is a proof.

import { isContainer } from '../../base/json/json-value.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import {
  isGroup,
  isWaived,
  translationOf,
  type Condition,
  type Field,
} from '../../language/conditions/condition.js';
import type { Boundaries } from './samples.js';
import { UNREADABLE, variableOf, type Variable } from './variable.js';

/** The condition's truth must be `truth` or, if `is` is false, anything else. */
interface Wanted {
  readonly truth: boolean;
  readonly is: boolean;
}

export const TRUE: Wanted = { truth: true, is: true };
export const FALSE: Wanted = { truth: false, is: true };
export const NOT_FALSE: Wanted = { truth: false, is: false };

export interface ValueGoal {
  readonly kind: 'value';
  readonly variable: Variable;
  readonly boundaries: Boundaries;
  readonly field: Field;
  readonly wanted: Wanted;
}

export interface GoalGroup {
  readonly kind: 'all' | 'any';
  readonly parts: readonly Goal[];
}

export type Goal = ValueGoal | GoalGroup;

const ANYTHING: Goal = { kind: 'all', parts: [] };

export function allOf(...parts: Goal[]): Goal {
  return { kind: 'all', parts };
}

export function goalOf(condition: Condition, wanted: Wanted): Goal {
  if (isGroup(condition)) {
    const inner = condition.kind === 'none' ? { ...wanted, truth: !wanted.truth } : wanted;
    // One child can settle `all` as false, and the others as true.
    const oneSettles = inner.truth === (condition.kind !== 'all');
    const parts = condition.children.map((child) => goalOf(child, inner));
    return parts.length === 1
      ? parts[0]!
      : { kind: oneSettles === inner.is ? 'any' : 'all', parts };
  }
  if (condition.kind !== 'field') return ANYTHING;
  const translation = translationOf(condition, 'reasoning');
  if (translation) return goalOf(translation, wanted);
  const boundaries = boundariesOf(condition);
  const variable = boundaries && variableOf(condition.path);
  return variable ? { kind: 'value', variable, boundaries, field: condition, wanted } : ANYTHING;
}

/** Asks the check's own test. */
export function accepts(
  { field, wanted }: ValueGoal,
  value: unknown,
  evaluation: EvaluationContext,
): boolean {
  const { test, argument } = field.check;
  const truth =
    value === UNREADABLE
      ? undefined
      : isWaived(field, value) || test(value, argument, evaluation, undefined);
  return (truth === wanted.truth) === wanted.is;
}

function boundariesOf({ check: { constraint, hints } }: Field): Boundaries | undefined {
  if (constraint?.kind === 'range') return { values: [constraint.min, constraint.max] };
  if (constraint?.kind === 'one-of' && !constraint.view) return constraint;
  const { isExhaustive, equals, bounds, opensLists } = hints?.() ?? {};
  const values = equals ?? bounds ?? [];
  return isExhaustive && !values.some(isContainer) ? { values, opensLists } : undefined;
}
