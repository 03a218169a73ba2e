// Reads each value of a field that lies in lists, such as `$.items[*].sku`, without making places.

import {
  elementAt,
  isList,
  isNothing,
  isObject,
  member,
  withoutDate,
} from '../../base/json/json-value.js';
import { readToken } from '../../base/json/pointer.js';
import { COST } from '../../base/runtime/costs.js';
import { listKeys, type EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { DirectStep } from '../../language/paths/path.js';

/** A wildcard opens an array or an object. `elements`, as in `some`, opens only an array. */
export type FieldStep = DirectStep | { readonly kind: 'wildcard' } | { readonly kind: 'elements' };

export function opensList({ kind }: FieldStep): boolean {
  return kind === 'wildcard' || kind === 'elements';
}

/** Gets each value, and gives false to stop. */
interface ValueVisitor<State> {
  visit(value: unknown, evaluation: EvaluationContext, state: State): boolean;
}

/** False if some values were not seen: a list is no list, a limit is met, or the visitor stopped. */
export function visitValues<State>(
  from: unknown,
  steps: readonly FieldStep[],
  first: number,
  evaluation: EvaluationContext,
  visitor: ValueVisitor<State>,
  state: State,
): boolean {
  let value = from;
  for (let i = first; i < steps.length; i++) {
    const step = steps[i]!;
    if (step.kind === 'name') value = member(value, step.name);
    else if (step.kind === 'index') value = elementAt(value, step.index);
    else if (step.kind === 'token') value = readToken(value, step.name);
    else {
      if (isNothing(value)) return true;
      const list = step.kind === 'wildcard' ? membersOf(value, evaluation) : value;
      if (
        !isList(list) ||
        !evaluation.spend(list.length, list.length * (steps.length - i) * COST.step)
      )
        return false;
      for (let at = 0; at < list.length; at++)
        if (!visitValues(list[at], steps, i + 1, evaluation, visitor, state)) return false;
      return true;
    }
  }
  return visitor.visit(withoutDate(value), evaluation, state);
}

function membersOf(value: unknown, evaluation: EvaluationContext): unknown {
  if (!isObject(value) || value instanceof Date) return value;
  return listKeys(value, evaluation)?.map((key) => value[key]);
}
