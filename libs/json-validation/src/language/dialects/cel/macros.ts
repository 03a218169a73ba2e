// CEL's macros: calls that decide whether and how often to evaluate their arguments.

import { CEL_COST } from '../../../base/runtime/costs.js';
import {
  exactlyOne,
  filtering,
  listing,
  mapping,
  merging,
  planLoop,
  quantifier,
  variableName,
  type Gathering,
} from './loops.js';
import { access } from './operators.js';
import { makePlan, type Frame, type Input, type Plan, type Planning, type Scope } from './plan.js';
import { CelFault, type CelNode, type NodeOf } from './syntax.js';
import { CelError, located, Optional, wrongTypes } from './values.js';

export interface Macro {
  readonly signature: string;
  readonly description: string;
  readonly name: string;
  readonly isMethod: boolean;
  readonly arity: number;
  readonly plan: (call: NodeOf<'call'>, scope: Scope, planning: Planning) => Plan;
}

function macro(signature: string, description: string, plan: Macro['plan']): Macro {
  const [, prefix, name, list] = /^(?:(.+)\.)?(\w+)\((.*)\)$/.exec(signature)!;
  const isMethod = !!prefix && prefix !== 'cel';
  return {
    signature,
    description,
    name: prefix === 'cel' ? `cel.${name}` : name!,
    isMethod,
    arity: list!.split(', ').length,
    plan,
  };
}

/** A macro that goes through a list or a map. `start` makes what gathers the results of one run. */
function loop(signature: string, description: string, start: () => Gathering): Macro {
  const parameters = /\((.*)\)/.exec(signature)![1]!.split(', ');
  const variables = parameters.filter((name) => name.length === 1).length;
  return macro(signature, description, (call, scope, planning) =>
    planLoop(call, scope, planning, variables, start),
  );
}

/** Gives a variable a value for the length of one expression. */
function bind(name: CelNode, value: Plan, body: CelNode, scope: Scope, planning: Planning) {
  const slot = planning.newSlot();
  // What reads the variable changes just as its value does, but can never be worked out on load.
  const inputs = new Set<Input>([...value.inputs, 'payload']);
  return {
    slot,
    inner: planning.plan(body, new Map(scope).set(variableName(name), { slot, inputs })),
  };
}

function mapOptional(flat: boolean): Macro['plan'] {
  return (call, scope, planning) => {
    const target = planning.plan(call.target!, scope);
    const { slot, inner } = bind(call.args[0]!, target, call.args[1]!, scope, planning);
    return makePlan(
      call,
      [target, inner],
      (frame) => {
        const optional = target.run(frame);
        if (!(optional instanceof Optional))
          return optional instanceof CelError ? optional : located(wrongTypes(optional), call);
        if (optional.value === undefined) return optional;
        frame.slots[slot] = optional.value;
        const result = inner.run(frame);
        if (result instanceof CelError || (flat && result instanceof Optional)) return result;
        return flat ? located(wrongTypes(result), call) : new Optional(result);
      },
      CEL_COST.optional,
    );
  };
}

function orElse(choose: (value: unknown, fallback: () => unknown) => unknown): Macro['plan'] {
  return (call, scope, planning) => {
    const [target, fallback] = [
      planning.plan(call.target!, scope),
      planning.plan(call.args[0]!, scope),
    ];
    return makePlan(call, [target, fallback], (frame) =>
      located(
        choose(target.run(frame), () => fallback.run(frame)),
        call,
      ),
    );
  };
}

export const MACROS: readonly Macro[] = [
  macro(
    'has(map.field)',
    'Whether the map has that field, even as null.',
    (call, scope, planning) => {
      const [select] = call.args;
      if (select?.kind !== 'select' || select.optional)
        throw new CelFault(select!.start, '`has` takes a field, as in `has(body.name)`');
      const target = planning.plan(select.target, scope);
      return makePlan(call, [target], (frame) => {
        const map = target.run(frame);
        const found =
          map instanceof CelError ? map : located(access(map, select.field, true), select);
        return found instanceof Optional ? found.value !== undefined : found;
      });
    },
  ),
  loop('list|map.all(x, test)', 'Whether every element, or every key, passes.', quantifier(false)),
  loop('list|map.exists(x, test)', 'Whether one passes.', quantifier(true)),
  loop('list|map.exists_one(x, test)', 'Whether exactly one passes.', exactlyOne),
  loop('list|map.existsOne(x, test)', 'The same.', exactlyOne),
  loop('list|map.filter(x, test)', 'The list of those that pass.', filtering),
  loop('list|map.map(x, value)', 'The list of the values.', listing),
  loop('list|map.map(x, test, value)', 'The same, for those that pass.', listing),
  loop(
    'list|map.all(k, v, test)',
    'With two variables, `k` is the position or the key, and `v` the value.',
    quantifier(false),
  ),
  loop('list|map.exists(k, v, test)', 'Whether one passes.', quantifier(true)),
  loop('list|map.exists_one(k, v, test)', 'Whether exactly one passes.', exactlyOne),
  loop('list|map.existsOne(k, v, test)', 'The same.', exactlyOne),
  loop('list|map.transformList(k, v, value)', 'The list of the values.', listing),
  loop('list|map.transformList(k, v, test, value)', 'The same, for those that pass.', listing),
  loop('list|map.transformMap(k, v, value)', 'A map from each `k` to its new value.', mapping),
  loop('list|map.transformMap(k, v, test, value)', 'The same, for those that pass.', mapping),
  loop(
    'list|map.transformMapEntry(k, v, entries)',
    'One map with the entries of all the maps.',
    merging,
  ),
  loop(
    'list|map.transformMapEntry(k, v, test, entries)',
    'The same, for those that pass.',
    merging,
  ),
  macro(
    'cel.bind(x, value, result)',
    'Gives `x` that value inside `result`.',
    (call, scope, planning) => {
      const value = planning.plan(call.args[1]!, scope);
      const { slot, inner } = bind(call.args[0]!, value, call.args[2]!, scope, planning);
      const run = (frame: Frame) => {
        frame.slots[slot] = value.run(frame);
        return inner.run(frame);
      };
      const blame = (frame: Frame) => {
        frame.slots[slot] = value.run(frame);
        return { part: inner };
      };
      return { ...makePlan(call, [value, inner], run), blame };
    },
  ),
  macro(
    'optional<T>.orValue(value)',
    'Its value, or else that one. On a value that is no optional, that value.',
    orElse((target, fallback) =>
      !(target instanceof Optional)
        ? target
        : target.value === undefined
          ? fallback()
          : target.value,
    ),
  ),
  macro(
    'optional<T>.or(optional)',
    'This optional if it holds a value, or else that one.',
    orElse((target, fallback) => {
      const chosen = target instanceof Optional && target.value === undefined ? fallback() : target;
      return chosen instanceof Optional || chosen instanceof CelError ? chosen : wrongTypes(chosen);
    }),
  ),
  macro(
    'optional<T>.optMap(x, value)',
    'An optional of the new value, or an empty one.',
    mapOptional(false),
  ),
  macro(
    'optional<T>.optFlatMap(x, optional)',
    'The same, where the new value is itself an optional.',
    mapOptional(true),
  ),
];
