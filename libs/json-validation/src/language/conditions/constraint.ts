import type { Order } from '../../base/json/json-value.js';
import type { View } from './views.js';

/**
 * What a check means, as plain data. A test function can only be called, but a constraint can be
 * read: the index files rule sets by it, and the compiler picks faster code for it. It must agree
 * with its test on every value. One with a `view` says nothing of the values that its view leaves
 * unknown, and only the index reads it.
 */
export type Constraint = OneOf | Range | HasElement | Interval | Prefix;

/** True for these scalars, and false for every other value or a missing one. */
export type OneOf = Scalars & ({ readonly view?: undefined } | { readonly view: View });

interface Scalars {
  readonly kind: 'one-of';
  readonly values: readonly unknown[];
  /** True and false change places. */
  readonly negated?: boolean;
  /** A missing value is undecidable. */
  readonly needsValue?: boolean;
}

/** True for a number inside the bounds, false for one outside or for no value, else undecidable. */
interface Range extends Span {
  readonly kind: 'range';
}

/** True for an array with one of these scalars in it, and false for any other array or for no value. */
interface HasElement {
  readonly kind: 'has-element';
  readonly values: readonly unknown[];
  /** For each element. */
  readonly view: View;
}

/** Both ends are included. */
export interface Span {
  readonly min: number;
  readonly max: number;
}

/** False for a number outside the span, and true for one inside. */
export interface Interval extends Span {
  readonly kind: 'interval';
  readonly view: View<number>;
  /** The view rounds, so a number at either end may be false too. */
  readonly loose?: boolean;
}

/** False for text that has none of the prefixes, and true for text that has one. */
export interface Prefix {
  readonly kind: 'prefix';
  readonly view: View<string>;
  /** Worked out on demand, since only matchers need them. Undefined if the text may start anyhow. */
  readonly starts: () => { prefixes: readonly string[]; loose?: boolean } | undefined;
}

/** The doubles that stand in this order to a bound. */
export function spanOf(order: Order, bound: number): Span {
  if (order[0] === '>') return { min: order === '>' ? nextAbove(bound) : bound, max: Infinity };
  return { min: -Infinity, max: order === '<' ? -nextAbove(-bound) : bound };
}

const double = new Float64Array(1);
const bits = new BigInt64Array(double.buffer);

function nextAbove(number: number): number {
  if (number === 0) return Number.MIN_VALUE;
  if (number === Infinity) return number;
  double[0] = number;
  bits[0]! += number > 0 ? 1n : -1n;
  return double[0];
}
