// A check is what a field condition asks of one value: a test function, the rule's own argument for
// it, and the words for a failure.

import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Truth } from '../../base/runtime/truth.js';
import type { Path } from '../paths/path.js';
import type { Condition } from './condition.js';
import type { Constraint, Landmarks } from './constraint.js';
import type { Hints, ReadingSite } from './hints.js';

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

interface CheckDetails {
  readonly describe: (failure: Failure) => string;
  /** A message that goes before the rule's own `message`, if it can be made. */
  readonly message?: ((inspection: Inspection) => string | undefined) | undefined;
  readonly explain?: (inspection: Inspection) => CheckPart;
  /** For a check that reads more than its value: a tree of simpler conditions with the same truth. */
  readonly outline?: Condition | undefined;
  /** For the compiler: a tree that is quicker to test. Where it is true or false, so is the check. */
  readonly standIn?: (() => Condition) | undefined;
  /** Where the test's `operand` is read. */
  readonly operandPath?: Path | undefined;
  /** The test's meaning as plain data, where it is simple enough to be written so. */
  readonly constraint?: Constraint | undefined;
  /** Needed only where there is no constraint to take them from. */
  readonly landmarks?: Landmarks | undefined;
  /** What the analyser may know about the test. */
  readonly hints?: () => Hints;
  /** For a test that reads the payload by itself: notes what it reads, and tells whether that includes its value. */
  readonly readings?: (site: ReadingSite) => boolean;
  /** For such a test too: the paths that it compares with one another. In them, `@` is its value. */
  readonly compares?: () => readonly (readonly Path[])[];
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
  return {
    test: test as Test<unknown>,
    argument,
    describe: details.describe,
    message: details.message,
    explain: details.explain,
    outline: details.outline,
    standIn: details.standIn,
    isQuick: details.isQuick,
    operandPath: details.operandPath,
    constraint: details.constraint,
    landmarks: details.landmarks,
    hints: details.hints,
    readings: details.readings,
    compares: details.compares,
    falseIfUnreadable: details.falseIfUnreadable,
  };
}
