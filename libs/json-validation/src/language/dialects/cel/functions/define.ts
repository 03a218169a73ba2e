// How a function is written down. One entry gives its behaviour, the check of its calls on load, what
// the type checker knows of it, and its row in the reference.

import { isWhole } from '../../../../base/json/json-value.js';
import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import type { ListReference, ListUses } from '../../../lists/list-uses.js';
import { isInt, typeName } from '../values.js';

/** What functions and macros have in common. */
export interface Callable {
  /** Such as `string.indexOf(string, int?)`. It starts with a type if it is called as a method. */
  readonly signature: string;
  readonly description: string;
  readonly name: string;
  readonly isMethod: boolean;
  /** The types that each parameter takes, a method's target first. */
  readonly parameters: readonly (readonly string[])[];
  readonly least: number;
  readonly most: number;
}

export interface CelFunction extends Callable {
  readonly run: Run;
  /**
   * The types that it gives, if it gives no error: `bool`, `number|duration`, `list<string>`. `T` is the
   * type of the first argument, and `E` that of its elements or, for an optional, of its content.
   */
  readonly result: string;
  /** See `withSamples`. */
  readonly samples?: readonly unknown[];
  /** May give a quicker `run` for a call with literal arguments, or throw a SyntaxFault. */
  readonly prepare?: (literals: readonly unknown[]) => Run | undefined;
  /** Like `prepare`, for a function whose last argument names a shared list. */
  readonly bind?: (
    literals: readonly unknown[],
    lists: ListUses,
  ) => Pick<CelFunction, 'run' | 'list'>;
  /** The list that a call is bound to. Its entries change, so such a call is never run on load. */
  readonly list?: ListReference;
}

/** Gets arguments of the right types, none of them an error. */
type Run = (evaluation: EvaluationContext, args: readonly unknown[]) => unknown;

/** As types, `optional` and `ip` are written `optional<T>` and `IP`. */
const NAMESPACES = ['cel', 'ip', 'math', 'optional', 'sets'];

/** In a signature, `?` marks a parameter that may be left out, and `...` one that may be repeated. */
export function callable(signature: string, description: string): Callable {
  const [, prefix, name, list] = /^(?:(.+)\.)?(\w+)\((.*)\)$/.exec(signature)!;
  const isMethod = !!prefix && !NAMESPACES.includes(prefix);
  const written = [...(isMethod ? [prefix] : []), ...(list ? list.split(', ') : [])];
  return {
    signature,
    description,
    name: prefix && !isMethod ? `${prefix}.${name}` : name!,
    isMethod,
    parameters: written.map((one) =>
      one
        .replace(/<.*>|\?|\.\.\./g, '')
        .replace('number', 'int|uint|double')
        .split('|'),
    ),
    least: written.filter((one) => !one.endsWith('?')).length,
    most: list!.endsWith('...') ? Infinity : written.length,
  };
}

/**
 * `declaration` is the signature and then the result, as in `string.size() -> int`. A type has the name
 * that `typeName` gives its values. The result must depend on nothing but the arguments, since a call
 * whose arguments are all known is run on load.
 */
export function define<Args extends unknown[]>(
  declaration: string,
  description: string,
  run: (evaluation: EvaluationContext, ...args: Args) => unknown,
  prepare?: CelFunction['prepare'],
): CelFunction {
  const spread: Run = (evaluation, args) => run(evaluation, ...(args as Args));
  const [signature, result = 'any'] = declaration.split(' -> ');
  return { ...callable(signature!, description), result, run: spread, prepare };
}

/**
 * Lets the type checker find a bad literal, such as a zone, beside an argument that only a request
 * gives. It runs the function with the sample in that argument's position, so an error with the
 * sample must be one with any value, but for `OUT_OF_RANGE`. `undefined` leaves a position without one.
 */
export function withSamples(defined: CelFunction, ...samples: unknown[]): CelFunction {
  return { ...defined, samples };
}

/** The arguments as the function takes them, or undefined if one has a wrong type. */
export function argumentsFor(
  { parameters }: CelFunction,
  args: readonly unknown[],
): readonly unknown[] | undefined {
  let taken = args;
  for (let i = 0; i < args.length; i++) {
    const [arg, types] = [args[i], parameters[i] ?? parameters.at(-1)!];
    if (types[0] === 'any' || types.includes(typeName(arg))) continue;
    // JSON has no other whole numbers than doubles.
    if (!types.includes('int') || !isWhole(arg) || !isInt(BigInt(arg))) return undefined;
    taken = taken.with(i, BigInt(arg));
  }
  return taken;
}
