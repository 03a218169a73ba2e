// CEL's macros: calls that decide whether and how often to evaluate their arguments.

import { CEL_COST } from '../../../base/runtime/costs.js';
import { callable, type Callable } from './functions/define.js';
import {
  exactlyOne,
  filtering,
  listing,
  mapping,
  merging,
  planLoop,
  quantifier,
  type Gathering,
} from './loops.js';
import { access } from './operators.js';
import { makePlan, type Frame, type Plan } from './plan.js';
import type { CelVariable, NodeOf } from './syntax.js';
import { CelError, located, Optional, wrongTypes } from './values.js';

export interface Macro extends Callable {
  /** What each of its variables holds. Their names are its first arguments. */
  readonly declares: readonly CelVariable['holds'][];
  /** `parts` are the plans of the call's own parts. */
  readonly plan: (call: NodeOf<'macro'>, parts: readonly Plan[]) => Plan;
}

function macro(
  signature: string,
  description: string,
  plan: Macro['plan'],
  ...declares: Macro['declares']
): Macro {
  return { ...callable(signature, description), declares, plan };
}

/** A macro that goes through a list or a map. `start` makes what gathers the results of one run. */
function loop(signature: string, description: string, start: () => Gathering): Macro {
  const declares: Macro['declares'] = signature.includes('(k, v') ? ['key', 'member'] : ['element'];
  return macro(signature, description, (call, parts) => planLoop(call, parts, start), ...declares);
}

function planHas(call: NodeOf<'macro'>, [selection]: readonly Plan[]): Plan {
  const [select, target] = [selection!.node as NodeOf<'select'>, selection!.parts[0]!];
  return makePlan(call, [target], (frame) => {
    const map = target.run(frame);
    const found = map instanceof CelError ? map : located(access(map, select.field, true), select);
    return found instanceof Optional ? found.value !== undefined : found;
  });
}

function planBind(call: NodeOf<'macro'>, parts: readonly Plan[]): Plan {
  const [value, inner] = parts as [Plan, Plan];
  const bound = (frame: Frame): Plan => {
    frame.slots[call.variables[0]!.slot] = value.run(frame);
    return inner;
  };
  const plan = makePlan(call, parts, (frame) => bound(frame).run(frame));
  return { ...plan, blame: (frame) => ({ part: bound(frame) }) };
}

function mapOptional(flat: boolean): Macro['plan'] {
  return (call, parts) => {
    const [target, inner] = parts as [Plan, Plan];
    const run = (frame: Frame) => {
      const optional = target.run(frame);
      if (!(optional instanceof Optional))
        return optional instanceof CelError ? optional : located(wrongTypes(optional), call);
      if (optional.value === undefined) return optional;
      frame.slots[call.variables[0]!.slot] = optional.value;
      const result = inner.run(frame);
      if (result instanceof CelError || (flat && result instanceof Optional)) return result;
      return flat ? located(wrongTypes(result), call) : new Optional(result);
    };
    return makePlan(call, parts, run, CEL_COST.optional);
  };
}

function orElse(choose: (value: unknown, fallback: () => unknown) => unknown): Macro['plan'] {
  return (call, parts) =>
    makePlan(call, parts, (frame) => {
      const chosen = choose(parts[0]!.run(frame), () => parts[1]!.run(frame));
      return located(chosen, call);
    });
}

export const MACROS: readonly Macro[] = [
  macro('has(map.field)', 'Whether the map has that field, even as null.', planHas),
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
  macro('cel.bind(x, value, result)', 'Gives `x` that value inside `result`.', planBind, 'value'),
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
    'content',
  ),
  macro(
    'optional<T>.optFlatMap(x, optional)',
    'The same, where the new value is itself an optional.',
    mapOptional(true),
    'content',
  ),
];
