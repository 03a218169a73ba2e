// A check is what a field condition asks of one value: a test function, the rule's own argument for
// it, and the words for a failure.

import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Truth } from '../../base/runtime/truth.js';
import type { Path } from '../paths/path.js';
import type { Condition } from './condition.js';
import type { Constraint } from './constraint.js';
import type { Hints, ReadSite } from './hints.js';
import type { TypeReport, TypeSite } from './type-faults.js';

/**
 * An operator's whole meaning: the interpreter and generated code both call it. `value` and
 * `operand` are undefined where they are missing.
 *
 * A test is a top-level function and keeps what varies in `argument`, so that rule sets that differ
 * only in their operands share one compiled function.
 */
export type Test<Argument> = (
  value: unknown,
  argument: Argument,
  evaluation: EvaluationContext,
  operand: unknown,
) => Truth;

/** What a message may say about a failed test. */
export interface Failure {
  readonly path: string;
  readonly value: unknown;
  readonly operand: unknown;
  /** What stands at the check's `keyPaths`. No message may quote these values. */
  readonly keys: readonly { readonly path: string; readonly value: unknown }[];
  readonly truth: false | undefined;
  /** The message must not reveal the value: it is secret, or comes from `$context`. */
  readonly hidden: boolean;
  /** Quotes what the value should have been. Undefined if the value is a password or the like. */
  readonly expected: (literal: unknown) => string | undefined;
  /** The value in backticks. Unlike `quote(value)`, it honours the `redact` option. */
  readonly quoted: string;
  /** ", but is `5`", ", but is missing", or nothing for a hidden value. */
  readonly but: string;
  /** Like `quoted`, for the operand. Undefined if that is hidden. */
  readonly quotedOperand: string | undefined;
  readonly inspect: () => Inspection;
}

/** A tested value, and the payload around it. */
export interface Subject {
  readonly value: unknown;
  readonly evaluation: EvaluationContext;
}

/** What a check needs to look at a payload again, in order to say more about it. */
export interface Inspection {
  readonly real: Subject;
  /** A copy in which every secret is replaced. */
  readonly masked: Subject;
  /** Whether a path, in which `@` is the tested value, leads to a secret or to a value that holds one. */
  readonly holdsSecret: (path: Path) => boolean;
}

/** One part of a check, in an explanation. */
export interface CheckPart {
  readonly id: string;
  readonly truth: Truth;
  readonly value?: unknown;
  readonly message?: string | undefined;
  readonly parts?: readonly CheckPart[];
}

/** An expression is translated for the compiler's code, or for the index and the analyser. */
export type Purpose = 'code' | 'reasoning';

/**
 * What a check adds if it reads the payload by itself, as CEL does. For each purpose it may have a tree
 * of simpler conditions. Where that is true or false, so is the check.
 */
interface Expression extends Record<Purpose, (() => Condition) | undefined> {
  /** A message that goes before the rule's own `message`, if it can be made. */
  readonly message: (inspection: Inspection) => string | undefined;
  readonly explain: (inspection: Inspection) => CheckPart;
  /** Notes what it reads, and tells whether that includes the tested value. */
  readonly reads: (site: ReadSite) => boolean;
  /** The names that lead to each part of the context that it may read. No names mean all of it. */
  readonly contextPaths: () => (readonly string[])[];
  /** Finds what is certain to go wrong with its types and its literals. */
  readonly checkTypes: (site: TypeSite) => TypeReport;
  /** The paths that it compares with one another. In them, `@` is the tested value. */
  readonly compares: () => readonly (readonly Path[])[];
}

interface CheckDetails {
  readonly describe: (failure: Failure) => string;
  /** Where the test's `operand` is read. */
  readonly operandPath?: Path | undefined;
  /** In its place: single values by which the test finds its row in a table. `operand` is their list. */
  readonly keyPaths?: readonly Path[] | undefined;
  /** The test's meaning as plain data, where it is simple enough to be written so. */
  readonly constraint?: Constraint | undefined;
  /** What the analyser may know about the test. */
  readonly hints?: () => Hints;
  readonly expression?: Expression;
  /**
   * The rule's fields that name shared lists, if the test reads any. No message may show those fields,
   * and nothing may be concluded from trying the test, since the entries change.
   */
  readonly listFields?: readonly string[] | undefined;
  /** The test takes a few nanoseconds, apart from what it pays for itself. */
  readonly isQuick?: boolean;
  /** A path that fails makes the condition false, where it would be undecidable. */
  readonly falseIfUnreadable?: boolean;
}

/** A test bound to its argument. */
export interface Check extends CheckDetails {
  readonly test: Test<unknown>;
  readonly argument: unknown;
}

export function check<Argument>(
  test: Test<Argument>,
  argument: Argument,
  details: CheckDetails,
): Check {
  // Every check has every member, so that the code that reads them meets one hidden class.
  const {
    describe,
    operandPath,
    keyPaths,
    constraint,
    hints,
    expression,
    listFields,
    isQuick,
    falseIfUnreadable,
  } = details;
  return {
    test: test as Test<unknown>,
    argument,
    describe,
    operandPath,
    keyPaths,
    constraint,
    hints,
    expression,
    listFields,
    isQuick,
    falseIfUnreadable,
  };
}

const NO_WORDS = () => '';

/** A check that is part of another, and so never has to word a failure. */
export function silentCheck<Argument>(
  test: Test<Argument>,
  argument: Argument,
  details?: Partial<CheckDetails>,
): Check {
  return check(test, argument, { ...details, describe: NO_WORDS });
}

export const IS_PRESENT = silentCheck((value) => value !== undefined, undefined, {
  isQuick: true,
  hints: () => ({ presence: true, isExhaustive: true }),
});
