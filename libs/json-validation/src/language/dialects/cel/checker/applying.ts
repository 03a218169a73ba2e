// What an operator or a function gives for operands of which only something is known. Nothing here
// knows one by name: operators are tried on samples, and functions are read from their declarations.

import { CEL_COST } from '../../../../base/runtime/costs.js';
import { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../../../base/runtime/limits.js';
import { LIST_TYPES } from '../../../lists/list-types.js';
import type { ListReference } from '../../../lists/list-uses.js';
import { argumentsFor, type CelFunction } from '../functions/define.js';
import type { BinaryOperator } from '../operators.js';
import {
  CelError,
  CelType,
  LIMIT,
  Optional,
  OUT_OF_RANGE,
  Time,
  typeName,
  Uint,
} from '../values.js';
import {
  ANY,
  constant,
  isKnown,
  mayBe,
  NEVER,
  ofType,
  resultOf,
  union,
  type Typed,
} from './typed.js';

/** With these, an operator fails only if it does not take their types. */
export const SAMPLES: ReadonlyMap<string, unknown> = new Map(
  [
    1,
    1n,
    new Uint(1n),
    'a',
    true,
    null,
    [],
    {},
    Optional.NONE,
    new CelType('type'),
    new Time('timestamp', 1n),
    new Time('duration', 1n),
  ].map((value) => [typeName(value), value]),
);

/** What one attempt may spend. What takes more stays unknown. */
const limitsOf = (visits: number) => ({
  ...DEFAULT_LIMITS,
  maxVisits: visits,
  maxTotalVisits: visits,
});
const [LIMITS, WITH_ZONE] = [limitsOf(1000), limitsOf(1000 + CEL_COST.newZone)];

/** Undefined at a limit. */
function attempt(run: (evaluation: EvaluationContext) => unknown, limits = LIMITS): unknown {
  const evaluation = new EvaluationContext(undefined, limits);
  const value = run(evaluation);
  return value === LIMIT || evaluation.obstacle ? undefined : value;
}

/** Undefined if the overloads take no such arguments, or at a limit. */
export function tryCall(overloads: readonly CelFunction[], args: readonly unknown[]): unknown {
  for (const overload of overloads) {
    const taken = argumentsFor(overload, args);
    if (taken && !overload.list)
      return attempt(
        (evaluation) => overload.run(evaluation, taken),
        overload.samples && WITH_ZONE,
      );
  }
  return undefined;
}

export function takes({ parameters }: CelFunction, position: number, arg: Typed): boolean {
  const types = parameters[position] ?? parameters.at(-1)!;
  if (types[0] === 'any' || types.some((type) => mayBe(arg, type))) return true;
  // A whole double is taken for an int.
  return (
    types.includes('int') && mayBe(arg, 'double') && (!isKnown(arg) || Number.isInteger(arg.value))
  );
}

/** What a list can be asked about. An address, a URL or a version counts as its text. */
export function mayBeListed(arg: Typed, { type }: ListReference): boolean {
  const numbers = ['int', 'uint', 'double'];
  const others = ['bool', 'list', 'map', 'type', 'timestamp', 'duration'];
  const unfit =
    LIST_TYPES[type].holds === 'number' ? ['string', ...others] : [...numbers, ...others];
  return !arg.names?.every((name) => unfit.includes(name));
}

/** `NEVER` if no overload takes the types, and the error if a literal is at fault. */
export function applyFunction(
  overloads: readonly CelFunction[],
  args: readonly Typed[],
): Typed | CelError {
  const fitting = overloads.filter((one) => args.every((arg, i) => takes(one, i, arg)));
  if (args.every(isKnown)) {
    const value = tryCall(
      fitting,
      args.map((arg) => arg.value),
    );
    if (value !== undefined) return value instanceof CelError ? value : constant(value);
  } else if (fitting.length === 1 && fitting[0]!.samples && args.some(isKnown)) {
    const values = args.map((arg, i) => (isKnown(arg) ? arg.value : fitting[0]!.samples![i]));
    const value = values.includes(undefined) ? undefined : tryCall(fitting, values);
    if (value instanceof CelError && value !== OUT_OF_RANGE) return value;
  }
  return union(fitting.map(({ result }) => resultOf(result, args[0])));
}

/** By operator, and by the types on its left and its right. */
const results = new Map<BinaryOperator, Map<string, Typed>>();

/** For arithmetic and order. `NEVER` if it takes no pair of the types. */
export function applyOperator(
  operate: BinaryOperator,
  left: Typed,
  right: Typed,
): Typed | CelError {
  if (isKnown(left) && isKnown(right)) {
    const value = attempt((evaluation) => operate(left.value, right.value, evaluation));
    if (value !== undefined && !(value instanceof CelError)) return constant(value);
    if (value && byTypes(operate, left, right) !== NEVER) return value as CelError;
  }
  return byTypes(operate, left, right);
}

function byTypes(operate: BinaryOperator, left: Typed, right: Typed): Typed {
  if (!left.names || !right.names) return ANY;
  const known = results.get(operate) ?? results.set(operate, new Map()).get(operate)!;
  const key = `${left.names.join()} ${right.names.join()}`;
  let result = known.get(key);
  if (result) return result;
  // A literal serves as the sample of a type that a function brings, such as a version.
  const sampleOf = (name: string) =>
    SAMPLES.has(name)
      ? SAMPLES.get(name)
      : [left, right].find((one) => isKnown(one) && mayBe(one, name))?.value;
  const pairs = left.names.flatMap((one) =>
    right.names!.map((other) => {
      const [x, y] = [sampleOf(one), sampleOf(other)];
      if (x === undefined || y === undefined) return one === other ? ANY : NEVER;
      const value = attempt((evaluation) => operate(x, y, evaluation));
      return value === undefined
        ? ANY
        : value instanceof CelError
          ? NEVER
          : ofType(typeName(value));
    }),
  );
  result = union([...new Set(pairs)]);
  if (known.size < 1000 && [...left.names, ...right.names].every((name) => SAMPLES.has(name)))
    known.set(key, result);
  return result;
}
