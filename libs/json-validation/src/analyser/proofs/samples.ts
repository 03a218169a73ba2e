// Tests with boundaries sort all possible values into a few classes. A sample of each stands for it.

import { isWhole } from '../../base/json/json-value.js';

/** The only scalars that a test compares a value with, for equality or, if they are numbers, for order. */
export interface Boundaries {
  readonly values: readonly unknown[];
  /** The test also takes a list of one scalar for that scalar. */
  readonly opensLists?: boolean;
}

export const FILLED_LIST = [null];
export const FILLED_OBJECT = { member: null };
const CONTAINERS = [[], FILLED_LIST, {}, FILLED_OBJECT];

export function samplesOf(all: readonly Boundaries[]): unknown[] {
  const scalars = new Set<unknown>([undefined, null, true, false, '']);
  const numbers = new Set([-Infinity, Infinity]);
  for (const { values } of all)
    for (const value of values)
      (typeof value === 'number' ? numbers : scalars).add(value as number);
  let other = 'other';
  for (let i = 0; scalars.has(other); i++) other = `other ${i}`;

  const samples = [...scalars, other];
  const sorted = [...numbers].sort((a, b) => a - b);
  for (let i = 1; i < sorted.length; i++)
    samples.push(...between(sorted[i - 1]!, sorted[i]!), sorted[i]);
  samples.push(-Infinity);
  const wrapped = all.some(({ opensLists }) => opensLists)
    ? samples.slice(2).map((value) => [value])
    : [];
  return [...samples, ...CONTAINERS, ...wrapped];
}

/** A whole number and a fraction, as far as there are any. */
function between(low: number, high: number): (number | bigint)[] {
  const isInside = (value: number | bigint | undefined) =>
    value !== undefined && value > low && value < high;
  const middle = low / 2 + high / 2;
  return [
    [0, nextWhole(low, 1), nextWhole(high, -1)].find(isInside),
    [0.5, low + 0.5, high - 0.5, middle, low / 2 + middle / 2, middle / 2 + high / 2].find(
      (value) => !isWhole(value) && isInside(value),
    ),
  ].filter((value) => value !== undefined);
}

/** A payload can hold a bigint where there is no double. */
function nextWhole(from: number, step: 1 | -1): number | bigint | undefined {
  if (!Number.isFinite(from)) return undefined;
  if (Math.abs(from) > Number.MAX_SAFE_INTEGER) return BigInt(from) + BigInt(step);
  return (step > 0 ? Math.floor(from) : Math.ceil(from)) + step;
}
