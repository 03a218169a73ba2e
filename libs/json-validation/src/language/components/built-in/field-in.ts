import { isList, isNothing, scalarText } from '../../../base/json/json-value.js';
import { describeType } from '../../../base/json/quote.js';
import type { Zod } from '../../../base/libraries/libraries.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { not, type Truth } from '../../../base/runtime/truth.js';
import {
  exactly,
  inAnyCase,
  membersOf,
  ValueList,
  type Expansion,
} from '../../../base/runtime/value-list.js';
import { check, type Check, type Failure } from '../../conditions/check.js';
import type { Path } from '../../paths/path.js';
import { anyCase, fieldComponent, literalEquality, singlePath } from './built-in.js';

const fields = (z: Zod) => ({
  values: z.array(z.unknown()).describe('The values to compare with').optional(),
  valuesPath: singlePath('Where the array of values is'),
  ignoreCase: anyCase(),
});

/** `list` is the rule's own list, or says how to read the one in the payload. */
function isIn(
  value: unknown,
  list: ValueList | Expansion,
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  if (value === undefined) return false;
  if (list instanceof ValueList) return list.has(value, evaluation);
  return isList(operand) ? membersOf(operand, evaluation, list).has(value, evaluation) : undefined;
}

const isNotIn: typeof isIn = (value, list, evaluation, operand) =>
  not(isIn(value, list, evaluation, operand));

function membership(
  {
    values,
    valuesPath,
    ignoreCase,
  }: { values?: unknown[]; valuesPath?: Path; ignoreCase?: boolean },
  negated: boolean,
  demand: (failure: Failure) => string,
): Check {
  const describe = (failure: Failure) => {
    if (!valuesPath || failure.value === undefined || isList(failure.operand))
      return demand(failure);
    return `${failure.path} cannot be checked: ${valuesPath.text} is ${isNothing(failure.operand) ? 'missing' : 'not an array'}`;
  };
  const list = values ? new ValueList(values, ignoreCase) : ignoreCase ? inAnyCase : exactly;
  return check(negated ? isNotIn : isIn, list, {
    describe,
    operandPath: valuesPath,
    hints: () => ({ operandField: 'valuesPath', operand: 'list' }),
    ...(values && literalEquality('values', values, negated, ignoreCase)),
  });
}

export const fieldIn = fieldComponent({
  name: 'field-in',
  description: 'The value equals one of `values`, or of the array at `valuesPath`',
  fields,
  either: ['values', 'valuesPath'],
  check: (definition) =>
    membership(definition, false, ({ path, value, but, hidden, expected }) => {
      const { values = [], valuesPath } = definition;
      const list = valuesPath?.text ?? expected(values) ?? 'the allowed values';
      const text = hidden ? undefined : scalarText(value);
      const alike =
        text !== undefined && values.slice(0, 100).some((one) => scalarText(one) === text);
      return `Value of ${path} must be one of ${list}${but}${alike ? ` (${describeType(value)})` : ''}`;
    }),
});

export const fieldNotIn = fieldComponent({
  name: 'field-not-in',
  description: 'The value is missing, or equals none of `values` or of the array at `valuesPath`',
  fields,
  either: ['values', 'valuesPath'],
  check: (definition) =>
    membership(definition, true, ({ path, quoted, hidden }) =>
      hidden ? `Value of ${path} is not allowed` : `Value of ${path} must not be ${quoted}`,
    ),
});
