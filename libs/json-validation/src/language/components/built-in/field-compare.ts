import { compareExactNumbers, parseExactNumber } from '../../../base/json/decimal-text.js';
import { parseInstant } from '../../../base/json/instant.js';
import { compare, isNothing, ORDERS, type Order } from '../../../base/json/json-value.js';
import { describeType, quote, show } from '../../../base/json/quote.js';
import { COST } from '../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check, type Failure } from '../../conditions/check.js';
import { spanOf, type Interval } from '../../conditions/constraint.js';
import { typesLike } from '../../conditions/hints.js';
import {
  DECIMAL,
  INSTANT,
  NUMBER,
  roundedDecimal,
  roundedInstant,
} from '../../conditions/views.js';
import { fieldComponent, singlePath } from './built-in.js';

interface Comparison {
  readonly accepts: (order: number) => boolean;
  readonly order: (left: unknown, right: unknown) => number | undefined;
  readonly cost: number;
  readonly literal: unknown;
}

const WORDS: Record<Order, [plain: string, date: string]> = {
  '<': ['less than', 'a date before'],
  '<=': ['at most', 'a date no later than'],
  '>': ['greater than', 'a date after'],
  '>=': ['at least', 'a date no earlier than'],
};

/** One way to read both sides of a comparison. */
interface Ordering {
  /** Undefined unless both sides can be read this way. */
  readonly order: Comparison['order'];
  /** What each side must be. */
  readonly noun: string;
}

function ordering<T>(
  noun: string,
  parse: (value: unknown) => T | undefined,
  order: (left: T, right: T) => number,
): Ordering {
  return {
    noun,
    order(left, right) {
      const [first, second] = [parse(left), parse(right)];
      return first && second && order(first, second);
    },
  };
}

const PLAIN: Ordering = { noun: 'a number or a string', order: compare };
const ORDERINGS = {
  date: ordering(
    'a real YYYY-MM-DD date or RFC 3339 date-time',
    parseInstant,
    (left, right) => left.seconds - right.seconds || left.fraction - right.fraction,
  ),
  number: ordering('a number or decimal text', parseExactNumber, compareExactNumbers),
};

function isInOrder(
  value: unknown,
  comparison: Comparison,
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  const other = comparison.literal ?? operand;
  if (isNothing(value) || isNothing(other)) return false;
  if (typeof value === 'string' && !evaluation.scan(value)) return undefined;
  if (typeof other === 'string' && !evaluation.scan(other)) return undefined;
  if (!evaluation.charge(comparison.cost)) return undefined;
  const order = comparison.order(value, other);
  return order === undefined ? undefined : comparison.accepts(order);
}

function intervalOf(
  operator: Order,
  literal: unknown,
  as?: 'date' | 'number',
): Interval | undefined {
  if (!as)
    return typeof literal === 'number'
      ? { kind: 'interval', view: NUMBER, ...spanOf(operator, literal) }
      : undefined;
  const [view, bound] =
    as === 'date' ? [INSTANT, roundedInstant(literal)] : [DECIMAL, roundedDecimal(literal)];
  // A value just beyond the bound can round to it, so the bound itself is always let in.
  const span = spanOf(operator[0] === '<' ? '<=' : '>=', bound!);
  return { kind: 'interval', view, ...span, loose: true };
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
    as: z
      .enum(['date', 'number'])
      .describe(
        '`date`: compare dates or RFC 3339 date-times as instants. `number`: compare numbers and decimal text exactly',
      )
      .optional(),
  }),
  either: ['value', 'valuePath'],
  check({ operator, value: literal, valuePath, as }, { issues }) {
    const { order, noun } = as ? ORDERINGS[as] : PLAIN;
    const canRead = (side: unknown) => order(side, side) !== undefined;
    if (!valuePath && !canRead(literal)) return issues.at('value').add(`must be ${noun}`);
    const demand = `${WORDS[operator][as === 'date' ? 1 : 0]} ${valuePath?.text ?? quote(literal)}`;

    // Where the two cannot be compared, the message blames the side that is at fault.
    const describe = ({ path, value, operand, truth, but, quotedOperand }: Failure): string => {
      const start = `Value of ${path} must be ${demand}`;
      if (valuePath && isNothing(operand)) return `${start}, which is missing`;
      if (truth === false) return start + but;
      if (valuePath && !canRead(operand))
        return `${path} cannot be checked: ${valuePath.text} must be ${noun}${quotedOperand ? `, but is ${quotedOperand}` : ''}`;
      if (!canRead(value)) return as ? `Value of ${path} must be ${noun}${but}` : start + but;
      if (valuePath)
        return `${path} cannot be checked: it is ${describeType(value)}, but ${valuePath.text} is ${describeType(operand)}`;
      if (typeof literal !== 'string' || !parseExactNumber(literal)) return start + but;
      return `${path} cannot be checked: it is a number, but the rule's ${JSON.stringify(show(literal))} is a string. Remove its quotes, or add \`as: number\``;
    };
    return check(
      isInOrder,
      { accepts: ORDERS[operator], order, literal, cost: as ? 2 * COST.parse : 0 },
      {
        operandPath: valuePath,
        describe,
        hints: () => ({
          operandField: valuePath ? 'valuePath' : 'value',
          types: as === 'date' ? ['string'] : (!as && typesLike(literal)) || ['number', 'string'],
          bounds: as ? undefined : [literal],
          order: operator,
          isExhaustive: !as && typeof literal === 'number',
          operand: as ? undefined : 'same-type',
          forNumbers: 'remove the quotes, or add `as: number`',
          forDates: 'add `as: date`',
        }),
        constraint: valuePath ? undefined : intervalOf(operator, literal, as),
      },
    );
  },
});
