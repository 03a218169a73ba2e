// The macros that go through a list or a map. They share one loop, and differ in what they gather.

import { isList } from '../../../base/json/json-value.js';
import { CEL_COST } from '../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { makePlan, notBoolean, type Frame, type Plan } from './plan.js';
import type { CelNode, NodeOf } from './syntax.js';
import {
  CelError,
  CelMap,
  elementOf,
  isMap,
  keysInMap,
  LIMIT,
  located,
  valueInMap,
  wrongTypes,
} from './values.js';

export interface Gathering {
  /** Takes the value of the macro's last argument, maybe an error. Gives a result to stop early. */
  add(value: unknown, key: unknown, node: CelNode, evaluation: EvaluationContext): unknown;
  finish(): unknown;
  /** Every element must pass, so one that does not is to blame. */
  readonly needsAll?: boolean;
}

/** `all` and `exists`. An error counts only if no element settles the result. */
export function quantifier(decisive: boolean): () => Gathering {
  return () => {
    let error: CelError | undefined;
    return {
      needsAll: !decisive,
      add(value, _, node) {
        if (typeof value !== 'boolean') error ??= notBoolean(value, node);
        return value === decisive ? decisive : undefined;
      },
      finish: () => error ?? !decisive,
    };
  };
}

export function exactlyOne(): Gathering {
  let count = 0;
  return {
    add(value, _, node) {
      if (value === true) count++;
      return typeof value === 'boolean' ? undefined : notBoolean(value, node);
    },
    finish: () => count === 1,
  };
}

export function filtering(): Gathering {
  const list: unknown[] = [];
  return {
    add(value, element, node) {
      if (value === true) list.push(element);
      return typeof value === 'boolean' ? undefined : notBoolean(value, node);
    },
    finish: () => list,
  };
}

export function listing(): Gathering {
  const list: unknown[] = [];
  return {
    add: (value) => (value instanceof CelError ? value : void list.push(value)),
    finish: () => list,
  };
}

export function addEntry(
  map: CelMap,
  key: unknown,
  value: unknown,
  evaluation: EvaluationContext,
): CelError | undefined {
  return evaluation.spend(CEL_COST.mapEntry + (typeof key === 'string' ? key.length : 0))
    ? map.add(key, value)
    : LIMIT;
}

export function mapping(): Gathering {
  const map = new CelMap();
  return {
    add: (value, key, _, evaluation) =>
      value instanceof CelError ? value : addEntry(map, key, value, evaluation),
    finish: () => map,
  };
}

export function merging(): Gathering {
  const map = new CelMap();
  return {
    add(entries, _, __, evaluation) {
      if (!isMap(entries)) return entries instanceof CelError ? entries : wrongTypes(entries);
      for (const key of keysInMap(entries, evaluation) ?? []) {
        const error = addEntry(map, key, valueInMap(entries, key), evaluation);
        if (error) return error;
      }
      return evaluation.exhausted ? LIMIT : undefined;
    },
    finish: () => map,
  };
}

/** After the target come maybe a test, and then the value to gather. */
export function planLoop(
  call: NodeOf<'macro'>,
  parts: readonly Plan[],
  start: () => Gathering,
): Plan {
  const [target, ...inner] = parts as [Plan, ...Plan[]];
  const slots = call.variables.map(({ slot }) => slot);
  const [body, test] = inner.toReversed() as [Plan, Plan?];
  const stepWeight = inner.reduce((weight, part) => weight + part.weight, 1);
  const [first, second] = slots as [number, number?];

  /** Sets the variables for each element in turn, until `visit` gives something. */
  const each = (frame: Frame, visit: (index: number | undefined) => unknown): unknown => {
    const range = target.run(frame);
    if (!isList(range) && !isMap(range))
      return range instanceof CelError ? range : wrongTypes(range);
    const keys = isList(range) ? range : keysInMap(range, frame.evaluation);
    if (!keys) return LIMIT;
    for (let i = 0; i < keys.length; i++) {
      if (!frame.evaluation.spend(stepWeight)) return LIMIT;
      const key = elementOf(keys, i);
      frame.slots[first] = second !== undefined && keys === range ? BigInt(i) : key;
      if (second !== undefined) frame.slots[second] = isList(range) ? key : valueInMap(range, key);
      const result = visit(keys === range ? i : undefined);
      if (result !== undefined) return result;
    }
    return undefined;
  };

  const run = (frame: Frame): unknown => {
    const gathering = start();
    const stopped = each(frame, () => {
      const passes = test ? test.run(frame) : true;
      if (passes !== true) return passes === false ? undefined : notBoolean(passes, test!.node);
      return gathering.add(body.run(frame), frame.slots[first], body.node, frame.evaluation);
    });
    return located(stopped ?? gathering.finish(), call);
  };

  const blame: Plan['blame'] = (frame) => {
    const wanted =
      run(frame) === false
        ? (value: unknown) => value === false
        : (value: unknown) => value !== true;
    const found = each(frame, (index) => (wanted(body.run(frame)) ? (index ?? 'key') : undefined));
    if (typeof found !== 'number') return found === 'key' ? { part: body } : undefined;
    return { part: body, position: { list: target.node, index: found } };
  };

  const plan = makePlan(call, parts, run);
  const inputs = new Set([...plan.inputs].filter((input) => !slots.includes(input as number)));
  return {
    ...plan,
    inputs,
    weight: target.weight + CEL_COST.list,
    blame: start().needsAll ? blame : undefined,
  };
}
