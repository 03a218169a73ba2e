import { isLong, sum } from '../json/decimal.js';
import type { EvaluationContext } from './evaluation-context.js';

/** What one long number adds to the cost of a sum. */
const LONG_VISITS = 16;

/** An exact sum, or with a `divisor` an average, that counts its work. Undefined at the limit. */
export function exactSum(
  numbers: readonly (number | bigint)[],
  evaluation: EvaluationContext,
  divisor = 1,
): number | undefined {
  let isShort = true;
  for (let i = 0; i < numbers.length && isShort; i++) isShort = !isLong(Number(numbers[i]));
  return evaluation.charge(isShort ? numbers.length * 4 : numbers.length * LONG_VISITS + 2000)
    ? sum(numbers, divisor)
    : undefined;
}
