import { z } from 'zod';
import { check } from '../../conditions/check.js';
import { isNothing } from '../../json/json-value.js';
import type { Truth } from '../../runtime/truth.js';
import { describeBounds, fieldComponent, toBounds } from './built-in.js';

function isInRange(value: unknown, min: number, _: unknown, max: unknown): Truth {
  if (typeof value !== 'number' || Number.isNaN(value)) return otherwise(value, min, max as number);
  return value >= min && value <= (max as number);
}

// Apart from the usual case, which is then small enough to be inlined wherever it is used.
function otherwise(value: unknown, min: number, max: number): Truth {
  if (typeof value === 'bigint') return value >= min && value <= max;
  return isNothing(value) ? false : undefined;
}

export const fieldRange = fieldComponent({
  name: 'field-range',
  description: 'The value is a number from `min` to `max`, both included',
  fields: {
    min: z.number().describe('The least value allowed').optional(),
    max: z.number().describe('The greatest value allowed').optional(),
  },
  bounded: true,
  check(definition) {
    const bounds = toBounds(definition);
    return check(isInRange, bounds.min, {
      operand: bounds.max,
      describe: ({ path, truth, but }) =>
        `Value of ${path} must be ${truth === undefined ? 'a number, ' : ''}${describeBounds(bounds)}${but}`,
    });
  },
});
