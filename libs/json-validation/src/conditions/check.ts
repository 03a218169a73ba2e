// A check is what a field condition asks of one value: a test function, the rule's own argument for
// it, and the words for a failure.

import type { Path } from '../paths/path.js';
import type { EvaluationContext } from '../runtime/evaluation-context.js';
import type { Truth } from '../runtime/truth.js';
import type { Constraint } from './constraint.js';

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
  /** It is a password or the like, so the message must not reveal what it should have been, either. */
  readonly secret: boolean;
  /** The value in backticks. Unlike `quote(value)`, it honours the `redact` option. */
  readonly quoted: string;
  /** ", but is `5`", ", but is missing", or nothing for a hidden value. */
  readonly but: string;
  /** Like `quoted`, for the operand. Undefined if that is hidden. */
  readonly quotedOperand: string | undefined;
}

interface CheckDetails {
  readonly describe: (failure: Failure) => string;
  /** Where the test's `operand` is read. */
  readonly operandPath?: Path | undefined;
  /** The test's meaning as plain data, where it is simple enough to be written so. */
  readonly constraint?: Constraint | undefined;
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
    operandPath: details.operandPath,
    constraint: details.constraint,
    falseIfUnreadable: details.falseIfUnreadable,
  };
}
