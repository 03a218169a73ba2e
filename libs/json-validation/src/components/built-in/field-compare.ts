import { check } from '../../conditions/check.js';
import { parseInstant } from '../../json/instant.js';
import { compare, isNothing, ORDERS, type Order } from '../../json/json-value.js';
import { quote } from '../../json/quote.js';
import type { EvaluationContext } from '../../runtime/evaluation-context.js';
import type { Truth } from '../../runtime/truth.js';
import { fieldComponent, singlePath } from './built-in.js';

interface Comparison {
  readonly accepts: (order: number) => boolean;
  readonly order: (left: unknown, right: unknown) => number | undefined;
  readonly literal: unknown;
}

const WORDS: Record<Order, [plain: string, date: string]> = {
  '<': ['less than', 'a date before'],
  '<=': ['at most', 'a date no later than'],
  '>': ['greater than', 'a date after'],
  '>=': ['at least', 'a date no earlier than'],
};

function compareDates(left: unknown, right: unknown): number | undefined {
  const [first, second] = [parseInstant(left), parseInstant(right)];
  return first && second && (first.seconds - second.seconds || first.fraction - second.fraction);
}

function isInOrder(
  value: unknown,
  comparison: Comparison,
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  const other = comparison.literal ?? operand;
  if (isNothing(value) || isNothing(other)) return false;
  if (
    typeof value === 'string' &&
    typeof other === 'string' &&
    !(evaluation.scan(value) && evaluation.scan(other))
  )
    return undefined;
  const order = comparison.order(value, other);
  return order === undefined ? undefined : comparison.accepts(order);
}

export const fieldCompare = fieldComponent({
  name: 'field-compare',
  description: 'Two numbers, two strings or two dates are in this order',
  fields: (z) => ({
    operator: z.enum(['<', '<=', '>', '>=']).describe('The order of the value and its operand'),
    value: z
      .union([z.number(), z.string()], 'must be a number or a string')
      .describe('The operand')
      .optional(),
    valuePath: singlePath('Where the operand is'),
    as: z.literal('date').describe('Compare dates or RFC 3339 date-times as instants').optional(),
  }),
  either: ['value', 'valuePath'],
  check({ operator, value, valuePath, as }, { issues }) {
    if (as && !valuePath && !parseInstant(value))
      return issues.at('value').add('must be a real YYYY-MM-DD date or RFC 3339 date-time');
    const demand = `${WORDS[operator][as ? 1 : 0]} ${valuePath?.text ?? quote(value)}`;
    return check(
      isInOrder,
      { accepts: ORDERS[operator], order: as ? compareDates : compare, literal: value },
      {
        operandPath: valuePath,
        describe: ({ path, operand, but }) =>
          `Value of ${path} must be ${demand}${valuePath && isNothing(operand) ? ', which is missing' : but}`,
      },
    );
  },
});
