// Looks values up in a list without comparing them with every member.

import { isContainer, scalarKey } from '../json/json-value.js';
import { foldCase } from '../text/fold-case.js';
import { affordsFolding, equal, fingerprint } from './equality.js';
import type { EvaluationContext } from './evaluation-context.js';
import { some, type Truth } from './truth.js';

/** Membership by value. */
export interface Members {
  has(value: unknown, evaluation: EvaluationContext): Truth;
}

/** A list that a rule holds. */
export class ValueList implements Members {
  readonly scalars = new Set<unknown>();
  readonly containers: unknown[] = [];

  constructor(
    values: readonly unknown[],
    private readonly ignoreCase = false,
  ) {
    for (const value of values) {
      if (isContainer(value)) this.containers.push(value);
      else if (value !== undefined) this.scalars.add(this.keyOf(value));
    }
  }

  has(value: unknown, evaluation: EvaluationContext): Truth {
    const { ignoreCase } = this;
    if (ignoreCase && typeof value === 'string' && !affordsFolding(value, evaluation))
      return undefined;
    if (!isContainer(value)) return this.scalars.has(this.keyOf(value));
    if (this.containers.length === 0) return false;
    if (!evaluation.spend(this.containers.length)) return undefined;
    return some(this.containers, (other) => equal(value, other, evaluation, { ignoreCase }));
  }

  private keyOf(scalar: unknown): unknown {
    return this.ignoreCase && typeof scalar === 'string' ? foldCase(scalar) : scalarKey(scalar);
  }
}

/** Gives the values that count as equal to one member of a list. */
export type Expansion = (member: unknown) => unknown[];

export const exactly: Expansion = (member) => [member];

/** Like `exactly`, but a list that is prepared with it ignores the case of letters. */
export const inAnyCase: Expansion = (member) => [member];

/** A list found in the payload. It is prepared once, however many values are looked up in it. */
export function membersOf(
  values: readonly unknown[],
  evaluation: EvaluationContext,
  expand: Expansion = exactly,
): Members {
  const prepared = evaluation.once(expand, () => new Map<unknown, Members>());
  let members = prepared.get(values);
  if (!members) prepared.set(values, (members = prepare(values, evaluation, expand)));
  return members;
}

function prepare(
  values: readonly unknown[],
  evaluation: EvaluationContext,
  expand: Expansion,
): Members {
  const printOf = (value: unknown) => fingerprint(value, evaluation, expand === inAnyCase);
  // Undefined stands for the members that a limit hides.
  const prints = new Set(
    evaluation.spend(values.length) ? values.flatMap(expand).map(printOf) : [undefined],
  );
  const { obstacle } = evaluation;
  return {
    has(value) {
      const print = printOf(value);
      if (print === undefined || prints.has(print))
        return print === undefined ? undefined : value !== undefined;
      if (!prints.has(undefined)) return false;
      evaluation.obstacle = obstacle;
      return undefined;
    },
  };
}
