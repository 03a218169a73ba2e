// A goal says, in plain true-or-false logic, when a condition has a wanted result. A condition that
// cannot be reasoned about becomes a goal that anything meets. A goal can thus seem possible when it is
// not, but never the reverse, and so "no payload meets it" is a proof.

import { isContainer } from '../../base/json/json-value.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { check } from '../../language/conditions/check.js';
import {
  group,
  isGroup,
  isWaived,
  type Condition,
  type Field,
} from '../../language/conditions/condition.js';
import { NO_LANDMARKS, type Landmarks } from '../../language/conditions/constraint.js';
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
  readonly landmarks: Landmarks;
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
  const { outline } = condition.check;
  if (outline) return goalOf(withWaiver(condition, outline), wanted);
  const landmarks = landmarksOf(condition);
  const variable = landmarks && variableOf(condition.path);
  return variable ? { kind: 'value', variable, landmarks, field: condition, wanted } : ANYTHING;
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

const NEVER = check(() => false, undefined, { describe: () => '', landmarks: NO_LANDMARKS });

function withWaiver(field: Field, outline: Condition): Condition {
  return field.optional || field.nullable
    ? group('any', '', [{ ...field, check: NEVER }, outline])
    : outline;
}

function landmarksOf({ check: { landmarks, constraint } }: Field): Landmarks | undefined {
  if (landmarks) return landmarks.values.some(isContainer) ? undefined : landmarks;
  if (constraint?.kind === 'range') return { values: [constraint.min, constraint.max] };
  return constraint?.kind === 'one-of' && !constraint.view ? constraint : undefined;
}
