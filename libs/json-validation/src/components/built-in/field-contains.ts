import { check } from '../../conditions/check.js';
import { isList, isNothing } from '../../json/json-value.js';
import { quote } from '../../json/quote.js';
import { equal } from '../../runtime/equality.js';
import type { EvaluationContext } from '../../runtime/evaluation-context.js';
import { some, type Truth } from '../../runtime/truth.js';
import { fieldComponent } from './built-in.js';

function contains(value: unknown, wanted: unknown, evaluation: EvaluationContext): Truth {
  if (isList(value))
    return evaluation.spend(value.length)
      ? some(value, (element) => equal(element, wanted, evaluation))
      : undefined;
  if (typeof value === 'string' && typeof wanted === 'string')
    return evaluation.scan(value) ? value.includes(wanted) : undefined;
  return isNothing(value) ? false : undefined;
}

export const fieldContains = fieldComponent({
  name: 'field-contains',
  description: '`value` is an element of the array, or a part of the string',
  fields: (z) => ({ value: z.unknown().describe('The element or text to find').nonoptional() }),
  check: ({ value }) =>
    check(contains, value, {
      describe: ({ path, but }) => `Value of ${path} must contain ${quote(value)}${but}`,
    }),
});
