import { describeType, quote, show } from '../../../base/json/quote.js';
import type { Zod } from '../../../base/libraries/libraries.js';
import { equal, type Leeway } from '../../../base/runtime/equality.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { not, type Truth } from '../../../base/runtime/truth.js';
import { check, type Check, type Failure } from '../../conditions/check.js';
import { typesLike } from '../../conditions/hints.js';
import type { Path } from '../../paths/path.js';
import { anyCase, fieldComponent, literalEquality, singlePath } from './built-in.js';

const fields = (z: Zod) => ({
  value: z.unknown().describe('The value to compare with').optional(),
  valuePath: singlePath('Where the value to compare with is'),
  tolerance: z
    .number()
    .min(0)
    .describe('Numbers this far apart, at any depth, are equal')
    .optional(),
  ignoreCase: anyCase(),
});

interface Expectation extends Leeway {
  readonly value?: unknown;
  readonly valuePath?: Path | undefined;
}

function isEqual(
  value: unknown,
  expectation: Expectation,
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  return (
    value !== undefined &&
    equal(value, expectation.valuePath ? operand : expectation.value, evaluation, expectation)
  );
}

const isNotEqual: typeof isEqual = (value, expectation, evaluation, operand) =>
  not(isEqual(value, expectation, evaluation, operand));

function equality(
  expectation: Expectation,
  negated: boolean,
  describe: (failure: Failure) => string,
): Check {
  const { value, valuePath, tolerance, ignoreCase } = expectation;
  return check(negated ? isNotEqual : isEqual, expectation, {
    describe,
    operandPath: valuePath,
    hints: () =>
      valuePath
        ? { operandField: 'valuePath', operand: 'same-type' }
        : { operandField: 'value', types: typesLike(value), negated, ignoreCase },
    ...(!valuePath && !tolerance && literalEquality('value', [value], negated, ignoreCase)),
  });
}

export const fieldEquals = fieldComponent({
  name: 'field-equals',
  description: 'The value is deeply equal to `value`, or to the value at `valuePath`',
  fields,
  either: ['value', 'valuePath'],
  check: (definition) =>
    equality(definition, false, ({ path, value, operand, but, hidden, expected }) => {
      const { value: literal, valuePath } = definition;
      if (valuePath)
        return `Value of ${path} must equal ${valuePath.text}${operand === undefined ? ', which is missing' : but}`;

      const alike =
        !hidden &&
        value !== undefined &&
        typeof value !== typeof literal &&
        show(value) === show(literal);
      return `Value of ${path} must be ${expected(literal) ?? 'the expected one'}${but}${alike ? ` (${describeType(value)})` : ''}`;
    }),
});

export const fieldNotEquals = fieldComponent({
  name: 'field-not-equals',
  description: 'The value is missing, or differs from `value` or from the value at `valuePath`',
  fields,
  either: ['value', 'valuePath'],
  check: (definition) =>
    equality(definition, true, ({ path, hidden }) => {
      if (definition.valuePath)
        return `Value of ${path} must not equal ${definition.valuePath.text}`;
      return hidden
        ? `Value of ${path} is not allowed`
        : `Value of ${path} must not be ${quote(definition.value)}`;
    }),
});
