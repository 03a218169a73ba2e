// Turns a resolved tree into a plan.

import { withoutDate } from '../../../base/json/json-value.js';
import { CEL_COST } from '../../../base/runtime/costs.js';
import { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../../base/runtime/limits.js';
import { planOperation } from './operations.js';
import { MISSING } from './operators.js';
import { makePlan, type Frame, type Input, type Plan } from './plan.js';
import type { CelNode, CelVariable, Global, NodeOf } from './syntax.js';
import { makeTime, MILLISECOND } from './time.js';
import { LIMIT, located } from './values.js';
import { visiting } from './visitor.js';

const NO_CONTEXT = Object.freeze({});
/** What may be spent, on load, on a part that reads nothing. Beyond it, the part is left for later. */
const FOLDING_LIMITS = { ...DEFAULT_LIMITS, maxVisits: 200 };

const READERS: Record<Exclude<Global, 'context'>, Plan['run']> = {
  body: ({ evaluation }) => withoutDate(evaluation.body),

  now: ({ evaluation }) => makeTime('timestamp', BigInt(Math.floor(evaluation.now)) * MILLISECOND),
  self: ({ self }) => self,
};

/** Makes the planner of one rule. `repeated`: the node may be evaluated many times for one payload. */
export function planner(
  contextOf: (evaluation: EvaluationContext) => unknown,
): (node: CelNode, repeated: boolean) => Plan {
  const context: Plan['run'] = ({ evaluation }) => contextOf(evaluation) ?? NO_CONTEXT;
  const plan = visiting<Plan, boolean>({
    global: (node) => planGlobal(node, node.name === 'context' ? context : READERS[node.name]),
    variable: planVariable,
    macro(node, repeated): Plan {
      const parts = node.parts.map((part, i) =>
        plan(part, repeated || (i > 0 && node.variables.length > 0)),
      );
      return hoisted(node.macro.plan(node, parts), repeated && node.name !== 'has');
    },
    other(node, repeated): Plan {
      const parts = node.parts.map((part) => plan(part, repeated));
      const mayBeCostly = node.kind === 'call' || node.kind === 'binary';
      return hoisted(planOperation(node, parts), repeated && mayBeCostly);
    },
  });
  return plan;
}

function planName(node: CelNode, inputs: readonly Input[], run: Plan['run']): Plan {
  return { ...makePlan(node, [], run), inputs: new Set(inputs) };
}

function planGlobal(node: NodeOf<'global'>, read: Plan['run']): Plan {
  const missing = located(MISSING, node);
  return planName(node, [node.name === 'self' ? 'self' : 'payload'], (frame) => {
    const value = read(frame);
    return value === undefined ? missing : value;
  });
}

function planVariable({ slot, isLocal, holds }: CelVariable, source: Plan, node: CelNode): Plan {
  // Outside a loop it changes just as its source does, but can never be worked out on load.
  const inputs: Input[] =
    holds === 'value' || holds === 'content' ? [...source.inputs, 'payload'] : [slot];
  if (isLocal) return planName(node, inputs, ({ slots }) => slots[slot]);
  return planName(node, inputs, (frame) => {
    if (frame.slots[slot] === undefined) frame.slots[slot] = paidRun(source, frame);
    return frame.slots[slot];
  });
}

function paidRun(plan: Plan, frame: Frame): unknown {
  return frame.evaluation.spend(plan.weight) ? plan.run(frame) : LIMIT;
}

/** Works a part out on load if it reads nothing, or once for the payload if it reads no element. */
function hoisted(plan: Plan, isWorthKeeping: boolean): Plan {
  if (plan.parts.length === 0) return plan;
  if (plan.inputs.size === 0) return folded(plan);
  if (!isWorthKeeping || plan.inputs.size > 1 || !plan.inputs.has('payload')) return plan;
  const run = (frame: Frame) => frame.evaluation.once(plan, () => paidRun(plan, frame));
  return { ...plan, weight: CEL_COST.operator, run };
}

function folded(plan: Plan): Plan {
  const evaluation = new EvaluationContext(undefined, FOLDING_LIMITS);
  const value = plan.run({ evaluation, self: undefined, slots: [] });
  return evaluation.obstacle ? plan : { ...plan, weight: 1, run: () => value };
}
