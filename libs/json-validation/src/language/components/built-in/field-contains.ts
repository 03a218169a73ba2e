import { isContainer, isList, isNothing } from '../../../base/json/json-value.js';
import { CHARACTER, COST } from '../../../base/runtime/costs.js';
import { affordsFolding, equal, type Leeway } from '../../../base/runtime/equality.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { some, type Truth } from '../../../base/runtime/truth.js';
import { foldCase } from '../../../base/text/fold-case.js';
import { check } from '../../conditions/check.js';
import { AS_IT_IS, FOLDED } from '../../conditions/views.js';
import { anyCase, fieldComponent } from './built-in.js';

function contains(
  value: unknown,
  search: Leeway & { value: unknown },
  evaluation: EvaluationContext,
): Truth {
  const wanted = search.value;
  if (isList(value))
    return evaluation.spend(value.length, value.length * COST.element)
      ? some(value, (element) => equal(element, wanted, evaluation, search))
      : undefined;
  if (typeof value !== 'string' || typeof wanted !== 'string')
    return isNothing(value) ? false : undefined;
  if (
    search.ignoreCase
      ? !affordsFolding(value, evaluation) ||
        !evaluation.charge(wanted.length * (CHARACTER.convert + value.length * CHARACTER.search))
      : !evaluation.search(value, wanted)
  )
    return undefined;
  return search.ignoreCase ? foldCase(value).includes(foldCase(wanted)) : value.includes(wanted);
}

export const fieldContains = fieldComponent({
  name: 'field-contains',
  description: '`value` is an element of the array, or a part of the string',
  fields: (z) => ({
    value: z.unknown().describe('The element or text to find').nonoptional(),
    ignoreCase: anyCase(),
  }),
  check: ({ value, ignoreCase }) =>
    check(
      contains,
      { value, ignoreCase },
      {
        constraint: isContainer(value)
          ? undefined
          : {
              kind: 'has-element',
              values: [ignoreCase && typeof value === 'string' ? foldCase(value) : value],
              view: ignoreCase ? FOLDED : AS_IT_IS,
            },
        hints: () => ({
          operandField: 'value',
          types: typeof value === 'string' ? ['array', 'string'] : ['array'],
          contains: [value],
          ignoreCase,
        }),
        describe: ({ path, but, expected }) =>
          `Value of ${path} must contain ${expected(value) ?? 'the expected value'}${but}`,
      },
    ),
});
