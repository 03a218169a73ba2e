/**
 * What a check means, as plain data. A test function can only be called, but a constraint can be
 * read: the index files rule sets by it, and the compiler picks faster code for it. It must agree
 * with its test on every value.
 */
export type Constraint = OneOf | Range;

/** True for these scalars, and false for every other value or a missing one. */
export interface OneOf {
  readonly kind: 'one-of';
  readonly values: readonly unknown[];
  /** True and false change places. */
  readonly negated?: boolean;
  /** A missing value is undecidable. */
  readonly needsValue?: boolean;
  /** Turns the value found into the one to look for. */
  readonly view?: (value: unknown) => unknown;
}

/** True for a number inside the bounds, false for one outside or for no value, else undecidable. */
export interface Range {
  readonly kind: 'range';
  readonly min: number;
  readonly max: number;
}

/**
 * A weaker promise than a constraint: the test tells values apart only by their type, by being missing,
 * empty or whole, by equality with one of these scalars, and by their order against these numbers. So
 * the analyser can try a few values in place of all.
 */
export interface Landmarks {
  readonly values: readonly unknown[];
  /** The test also takes a list of one scalar for that scalar. */
  readonly opensLists?: boolean;
}

export const NO_LANDMARKS: Landmarks = { values: [] };
