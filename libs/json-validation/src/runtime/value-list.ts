import { isContainer, scalarKey } from '../json/json-value.js';
import { equal, fingerprint } from './equality.js';
import type { Walk } from './evaluation-context.js';
import { some, type Truth } from './truth.js';

/** Membership by value. */
export interface Members {
  has(value: unknown, walk: Walk): Truth;
}

/** A list that a rule holds. */
export class ValueList implements Members {
  readonly scalars = new Set<unknown>();
  readonly containers: unknown[] = [];

  constructor(values: readonly unknown[]) {
    for (const value of values) {
      if (isContainer(value)) this.containers.push(value);
      else if (value !== undefined) this.scalars.add(scalarKey(value));
    }
  }

  has(value: unknown, walk: Walk): Truth {
    if (!isContainer(value)) return this.scalars.has(scalarKey(value));
    if (this.containers.length === 0) return false;
    if (!walk.spend(this.containers.length)) return undefined;
    return some(this.containers, (other) => equal(value, other, walk));
  }
}

/** Gives the values that count as equal to one member of a list. */
export type Expansion = (member: unknown) => unknown[];

export const exactly: Expansion = (member) => [member];

/** A list found in the payload. It is prepared once, however many values are looked up in it. */
export function membersOf(
  values: readonly unknown[],
  walk: Walk,
  expand: Expansion = exactly,
): Members {
  const prepared = walk.once(expand, () => new Map<unknown, Members>());
  let members = prepared.get(values);
  if (!members) prepared.set(values, (members = prepare(values, walk, expand)));
  return members;
}

function prepare(values: readonly unknown[], walk: Walk, expand: Expansion): Members {
  // Undefined stands for the members that a limit hides.
  const prints = new Set(
    walk.spend(values.length)
      ? values.flatMap(expand).map((value) => fingerprint(value, walk))
      : [undefined],
  );
  const { obstacle } = walk;
  return {
    has(value) {
      const print = fingerprint(value, walk);
      if (print === undefined || prints.has(print))
        return print === undefined ? undefined : value !== undefined;
      if (!prints.has(undefined)) return false;
      walk.obstacle = obstacle;
      return undefined;
    },
  };
}
