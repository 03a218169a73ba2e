import { check, type Check, type Failure } from '../../conditions/check.js';
import { isContainer, isList, isNothing } from '../../json/json-value.js';
import { quote } from '../../json/quote.js';
import type { Zod } from '../../libraries/libraries.js';
import type { Path } from '../../paths/path.js';
import type { EvaluationContext } from '../../runtime/evaluation-context.js';
import { not, type Truth } from '../../runtime/truth.js';
import { membersOf, ValueList } from '../../runtime/value-list.js';
import { fieldComponent, singlePath } from './built-in.js';

const fields = (z: Zod) => ({
  values: z.array(z.unknown()).describe('The values to compare with').optional(),
  valuesPath: singlePath('Where the array of values is'),
});

function isIn(
  value: unknown,
  list: ValueList | undefined,
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  if (value === undefined) return false;
  if (list) return list.has(value, evaluation);
  return isList(operand) ? membersOf(operand, evaluation).has(value, evaluation) : undefined;
}

const isNotIn: typeof isIn = (value, list, evaluation, operand) =>
  not(isIn(value, list, evaluation, operand));

function membership(
  { values, valuesPath }: { values?: unknown[]; valuesPath?: Path },
  negated: boolean,
  demand: (failure: Failure) => string,
): Check {
  const describe = (failure: Failure) => {
    if (!valuesPath || isList(failure.operand)) return demand(failure);
    return `${failure.path} cannot be checked: ${valuesPath.text} is ${isNothing(failure.operand) ? 'missing' : 'not an array'}`;
  };
  const list = values && new ValueList(values);
  const isPlain = values && !values.some(isContainer);
  return check(negated ? isNotIn : isIn, list, {
    describe,
    operandPath: valuesPath,
    constraint: isPlain ? { kind: 'one-of', values, negated } : undefined,
  });
}

export const fieldIn = fieldComponent({
  name: 'field-in',
  description: 'The value equals one of `values`, or of the array at `valuesPath`',
  fields,
  either: ['values', 'valuesPath'],
  check: (definition) =>
    membership(
      definition,
      false,
      ({ path, but }) =>
        `Value of ${path} must be one of ${definition.valuesPath?.text ?? quote(definition.values)}${but}`,
    ),
});

export const fieldNotIn = fieldComponent({
  name: 'field-not-in',
  description: 'The value is missing, or equals none of `values` or of the array at `valuesPath`',
  fields,
  either: ['values', 'valuesPath'],
  check: (definition) =>
    membership(definition, true, ({ path, value, secret }) =>
      secret ? `Value of ${path} is not allowed` : `Value of ${path} must not be ${quote(value)}`,
    ),
});
