// What a check tells the analyser about itself. Hints are made only when they are asked for, and
// change no result.

import type { Route } from '../paths/route.js';

export type ValueType = 'string' | 'number' | 'boolean' | 'object' | 'array' | 'null';

/** What a test asks of one value. Whatever is left out is not known. */
export interface Hints {
  /** The field of the rule that holds the path. Default `jsonPath`. */
  readonly pathField?: string;
  /** The field that holds the operand, or its path. Default: the field that holds the path. */
  readonly operandField?: string;
  /** For a table's column: the field of the first cell that has each value. */
  readonly cells?: ReadonlyMap<unknown, string>;
  /** Where the operand starts in an expression. */
  readonly position?: number;
  /** It asks only that the value be there (true), or that it not be (false). */
  readonly presence?: boolean;
  /** It was told to let a missing value pass. */
  readonly optional?: boolean;
  /** It makes sense only for a value of these types. */
  readonly types?: readonly ValueType[];
  /** Asking for the type is all that it does. */
  readonly isTypeTest?: boolean;
  /** It holds for a value that equals one of these, or with `negated` for any other. */
  readonly equals?: readonly unknown[];
  readonly negated?: boolean;
  readonly ignoreCase?: boolean;
  /** It looks for an element that equals one of these. */
  readonly contains?: readonly unknown[];
  /** The list among which it looks for a value, as it is written. Undefined stands for a value that is worked out. */
  readonly listed?: readonly unknown[];
  /** It takes a list of one value for that value. */
  readonly opensLists?: boolean;
  /** What it orders the value against, as it stands and with no conversion. */
  readonly bounds?: readonly unknown[];
  /** How the value must stand to its one bound, such as `<=`. */
  readonly order?: string;
  readonly pattern?: string;
  /** The format that it asks of text, such as `email`. */
  readonly format?: string;
  readonly readsClock?: boolean;
  /** It measures the value's length. */
  readonly measures?: boolean;
  /** It accepts a code in upper and in lower case. */
  readonly takesEitherCase?: boolean;
  /**
   * The test tells values apart only by their type, by being missing, empty or whole, and by `equals`
   * and `bounds`. So the analyser can try a few values in place of all, and prove what it finds.
   */
  readonly isExhaustive?: boolean;
  /** What the value at the check's `operandPath` must be. */
  readonly operand?: 'same-type' | 'list' | 'text';
  /** How to compare numbers with this kind of test, such as "add `as: number`". */
  readonly forNumbers?: string;
  /** How to compare points in time with it. */
  readonly forDates?: string;
  /** How to ignore case with it. */
  readonly forAnyCase?: string;
}

/** How the truth of a test bears on the matchers or the rules around it. */
export interface Polarity {
  /** 1 if they want it true, -1 if they want it false, and 0 if that cannot be said. */
  readonly sign: number;
  /** Nothing else can make up for it, as another branch of an `any-of` could. */
  readonly isAlone: boolean;
}

export const NO_POLARITY: Polarity = { sign: 0, isAlone: false };

/** The polarity of the parts of a group. */
export function polarityWithin(
  kind: 'all' | 'any' | 'none',
  size: number,
  outer: Polarity,
): Polarity {
  const needsEach = size < 2 || (kind === 'any') === outer.sign < 0;
  return { sign: kind === 'none' ? -outer.sign : outer.sign, isAlone: outer.isAlone && needsEach };
}

/** One value that a condition reads. */
export interface ValueRead {
  readonly route: Route;
  readonly hints: Hints;
  readonly polarity: Polarity;
  /** The value that it is compared with. */
  readonly other?: Route;
  /** How this notation asks for the length of a list. Default: a path's `length()`. */
  readonly forLength?: string;
}

/** Where a check stands that reads the payload by itself. */
export interface ReadSite {
  readonly self: Route;
  readonly body: Route;
  readonly context: Route;
  readonly polarity: Polarity;
  readonly note: (read: ValueRead) => void;
}

/** The type of a literal, as a list for `Hints.types`. */
export function typesLike(value: unknown): readonly ValueType[] | undefined {
  const type = typeof value;
  return type === 'string' || type === 'number' || type === 'boolean' ? [type] : undefined;
}

/** For a test that orders a value against a literal, as it stands. */
export function orderHints(bound: unknown, forNumbers = 'remove the quotes'): Hints {
  return { bounds: [bound], types: typesLike(bound), forNumbers };
}
