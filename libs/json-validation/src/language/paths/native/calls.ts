// Calls of functions in native paths. They differ from Jayway's where Jayway would let a request slip:
// a value of the wrong type is not passed over, and money adds up exactly.

import {
  isContainer,
  isList,
  isNothing,
  isNumber,
  isObject,
  withoutDate,
} from '../../../base/json/json-value.js';
import { exactSum } from '../../../base/runtime/exact-sum.js';
import { cannotHold, follow, locate, obstructed, wrongType } from '../follow.js';
import { affordsCall, functionNamed, sourcesOf, WITHOUT_ARGUMENTS } from '../path-functions.js';
import type { Path, SingleStep } from '../path.js';
import { Unreadable, type Place } from '../place.js';
import type { Call } from './syntax.js';

/** A path in a function's brackets. */
interface PathArgument {
  /** Visits each match. */
  readonly matches: Path;
  /** Has one value: the match, or the array of all matches. */
  readonly gathered: Path;
}

type Argument = PathArgument | string | number;

export const AGGREGATES = ['sum', 'avg', 'min', 'max'];

/** `overMatches`: it follows a path that starts with `$..`. `onEachMatch`: it follows any many-valued step. */
export function callStep(
  { name, hasReceiver, text }: Call,
  args: readonly Argument[],
  { overMatches, onEachMatch }: { overMatches: boolean; onEachMatch: boolean },
): SingleStep {
  const key = { text };
  if (name === 'count') return countStep((args[0] as PathArgument).matches, key);
  const call = functionNamed(name, overMatches);
  return {
    kind: 'compute',
    compute(parent, evaluation, outer) {
      const receiver = hasReceiver ? withoutDate(parent.value) : null;
      if (receiver === undefined && name !== 'sum') return { value: undefined, parent, key };
      const element = onEachMatch ? parent : outer;
      const found = args.map((one) =>
        typeof one === 'object' ? locate(one.gathered, element, evaluation) : one,
      );
      const values = found
        .map((one) => (typeof one === 'object' ? withoutDate(one.value) : one))
        .filter((value) => value !== undefined);
      const place = (value: unknown) => ({ value, parent, key, sources: sourcesOf(parent, found) });

      const unreadable = values.find((value) => value instanceof Unreadable);
      if (unreadable) return place(unreadable);
      if (!affordsCall(call, receiver, values, evaluation)) return place(obstructed(evaluation));
      if (!AGGREGATES.includes(name))
        return place(refuseReceiver(name, receiver) ?? call(receiver, values));

      const parts = [isList(receiver) ? receiver : [], ...values]
        .flat()
        .filter((part) => !isNothing(part));
      if (!parts.every(isNumber))
        return place(
          wrongType(
            name,
            parts.find((part) => !isNumber(part)),
          ),
        );
      // A sender must not be able to leave numbers out by sending something else in place of their list.
      const places = found.filter((one) => typeof one === 'object');
      const isArgument = places.some(({ key }) => key === parent.key);
      const fits = isList(receiver) || (args.length > 0 && (isObject(receiver) || isArgument));
      const wrong =
        (fits ? undefined : receiver) ??
        [parent, ...places].map(wrongParent).find((value) => value !== undefined);
      if (wrong !== undefined) return place(wrongType(name, wrong));
      if (parts.length === 0) return place(name === 'sum' ? 0 : call([], []));
      if (name === 'min' || name === 'max') return place(call(parts, []));
      return place(
        exactSum(parts, evaluation, name === 'avg' ? parts.length : 1) ?? obstructed(evaluation),
      );
    },
  };
}

function countStep(path: Path, key: Place['key']): SingleStep {
  return {
    kind: 'compute',
    compute(parent, evaluation, element) {
      let value: unknown = 0;
      follow(path, element, evaluation, (match) => {
        if (match.value instanceof Unreadable) value = match.value;
        else if (match.value !== undefined) value = (value as number) + 1;
        return value instanceof Unreadable;
      });
      return { value, parent, key };
    },
  };
}

function refuseReceiver(name: string, receiver: unknown): Unreadable | undefined {
  if (receiver === null || !WITHOUT_ARGUMENTS.includes(name)) return undefined;
  const fits = name === 'first' || name === 'last' ? isList(receiver) : isContainer(receiver);
  return fits ? undefined : wrongType(name, receiver);
}

/** The wrong value because of which a place is missing. */
function wrongParent(place: Place): unknown {
  let at = place;
  while (at.value === undefined && at.parent && at.parent.value === undefined) at = at.parent;
  if (at.value !== undefined || !at.parent || typeof at.key === 'object') return undefined;
  const value = withoutDate(at.parent.value);
  return cannotHold(value, typeof at.key === 'string' ? 'name' : 'index') ? value : undefined;
}
