import { isNothing, isNumber } from '../../../base/json/json-value.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check } from '../../conditions/check.js';
import type { Span } from '../../conditions/constraint.js';
import { describeBounds, fieldComponent, toBounds } from './built-in.js';

function isInRange(value: unknown, { min, max }: Span): Truth {
  if (isNumber(value)) return value >= min && value <= max;
  return isNothing(value) ? false : undefined;
}

export const fieldRange = fieldComponent({
  name: 'field-range',
  description: 'The value is a number from `min` to `max`, both included',
  fields: (z) => ({
    min: z.number().describe('The least value allowed').optional(),
    max: z.number().describe('The greatest value allowed').optional(),
  }),
  bounded: true,
  check(definition) {
    const bounds = toBounds(definition);
    return check(isInRange, bounds, {
      constraint: { kind: 'range', ...bounds },
      hints: () => ({ types: ['number'] }),
      describe: ({ path, truth, but }) =>
        `Value of ${path} must be ${truth === undefined ? 'a number, ' : ''}${describeBounds(bounds)}${but}`,
    });
  },
});
