// An expression is planned once, on load, into a tree of closures. No text of it becomes source.

import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import type { Subject } from '../../conditions/check.js';
import type { CelNode } from './syntax.js';
import { CelError, describeCelType, LIMIT } from './values.js';

/** What one run of an expression carries. */
export interface Frame {
  readonly evaluation: EvaluationContext;
  readonly self: unknown;
  /** The variables of macros and of the rule, by number. */
  readonly slots: unknown[];
}

/** What a plan's value can change with: a slot's number, `self`, or the rest of the payload. */
export type Input = number | 'self' | 'payload';

export interface Plan {
  readonly node: CelNode;
  readonly run: (frame: Frame) => unknown;
  readonly inputs: ReadonlySet<Input>;
  /** The visits that one run counts as, beyond those that it spends itself. */
  readonly weight: number;
  readonly parts: readonly Plan[];
  /** Where a part alone is to blame for this not being true: that part, with the frame set up for it. */
  readonly blame?: (
    frame: Frame,
  ) => { part: Plan; position?: { list: CelNode; index: number } } | undefined;
}

export function makePlan(
  node: CelNode,
  parts: readonly Plan[],
  run: Plan['run'],
  ownWeight = 1,
): Plan {
  const inputs = new Set<Input>();
  let weight = ownWeight;
  for (const part of parts) {
    for (const input of part.inputs) inputs.add(input);
    weight += part.weight;
  }
  return { node, run, inputs, weight, parts };
}

/** The error for a value that should have been true or false. */
export function notBoolean(value: unknown, node: CelNode): CelError {
  return value instanceof CelError
    ? value
    : new CelError(`must be true or false, but is ${describeCelType(value)}`, node);
}

export function newFrame({ evaluation, value }: Subject): Frame {
  return { evaluation, self: value, slots: [] };
}

/** A plan as the test of a check. An error, or a result that is no boolean, is undecidable. */
export function holds(self: unknown, plan: Plan, evaluation: EvaluationContext): Truth {
  if (!evaluation.spend(plan.weight)) return undefined;
  const value = plan.run({ evaluation, self, slots: [] });
  if (typeof value === 'boolean') return value;
  // A limit that was absorbed on the way is not the reason.
  if (value !== LIMIT) evaluation.obstacle = undefined;
  return undefined;
}
