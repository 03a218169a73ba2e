// Turns a syntax tree into a plan, and refuses names that mean nothing.

import { unknownName } from '../../../base/issues/unknown-name.js';
import { withoutDate } from '../../../base/json/json-value.js';
import { CEL_COST } from '../../../base/runtime/costs.js';
import { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../../base/runtime/limits.js';
import { planCall } from './calls.js';
import { TYPES } from './functions/conversions.js';
import { planOperation } from './operations.js';
import { MISSING } from './operators.js';
import { parseCel } from './parser.js';
import { makePlan, type Frame, type Input, type Plan, type Planning, type Scope } from './plan.js';
import {
  CelFault,
  childrenOf,
  dottedName,
  MAX_HEIGHT,
  type CelNode,
  type NodeOf,
} from './syntax.js';
import { makeTime, MILLISECOND } from './time.js';
import { LIMIT, located } from './values.js';

const NO_CONTEXT = Object.freeze({});
/** What may be spent, on load, on a part that reads nothing. Beyond it, the part is left for later. */
const FOLDING_LIMITS = { ...DEFAULT_LIMITS, maxVisits: 200 };
/** Of an expression together with the variables that it reads, each of which is evaluated inside it. */
const MAX_TOTAL_HEIGHT = 2 * MAX_HEIGHT;

const GLOBALS = new Map<string, (frame: Frame) => unknown>([
  ['body', ({ evaluation }) => withoutDate(evaluation.body)],
  ['context', ({ evaluation }) => evaluation.context ?? NO_CONTEXT],
  [
    'now',
    ({ evaluation }) => makeTime('timestamp', BigInt(Math.floor(evaluation.now)) * MILLISECOND),
  ],
  ['self', ({ self }) => self],
]);

/** Plans the expressions of one rule, which share its variables. */
export class Planner implements Planning {
  private readonly variables = new Map<string, { plan: Plan; slot: number; height: number }>();
  private slots = 0;
  /** Of the tallest variable that the current expression reads. */
  private heightBelow = 0;

  /** `repeated`: the rule may be evaluated for many values of one payload. */
  constructor(private readonly repeated: boolean) {}

  newSlot(): number {
    return this.slots++;
  }

  /** Later expressions can read it. One that could not be planned is still a known name. */
  addVariable(name: string, node: CelNode | undefined): void {
    const slot = this.newSlot();
    this.variables.delete(name);
    try {
      const plan = this.whole(node ?? parseCel('null'));
      this.variables.set(name, { plan, slot, height: plan.node.height + this.heightBelow });
    } catch (fault) {
      this.addVariable(name, undefined);
      throw fault;
    }
  }

  whole(node: CelNode): Plan {
    this.heightBelow = 0;
    const plan = this.plan(node, new Map());
    if (node.height + this.heightBelow > MAX_TOTAL_HEIGHT)
      throw new CelFault(
        0,
        `with its variables, it is nested more than ${MAX_TOTAL_HEIGHT} levels deep`,
      );
    return plan;
  }

  plan(node: CelNode, scope: Scope): Plan {
    const plan = this.planNode(node, scope);
    if (plan.parts.length === 0) return plan;
    if (plan.inputs.size === 0) return folded(plan);
    const isInvariant = plan.inputs.size === 1 && plan.inputs.has('payload');
    const mayBeCostly = node.kind === 'call' ? node.name !== 'has' : node.kind === 'binary';
    if (!isInvariant || !mayBeCostly || !(this.repeated || scope.size > 0)) return plan;
    // It does not depend on the element, so it is worked out once for the payload.
    return {
      ...plan,
      weight: CEL_COST.operator,
      run: (frame) =>
        frame.evaluation.once(plan, () =>
          frame.evaluation.spend(plan.weight) ? plan.run(frame) : LIMIT,
        ),
    };
  }

  private planNode(node: CelNode, scope: Scope): Plan {
    if (node.kind === 'call') return planCall(node, scope, this);
    const named =
      node.kind === 'name' || node.kind === 'select' ? this.planName(node, scope) : undefined;
    return (
      named ??
      planOperation(
        node,
        childrenOf(node).map((child) => this.plan(child, scope)),
      )
    );
  }

  /** Gives undefined for a field of a value, which is no name. */
  private planName(node: NodeOf<'name' | 'select'>, scope: Scope): Plan | undefined {
    const reading = (inputs: Iterable<Input>, run: Plan['run']) => ({
      ...makePlan(node, [], run),
      inputs: new Set(inputs),
    });
    const name = dottedName(node);
    if (name === undefined || isLocal(node, scope)) {
      const local = node.kind === 'name' ? scope.get(node.name) : undefined;
      return local && reading(local.inputs, ({ slots }) => slots[local.slot]);
    }
    const type = TYPES.get(name);
    if (type) return reading([], () => type);
    if (node.kind === 'select')
      return dottedName(node.target) === 'variables' ? this.planVariable(node) : undefined;

    const read = GLOBALS.get(name);
    if (name === 'variables')
      throw new CelFault(node.start, 'name one of them, as in `variables.total`');
    if (!read)
      throw new CelFault(
        node.start,
        unknownRoot(name, [...scope.keys(), ...GLOBALS.keys(), 'variables']),
      );
    const missing = located(MISSING, node);
    const run = (frame: Frame) => {
      const value = read(frame);
      return value === undefined ? missing : value;
    };
    return { ...reading([name === 'self' ? name : 'payload'], run), isGlobal: true };
  }

  private planVariable(node: NodeOf<'select'>): Plan {
    const variable = this.variables.get(node.field);
    if (!variable)
      throw new CelFault(
        node.end - node.field.length,
        unknownName('variable', node.field, [...this.variables.keys()]),
      );
    const { plan, slot, height } = variable;
    this.heightBelow = Math.max(this.heightBelow, height);
    const run = (frame: Frame) => {
      if (frame.slots[slot] === undefined)
        frame.slots[slot] = frame.evaluation.spend(plan.weight) ? plan.run(frame) : LIMIT;
      return frame.slots[slot];
    };
    return {
      ...makePlan(node, [], run),
      inputs: new Set([...plan.inputs, 'payload']),
      isGlobal: true,
    };
  }
}

function isLocal(node: CelNode, scope: Scope): boolean {
  if (node.kind === 'select') return isLocal(node.target, scope);
  return node.kind === 'name' && !node.rooted && scope.has(node.name);
}

function unknownRoot(name: string, known: readonly string[]): string {
  if (name === 'object') return 'unknown name `object`; the checked document is called `body` here';
  return unknownName('name', name, known);
}

function folded(plan: Plan): Plan {
  const evaluation = new EvaluationContext(undefined, FOLDING_LIMITS);
  const value = plan.run({ evaluation, self: undefined, slots: [] });
  return evaluation.obstacle ? plan : { ...plan, weight: 1, run: () => value };
}
