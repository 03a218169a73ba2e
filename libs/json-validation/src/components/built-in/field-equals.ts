import { z } from 'zod';
import { check, type Check, type Failure } from '../../conditions/check.js';
import { interned, isContainer, scalarKey } from '../../json/json-value.js';
import { describeType, quote, show } from '../../json/quote.js';
import type { Path } from '../../paths/path.js';
import { equal, type Leeway } from '../../runtime/equality.js';
import type { EvaluationContext } from '../../runtime/evaluation-context.js';
import { not, type Truth } from '../../runtime/truth.js';
import { fieldComponent, flag, singlePath } from './built-in.js';

const fields = {
  value: z.unknown().describe('The value to compare with').optional(),
  valuePath: singlePath('Where the value to compare with is'),
  tolerance: z
    .number()
    .min(0)
    .describe('Numbers this far apart, at any depth, are equal')
    .optional(),
  ignoreCase: flag('Compare strings, at any depth, without regard to case'),
};

interface Expectation extends Leeway {
  readonly value?: unknown;
  readonly valuePath?: Path | undefined;
}

// The optimiser learns types for each function. JSON.parse keeps one copy of each short string, so
// a function that sees only those compares them by address.
const SHORT = 10;
const isShortText = (value: unknown, expected: unknown) =>
  typeof value === 'string' && value.length <= SHORT && value === expected;
const isText = (value: unknown, expected: unknown) =>
  typeof value === 'string' && value === expected;
const isScalar = (value: unknown, expected: unknown) =>
  (typeof value === 'bigint' ? scalarKey(value) : value) === expected;
const isNotText = (value: unknown, expected: unknown) => !isText(value, expected);
const isNotScalar = (value: unknown, expected: unknown) => !isScalar(value, expected);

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

function isNotEqual(
  value: unknown,
  expectation: Expectation,
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  return not(isEqual(value, expectation, evaluation, operand));
}

function equality(
  expectation: Expectation,
  negated: boolean,
  describe: (failure: Failure) => string,
): Check {
  const { value, valuePath, tolerance, ignoreCase } = expectation;
  if (valuePath || tolerance || ignoreCase || isContainer(value)) {
    return check(negated ? isNotEqual : isEqual, expectation, { describe, operandPath: valuePath });
  }
  const details = { describe, lookup: negated ? undefined : { values: [value] } };
  if (typeof value === 'string' && value.length <= SHORT && !negated)
    return check(isShortText, interned(value), details);
  if (typeof value === 'string')
    return check(negated ? isNotText : isText, interned(value), details);
  return check(negated ? isNotScalar : isScalar, value, details);
}

export const fieldEquals = fieldComponent({
  name: 'field-equals',
  description: 'The value is deeply equal to `value`, or to the value at `valuePath`',
  fields,
  either: ['value', 'valuePath'],
  check: (definition) =>
    equality(definition, false, ({ path, value, operand, but, secret }) => {
      const { value: expected, valuePath } = definition;
      if (valuePath)
        return `Value of ${path} must equal ${valuePath.text}${operand === undefined ? ', which is missing' : but}`;
      const alike =
        !secret &&
        value !== undefined &&
        typeof value !== typeof expected &&
        show(value) === show(expected);
      return `Value of ${path} must be ${quote(expected)}${but}${alike ? ` (${describeType(value)})` : ''}`;
    }),
});

export const fieldNotEquals = fieldComponent({
  name: 'field-not-equals',
  description: 'The value is missing, or differs from `value` or from the value at `valuePath`',
  fields,
  either: ['value', 'valuePath'],
  check: (definition) =>
    equality(definition, true, ({ path, secret }) => {
      if (definition.valuePath)
        return `Value of ${path} must not equal ${definition.valuePath.text}`;
      return secret
        ? `Value of ${path} is not allowed`
        : `Value of ${path} must not be ${quote(definition.value)}`;
    }),
});
