// A view turns a value of the payload into the one that a constraint speaks of: its folded text, say,
// or its instant. Checks that share a view treat missing values and wrong types alike.

import { parseExactNumber } from '../../base/json/decimal-text.js';
import { parseInstant } from '../../base/json/instant.js';
import { isNothing, isNumber, scalarKey } from '../../base/json/json-value.js';
import { COST } from '../../base/runtime/costs.js';
import { affordsFolding } from '../../base/runtime/equality.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { foldCase } from '../../base/text/fold-case.js';

/** The view cannot tell: the value has the wrong type, or a limit is met. Only the test can say more. */
export const UNKNOWN = Symbol('unknown');

/** Gives undefined for a value that makes the test false whatever its operands. It pays for its work. */
export type View<Seen = unknown> = (
  value: unknown,
  evaluation: EvaluationContext,
) => Seen | undefined | typeof UNKNOWN;

/** Work on a shorter text costs about as much as counting it. */
const SHORT_TEXT = 64;

export const AS_IT_IS: View = (value) => value;

export const FOLDED: View = (value, evaluation) => {
  if (typeof value !== 'string') return value;
  return value.length < SHORT_TEXT || affordsFolding(value, evaluation) ? foldCase(value) : UNKNOWN;
};

/** Text, where anything else is undecidable, unless it is null or missing. */
export const TEXT: View<string> = (value) =>
  typeof value === 'string' ? value : isNothing(value) ? undefined : UNKNOWN;

/** A number, where anything else is undecidable. No double can stand for a very large bigint. */
export const REQUIRED_NUMBER: View<number> = (value) => {
  const number = scalarKey(value);
  return typeof number === 'number' && !Number.isNaN(number) ? number : UNKNOWN;
};

/** The same, but null and a missing value are false. */
export const NUMBER: View<number> = (value, evaluation) =>
  isNothing(value) ? undefined : REQUIRED_NUMBER(value, evaluation);

/** A number, where anything else is false. */
export const NUMBER_IF_ANY: View<number> = (value, evaluation) =>
  isNumber(value) ? REQUIRED_NUMBER(value, evaluation) : undefined;

/** Seconds since 1970. Rounding can make two instants equal, but never swaps them. */
export function roundedInstant(value: unknown): number | undefined {
  const instant = parseInstant(value);
  return instant && instant.seconds + instant.fraction;
}

/** The double nearest to a number or decimal text, which keeps their order in the same way. */
export function roundedDecimal(value: unknown): number | undefined {
  return parseExactNumber(value) && Number(value);
}

function parsing(parse: (value: unknown) => number | undefined): View<number> {
  return (value, evaluation) => {
    if (isNothing(value)) return undefined;
    if (!evaluation.charge(COST.parse) || (typeof value === 'string' && !evaluation.scan(value)))
      return UNKNOWN;
    return parse(value) ?? UNKNOWN;
  };
}

export const INSTANT = parsing(roundedInstant);
export const DECIMAL = parsing(roundedDecimal);
