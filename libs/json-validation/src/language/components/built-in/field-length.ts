import {
  codePointCount,
  isList,
  isNothing,
  isObject,
  keyCount,
} from '../../../base/json/json-value.js';
import { CHARACTER } from '../../../base/runtime/costs.js';
import { countKeys, type EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check } from '../../conditions/check.js';
import type { Span } from '../../conditions/constraint.js';
import { describeBounds, fieldComponent, toBounds } from './built-in.js';

function lengthOf(value: unknown): number | undefined {
  if (typeof value === 'string') return codePointCount(value);
  return isList(value) ? value.length : isObject(value) ? keyCount(value) : undefined;
}

function hasLength(value: unknown, { min, max }: Span, evaluation: EvaluationContext): Truth {
  if (isNothing(value)) return false;
  if (typeof value === 'string') {
    // A code point is one or two units, which often settles it without counting.
    if (value.length <= max && value.length >= 2 * min) return true;
    if (!evaluation.scan(value, CHARACTER.count)) return undefined;
  }
  const length = isObject(value) ? countKeys(value, evaluation) : lengthOf(value);
  return length === undefined ? undefined : length >= min && length <= max;
}

export const fieldLength = fieldComponent({
  name: 'field-length',
  description: 'A string has this many code points, an array elements, or an object keys',
  fields: (z) => ({
    min: z.int().min(0).describe('The least length allowed').optional(),
    max: z.int().min(0).describe('The greatest length allowed').optional(),
  }),
  bounded: true,
  check(definition) {
    const bounds = toBounds(definition);
    return check(hasLength, bounds, {
      isQuick: true,
      hints: () => ({ types: ['string', 'array', 'object'], measures: true }),
      describe({ path, value, hidden, but }) {
        const length = hidden ? undefined : lengthOf(value);
        if (length !== undefined)
          return `Length of ${path} must be ${describeBounds(bounds)}, but is ${length}`;
        return `Value of ${path} must have a length that is ${describeBounds(bounds)}${but}`;
      },
    });
  },
});
