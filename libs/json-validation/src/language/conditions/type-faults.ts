// What the type checker of an expression is told about the request, and what it tells the analyser.

import type { Truth } from '../../base/runtime/truth.js';
import type { Route } from '../paths/route.js';
import type { ReadSite, ValueType } from './hints.js';

export interface TypeSite extends Pick<ReadSite, 'self' | 'body' | 'context'> {
  /** The types that the shape allows there. None if it has no such value. */
  readonly typesAt: (route: Route) => readonly ValueType[];
  /** A number there was parsed from JSON, and so is no `bigint`. */
  readonly isParsed: (route: Route) => boolean;
}

/** What stands around a test: a group of that many tests, or a `guard` that not every request gets past. */
export type Enclosure = readonly [kind: 'all' | 'any' | 'none', size: number] | 'guard';

/** A test whose result is known, unless it is an error. */
export interface FixedTest {
  readonly truth: Truth;
  /** The outermost first. */
  readonly within: readonly Enclosure[];
}

/** A part of an expression. */
export interface Spot {
  /** The field of the rule that holds the expression. */
  readonly field: string;
  readonly position: number;
  readonly text: string;
  /** The test that the fault settles, if there is one and its bearing on the result is known. */
  test?: FixedTest | undefined;
}

export interface TypeFault extends Spot {
  readonly code: 'cel-error' | 'type-mismatch' | 'lost-digits';
  /** Follows the part's text. */
  readonly reason: string;
  readonly advice: string;
  /** What the part comes to, where that is known: an error, or else a truth that only an error prevents. */
  readonly result: 'error' | boolean | undefined;
  /** It holds for a shape's values, but a rule may be meant to guard against others. */
  readonly onlyIfDemanded?: boolean;
}

/** A comparison of a value of the request with literals. Its `test` holds if it equals none of them. */
export interface Comparison extends Spot {
  readonly route: Route;
  readonly values: readonly unknown[];
  readonly negated: boolean;
}

export interface TypeReport {
  readonly faults: TypeFault[];
  readonly comparisons: Comparison[];
}
