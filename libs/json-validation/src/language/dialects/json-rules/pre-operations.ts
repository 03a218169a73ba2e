// json-rules' pre-operations, in the table that the parser and the JSON Schema read.

import type { IssueCollector } from '../../../base/issues/issue-collector.js';
import { parseDecimal } from '../../../base/json/decimal-text.js';
import { parseDateTime } from '../../../base/json/instant.js';
import { isList, isNumber, isWhole, type JsonObject } from '../../../base/json/json-value.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { CALENDAR_FIELDS, parseZoneOffset } from './calendar.js';
import { compileDatePattern } from './date-pattern.js';
import {
  choice,
  expected,
  flag,
  numeric,
  offset,
  optionalText,
  readFields,
  required,
  type FieldKinds,
  type FieldValues,
} from './fields.js';

/** Changes a value before the operator sees it. Undefined means undecidable. */
export type Transform = (value: unknown, evaluation: EvaluationContext) => unknown;

interface PreOperation {
  readonly fields: FieldKinds;
  readonly readsClock?: true;
  readonly parse: (source: JsonObject, issues: IssueCollector) => Transform | undefined;
}

function preOperation<Kinds extends FieldKinds>(
  fields: Kinds,
  prepare: (given: FieldValues<Kinds>, issues: IssueCollector) => Transform | undefined,
): PreOperation {
  return { fields, parse: (source, issues) => prepare(readFields(fields, source, issues), issues) };
}

function numberIn(value: unknown, evaluation: EvaluationContext): number | undefined {
  if (typeof value === 'string') return evaluation.scan(value) ? parseDecimal(value) : undefined;
  return isNumber(value) ? Number(value) : undefined;
}

function arithmetic(
  apply: (x: number, operand: number, whole: boolean) => number,
  divides = false,
): PreOperation {
  return preOperation(
    { operand: required(numeric('The second number')) },
    ({ operand }, issues) => {
      if (divides && operand === 0)
        return expected('other than zero', operand, issues.at('operand'));
      if (operand === undefined) return undefined;
      return (value, evaluation) => {
        const x = numberIn(value, evaluation);
        const result =
          x === undefined ? NaN : apply(x, operand, isWhole(value) && isWhole(operand));
        return Number.isNaN(result) ? undefined : result;
      };
    },
  );
}

function plain(transform: Transform): PreOperation {
  return preOperation({}, () => transform);
}

/** Gives milliseconds since 1970. */
type Clock = (value: unknown, evaluation: EvaluationContext) => number | undefined;

const PATTERN = optionalText(
  'A SimpleDateFormat pattern; default ISO 8601',
  'a date pattern',
  (text): Clock | undefined => {
    if (text === '') return undefined;
    const parse = compileDatePattern(text);
    return (value) =>
      typeof value === 'string' || isNumber(value) ? parse(String(value)) : undefined;
  },
);

function calendar(byDefault: Clock, patternKind: typeof PATTERN): PreOperation {
  const fields = {
    operand: choice('calendar field', CALENDAR_FIELDS, 'The calendar field to read'),
    zoneOffSet: optionalText(
      'Z, ±h, ±hh, ±hhmm or ±hh:mm; default UTC',
      'an offset such as +05:30',
      parseZoneOffset,
    ),
    pattern: patternKind,
  };
  return preOperation(
    fields,
    ({ operand: read, zoneOffSet = 0, pattern: toTime = byDefault }) =>
      read &&
      ((value, evaluation) => {
        const field = read(new Date((toTime(value, evaluation) ?? NaN) + zoneOffSet));
        return Number.isNaN(field) ? undefined : field;
      }),
  );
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

const subString = preOperation(
  {
    beginIndex: offset('The first UTF-16 unit'),
    endIndex: offset('The unit after the last; -1 for the end'),
    suppressExceptions: flag('Give "" where the slice fails'),
  },
  ({ beginIndex: begin, endIndex: end, suppressExceptions }, issues) => {
    const failure = suppressExceptions ? '' : undefined;
    if (begin === undefined || end === undefined) return undefined;
    if (begin < 0 || (end !== -1 && end < begin)) {
      if (failure === '') return () => failure;
      return begin < 0
        ? issues.at('beginIndex').add('must be given, and 0 or more')
        : expected('-1, or no less than `beginIndex`', end, issues.at('endIndex'));
    }
    return (value) =>
      typeof value === 'string' && begin < value.length && end <= value.length
        ? value.slice(begin, end === -1 ? undefined : end)
        : failure;
  },
);

export const PRE_OPERATIONS: Readonly<Record<string, PreOperation>> = {
  add: arithmetic((x, operand) => x + operand),
  subtract: arithmetic((x, operand) => x - operand),
  multiply: arithmetic((x, operand) => x * operand),
  divide: arithmetic((x, operand, whole) => (whole ? Math.trunc(x / operand) : x / operand), true),
  modulo: arithmetic((x, operand) => x % operand, true),
  size: plain((value) => (isList(value) ? value.length : undefined)),
  length: plain((value) => (typeof value === 'string' ? value.length : undefined)),
  sub_str: subString,
  // The Java library takes a pattern here, and ignores it.
  epoch: calendar(epochTime, { ...PATTERN, read: () => undefined }),
  date_time: calendar(isoTime, PATTERN),
  current_epoch_diff: {
    ...plain((value, evaluation) => (isWhole(value) ? evaluation.now - Number(value) : undefined)),
    readsClock: true,
  },
};
