import { parseInstant } from '../../../base/json/instant.js';
import { isNothing, ORDERS } from '../../../base/json/json-value.js';
import { CEL_COST, COST } from '../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check, type Failure } from '../../conditions/check.js';
import { monthsLater, parseZone, type Zone } from '../../dialects/cel/time.js';
import { fieldComponent, singlePath } from './built-in.js';

const DAY = 86_400_000;
const NOUN = 'a real date (YYYY-MM-DD) or an RFC 3339 date-time';

const WORDS = {
  '<': 'before',
  '<=': 'on or before',
  '==': 'on',
  '>=': 'on or after',
  '>': 'after',
};

interface Period {
  readonly years?: number | undefined;
  readonly months?: number | undefined;
  readonly days?: number | undefined;
}

/** A day is the time of its midnight UTC, in milliseconds. */
interface Comparison {
  readonly accepts: (order: number) => boolean;
  readonly zone: Zone;
  readonly plus: Period;
  /** The day to compare with, unless the payload gives it. */
  readonly bound: ((evaluation: EvaluationContext) => number | undefined) | undefined;
  /** For each side. */
  readonly cost: number;
}

function dayAt(time: number, zone: Zone): number | undefined {
  const offset = zone(time);
  return offset === undefined ? undefined : Math.floor((time + offset) / DAY) * DAY;
}

/** A date is the same day in every zone. */
function dayOf(value: unknown, zone: Zone): number | undefined {
  const instant = parseInstant(value);
  if (!instant) return undefined;
  const text = value as string;
  if (text.length === 10) return instant.seconds * 1000;
  const leapSecond = text[17] === '6' ? 1 : 0;
  return dayAt((instant.seconds - leapSecond) * 1000, zone);
}

function moved(
  day: number | undefined,
  { years = 0, months = 0, days = 0 }: Period,
): number | undefined {
  if (day === undefined) return undefined;
  return (years || months ? monthsLater(day, years * 12 + months) : day) + days * DAY;
}

/** Asking a zone is slow, and a day can only end on a whole second. */
function today(zone: Zone, plus: Period): Comparison['bound'] {
  let known: { second: number; day: number | undefined } | undefined;
  return ({ now }) => {
    const second = Math.floor(now / 1000);
    if (known?.second !== second) known = { second, day: moved(dayAt(now, zone), plus) };
    return known.day;
  };
}

function read(
  value: unknown,
  { zone, cost }: Comparison,
  evaluation: EvaluationContext,
): number | undefined {
  return typeof value === 'string' && evaluation.scan(value) && evaluation.charge(cost)
    ? dayOf(value, zone)
    : undefined;
}

function isInOrder(
  value: unknown,
  comparison: Comparison,
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  const { bound, plus, accepts } = comparison;
  if (isNothing(value) || (!bound && isNothing(operand))) return false;
  const day = read(value, comparison, evaluation);
  const other = bound ? bound(evaluation) : moved(read(operand, comparison, evaluation), plus);
  return day === undefined || other === undefined ? undefined : accepts(day - other);
}

/** Such as " plus 1 month minus 2 days". */
function describePeriod(plus: Period): string {
  return (['years', 'months', 'days'] as const)
    .map((unit) => {
      const count = plus[unit] ?? 0;
      const size = Math.abs(count);
      if (size === 0) return '';
      return ` ${count < 0 ? 'minus' : 'plus'} ${size} ${size === 1 ? unit.slice(0, -1) : unit}`;
    })
    .join('');
}

export const fieldDate = fieldComponent({
  name: 'field-date',
  description: 'The calendar day of a date or a date-time stands in this order to another day',
  fields(z) {
    const count = (most: number) => z.int().min(-most).max(most).optional();
    return {
      operator: z
        .enum(['<', '<=', '==', '>=', '>'])
        .describe("The order of the value's day and the other day"),
      value: z.string().describe('The other day: `today`, or a date as YYYY-MM-DD').optional(),
      valuePath: singlePath('Where the other day is'),
      plus: z
        .object({ years: count(10_000), months: count(120_000), days: count(3_660_000) })
        .describe('Added to the other day, months first. A negative number goes back')
        .optional(),
      timeZone: z
        .string()
        .describe(
          'Where `today` and a date-time have their day: an IANA name or an offset; default UTC',
        )
        .optional(),
    };
  },
  either: ['value', 'valuePath'],
  check({ operator, value: literal, valuePath, plus = {}, timeZone }, { issues }) {
    const zone = parseZone(timeZone ?? '00:00');
    const isBadDay = !valuePath && literal !== 'today' && !parseInstant(literal);
    if (isBadDay) issues.at('value').add('must be `today` or a real date (YYYY-MM-DD)');
    if (!zone)
      issues
        .at('timeZone')
        .add('must be an IANA time zone such as `Europe/London`, or an offset such as `+01:00`');
    if (!zone || isBadDay) return undefined;

    const fixed = moved(dayOf(literal, zone), plus);
    const bound = valuePath ? undefined : literal === 'today' ? today(zone, plus) : () => fixed;
    const otherDay = ({ expected, inspect }: Failure): string => {
      if (valuePath) return valuePath.text + describePeriod(plus);
      const day = new Date(bound!(inspect().real.evaluation) ?? NaN).toJSON() as string | null;
      return (day && expected(day.split('T')[0])) ?? 'the expected day';
    };
    const describe = (failure: Failure): string => {
      const { path, value, operand, truth, but, quotedOperand } = failure;
      const start = `Value of ${path} must be`;
      if (truth === undefined && !parseInstant(value)) return `${start} ${NOUN}${but}`;
      if (truth === undefined && valuePath)
        return `${path} cannot be checked: ${valuePath.text} must be ${NOUN}${quotedOperand ? `, but is ${quotedOperand}` : ''}`;
      const lack = valuePath && isNothing(operand) && `, but ${valuePath.text} is missing`;
      return `${start} a date ${WORDS[operator]} ${otherDay(failure)}${lack || but}`;
    };
    const accepts = operator === '==' ? (order: number) => order === 0 : ORDERS[operator];
    const cost = COST.parse + (timeZone === undefined ? 0 : CEL_COST.knownZone);
    return check(
      isInOrder,
      { accepts, zone, plus, bound, cost },
      {
        operandPath: valuePath,
        describe,
        hints: () => ({
          operandField: valuePath && 'valuePath',
          types: ['string'],
          operand: 'text',
          readsClock: literal === 'today',
        }),
      },
    );
  },
});
