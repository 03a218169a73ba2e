import { parseDateTime } from '../../json/instant.js';
import { isList, isNumber, isWhole, parseDecimal } from '../../json/json-value.js';
import type { EvaluationContext } from '../../runtime/evaluation-context.js';
import { CALENDAR_FIELDS, parseZoneOffset } from './calendar.js';
import { compileDatePattern } from './date-pattern.js';
import type { Fields } from './fields.js';

/** Changes a value before the operator sees it. Undefined means undecidable. */
export type Transform = (value: unknown, evaluation: EvaluationContext) => unknown;

interface PreOperation {
  readonly fields: readonly string[];
  readonly required: readonly string[];
  readonly parse: (fields: Fields) => Transform | undefined;
}

function numberIn(value: unknown, evaluation: EvaluationContext): number | undefined {
  if (typeof value === 'string') return evaluation.scan(value) ? parseDecimal(value) : undefined;
  return isNumber(value) ? Number(value) : undefined;
}

function arithmetic(
  apply: (x: number, operand: number, whole: boolean) => number,
  divides = false,
): PreOperation {
  return {
    fields: ['operand'],
    required: ['operand'],
    parse(fields) {
      const operand = fields.numeric('operand');
      if (divides && operand === 0) return fields.expected('operand', 'other than zero');
      if (operand === undefined) return undefined;
      return (value, evaluation) => {
        const x = numberIn(value, evaluation);
        const result =
          x === undefined ? NaN : apply(x, operand, isWhole(value) && isWhole(operand));
        return Number.isNaN(result) ? undefined : result;
      };
    },
  };
}

function plain(transform: Transform): PreOperation {
  return { fields: [], required: [], parse: () => transform };
}

function calendar(
  reader: (fields: Fields) => (value: unknown, evaluation: EvaluationContext) => number | undefined,
): PreOperation {
  return {
    fields: ['operand', 'zoneOffSet', 'pattern'],
    required: ['operand'],
    parse(fields) {
      const read = fields.choice('operand', 'calendar field', CALENDAR_FIELDS);
      const offset =
        fields.optionalText('zoneOffSet', 'an offset such as +05:30', parseZoneOffset) ?? 0;
      const toTime = reader(fields);
      return (
        read &&
        ((value, evaluation) => {
          const field = read(new Date((toTime(value, evaluation) ?? NaN) + offset));
          return Number.isNaN(field) ? undefined : field;
        })
      );
    },
  };
}

function epochTime(value: unknown, evaluation: EvaluationContext): number {
  const whole = Math.trunc(numberIn(value, evaluation) ?? NaN);
  return whole >= 1e11 || whole <= -1e10 ? whole : whole * 1000;
}

function isoTime(value: unknown): number | undefined {
  // Java's Instant takes no blank for the `T`, at most nine decimals, and a leap second as :59.
  if (typeof value !== 'string' || value[10] === ' ' || /\.\d{10}/.test(value.slice(19, 30)))
    return undefined;
  const instant = parseDateTime(value);
  if (!instant || value.slice(17, 19) !== '60') return instant && instant.seconds * 1000;
  return value.slice(11, 16) === '23:59' ? (instant.seconds - 1) * 1000 : undefined;
}

const subString: PreOperation = {
  fields: ['beginIndex', 'endIndex', 'suppressExceptions'],
  required: [],
  parse(fields) {
    const index = (name: string) => (fields.get(name) === undefined ? -1 : fields.whole(name));
    const [begin, end] = [index('beginIndex'), index('endIndex')];
    const failure = fields.flag('suppressExceptions') ? '' : undefined;
    if (begin === undefined || end === undefined) return undefined;
    if (begin < 0 || (end !== -1 && end < begin)) {
      if (failure === '') return () => failure;
      return begin < 0
        ? fields.expected('beginIndex', '0 or more')
        : fields.expected('endIndex', '-1, or no less than `beginIndex`');
    }
    return (value) =>
      typeof value === 'string' && begin < value.length && end <= value.length
        ? value.slice(begin, end === -1 ? undefined : end)
        : failure;
  },
};

export const PRE_OPERATIONS: Readonly<Record<string, PreOperation>> = {
  add: arithmetic((x, operand) => x + operand),
  subtract: arithmetic((x, operand) => x - operand),
  multiply: arithmetic((x, operand) => x * operand),
  divide: arithmetic((x, operand, whole) => (whole ? Math.trunc(x / operand) : x / operand), true),
  modulo: arithmetic((x, operand) => x % operand, true),
  size: plain((value) => (isList(value) ? value.length : undefined)),
  length: plain((value) => (typeof value === 'string' ? value.length : undefined)),
  sub_str: subString,
  epoch: calendar(() => epochTime),
  date_time: calendar((fields) => {
    const parse = fields.optionalText('pattern', 'a date pattern', (text) =>
      text ? compileDatePattern(text) : undefined,
    );
    if (!parse) return isoTime;
    return (value) =>
      typeof value === 'string' || isNumber(value) ? parse(String(value)) : undefined;
  }),
  current_epoch_diff: plain((value, evaluation) =>
    isWhole(value) ? evaluation.now - Number(value) : undefined,
  ),
};
