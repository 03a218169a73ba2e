// Tries one condition on a made-up request. The condition's own test runs, so what is found holds in
// every format.

import { isContainer, setMember, type JsonObject } from '../../base/json/json-value.js';
import { readToken } from '../../base/json/pointer.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import type { Truth } from '../../base/runtime/truth.js';
import { isWaived } from '../../language/conditions/condition.js';
import { Route } from '../../language/paths/route.js';
import type { Leaf } from './uses.js';

/** What a trial is charged to the allowance of a rule set. It may not do more than that. */
export const TRIAL_WORK = 500;
const LIMITS = { ...DEFAULT_LIMITS, maxTotalVisits: 10 * TRIAL_WORK };

const isIndex = ({ kind }: Route) => kind !== 'name';
/** A list is made with one element, wherever the route looks. */
const keyOf = (step: Route) => (step.parent ? (isIndex(step) ? '0' : step.key) : step.kind);

/**
 * A shared list's entries change, so they must decide no trial. `isUnlisted`: the tested value will be
 * missing, or of a type that no list holds.
 */
export function canTry({ condition, self }: Leaf, isUnlisted = false): boolean {
  if (condition.kind !== 'field' || self === Route.UNKNOWN) return false;
  const { listFields, expression } = condition.check;
  return !listFields || (isUnlisted && !expression);
}

/** The request has these values, or where one is undefined, just what stands around it. */
export function truthWith(leaf: Leaf, values: readonly (readonly [Route, unknown])[]): Truth {
  const { condition, self, uses } = leaf;
  if (condition.kind !== 'field') return undefined;
  const roots: JsonObject = { body: {}, context: {} };
  for (const [{ line }, value] of values) {
    let holder = roots;
    for (const [index, step] of line.entries()) {
      const next = line[index + 1];
      const found = readToken(holder, keyOf(step));
      const fits = next && isContainer(found) && Array.isArray(found) === isIndex(next);
      const inner = fits ? found : next ? (isIndex(next) ? [] : {}) : value;
      if (inner !== undefined) setMember(holder, keyOf(step), inner);
      holder = inner as JsonObject;
    }
  }
  const read = (route: Route | undefined) =>
    route?.line.map(keyOf).reduce<unknown>(readToken, roots);
  const { test, argument } = condition.check;
  const operand = read(uses.find(({ route }) => route === self)?.other);
  const evaluation = new EvaluationContext(roots.body, LIMITS, roots.context);
  return isWaived(condition, read(self)) || test(read(self), argument, evaluation, operand);
}

/** The text of a condition that is an expression, with its variables. */
export function expressionOf({ condition }: Leaf): string | undefined {
  if (condition.kind !== 'field' || !condition.check.expression) return undefined;
  const { cel, variables } = condition.label.fields ?? {};
  return `${String(cel)}\n${JSON.stringify(variables ?? {})}`;
}
