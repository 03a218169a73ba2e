// Plans the nodes that only combine the values of their parts.

import { CEL_COST } from '../../../base/runtime/costs.js';
import { argumentsFor } from './functions/define.js';
import { addEntry } from './loops.js';
import {
  access,
  BINARY_OPERATORS,
  MISSING,
  UNARY_OPERATORS,
  type BinaryOperator,
} from './operators.js';
import { makePlan, notBoolean, type Frame, type Plan } from './plan.js';
import type { CelNode, NodeOf } from './syntax.js';
import { CelError, CelMap, LIMIT, located, Optional, wrongTypes } from './values.js';
import { listOf } from './visitor.js';

/** `parts` are the plans of the node's own parts. */
export function planOperation(node: CelNode, parts: readonly Plan[]): Plan {
  const [first, second, third] = parts as [Plan, Plan, Plan];
  const plan = (run: Plan['run'], weight?: number) => makePlan(node, parts, run, weight);
  const binary = (operate: BinaryOperator) =>
    plan((frame) => {
      const left = first.run(frame);
      if (left instanceof CelError) return left;
      const right = second.run(frame);
      return right instanceof CelError
        ? right
        : located(operate(left, right, frame.evaluation), node);
    }, CEL_COST.operator);
  const unary = (operate: (value: unknown) => unknown) =>
    plan((frame) => {
      const value = first.run(frame);
      return value instanceof CelError ? value : located(operate(value), node);
    });

  switch (node.kind) {
    case 'literal':
      return plan(() => node.value);
    case 'type':
      return plan(() => node.type);
    case 'call':
      if (listOf(node)) return planLookup(node, parts);
      return plan((frame) => located(call(node, parts, frame), node), CEL_COST.call);
    case 'select':
      return unary((target) => access(target, node.field, node.optional));
    case 'index':
      return binary((target, key, evaluation) =>
        typeof key === 'string' && !evaluation.scan(key)
          ? LIMIT
          : access(target, key, node.optional),
      );
    case 'unary':
      return unary(UNARY_OPERATORS[node.operator]);
    case 'binary':
      return binary(BINARY_OPERATORS[node.operator]!);
    case 'list':
    case 'map':
      return plan(
        (frame) => located(collect(node, parts, frame), node),
        node.kind === 'map' ? 2 * CEL_COST.mapEntry : CEL_COST.list + parts.length,
      );
    case 'conditional': {
      const choose = (frame: Frame) => {
        const test = first.run(frame);
        return typeof test === 'boolean' ? (test ? second : third) : notBoolean(test, first.node);
      };
      const run = (frame: Frame) => {
        const chosen = choose(frame);
        return chosen instanceof CelError ? chosen : chosen.run(frame);
      };
      const blame = (frame: Frame) => {
        const part = choose(frame);
        // A bare `false` would tell the reader nothing.
        return part instanceof CelError || part.node.kind === 'literal' ? undefined : { part };
      };
      return { ...plan(run), blame };
    }
    default:
      return planLogic(node, parts);
  }
}

/** A field that is missing is in no list, just as for `field-in`. Any other error stays one. */
function planLookup(node: NodeOf<'call'>, parts: readonly Plan[]): Plan {
  const [value, name] = parts as [Plan, Plan];
  const orNull = (frame: Frame) => {
    const found = value.run(frame);
    return found instanceof CelError && found.reason === MISSING.reason ? null : found;
  };
  const args = isField(value.node) ? [{ ...value, run: orNull }, name] : parts;
  const plan = makePlan(
    node,
    parts,
    (frame) => located(call(node, args, frame), node),
    CEL_COST.call,
  );
  // The entries can change between payloads.
  return { ...plan, inputs: new Set([...plan.inputs, 'payload']) };
}

/** Whether the node only reads one place, and so can be missing for no other reason than that this is. */
function isField(node: CelNode): boolean {
  if (node.kind === 'select' || (node.kind === 'index' && node.parts[1]!.kind === 'literal'))
    return isField(node.parts[0]!);
  if (node.kind !== 'variable') return node.kind === 'global';
  return node.variable.holds !== 'value' || isField(node.variable.source);
}

/** An error counts only if no operand settles the result, whatever their order. */
function planLogic(node: CelNode, parts: readonly Plan[]): Plan {
  const decisive = node.kind === '||';
  const run = (frame: Frame) => {
    let error: CelError | undefined;
    for (const part of parts) {
      const value = part.run(frame);
      if (value === decisive) return decisive;
      if (typeof value !== 'boolean') error ??= notBoolean(value, part.node);
    }
    return error ?? !decisive;
  };
  const blame = (frame: Frame) => {
    const values = parts.map((part) => part.run(frame));
    const part =
      parts[
        values.includes(false) ? values.indexOf(false) : values.findIndex((value) => value !== true)
      ];
    return part && { part };
  };
  return { ...makePlan(node, parts, run), blame: decisive ? undefined : blame };
}

function call({ overloads }: NodeOf<'call'>, parts: readonly Plan[], frame: Frame): unknown {
  const values = parts.map((part) => part.run(frame));
  const error = values.find((value) => value instanceof CelError);
  if (error) return error;
  for (const overload of overloads) {
    const taken = argumentsFor(overload, values);
    if (taken) return overload.run(frame.evaluation, taken);
  }
  return wrongTypes(...values.slice(0, 4));
}

function collect(
  { kind, optional }: NodeOf<'list' | 'map'>,
  parts: readonly Plan[],
  frame: Frame,
): unknown {
  const result = kind === 'map' ? new CelMap() : ([] as unknown[]);
  let next = 0;
  for (const isOptional of optional) {
    const key = kind === 'map' ? parts[next++]!.run(frame) : undefined;
    let value = key instanceof CelError ? key : parts[next++]!.run(frame);
    if (value instanceof CelError) return value;
    if (isOptional) {
      if (!(value instanceof Optional)) return wrongTypes(value);
      if ((value = value.value) === undefined) continue;
    }
    const error =
      result instanceof CelMap
        ? addEntry(result, key, value, frame.evaluation)
        : void result.push(value);
    if (error) return error;
  }
  return result;
}
