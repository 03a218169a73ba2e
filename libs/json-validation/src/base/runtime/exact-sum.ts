import { isLong, sum } from '../json/decimal.js';
import { COST } from './costs.js';
import type { EvaluationContext } from './evaluation-context.js';

/** An exact sum, or with a `divisor` an average, that counts its work. Undefined at the limit. */
export function exactSum(
  numbers: readonly (number | bigint)[],
  evaluation: EvaluationContext,
  divisor = 1,
): number | undefined {
  let isShort = true;
  for (let i = 0; i < numbers.length && isShort; i++) isShort = !isLong(Number(numbers[i]));
  return evaluation.charge(
    isShort
      ? numbers.length * COST.shortNumberInSum
      : numbers.length * COST.longNumberInSum + COST.longSum,
  )
    ? sum(numbers, divisor)
    : undefined;
}
