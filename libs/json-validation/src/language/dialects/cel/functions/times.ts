// CEL's functions on timestamps and durations.

import { CEL_COST } from '../../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { CALENDAR_FIELDS } from '../../json-rules/calendar.js';
import {
  addDays,
  addMonths,
  dayOf,
  makeTime,
  MILLISECOND,
  parseDay,
  parseDuration,
  parseTimestamp,
  SECOND,
  wallClock,
} from '../time.js';
import { CelError, LIMIT, numericOf, Time } from '../values.js';
import { define, withSamples, type CelFunction } from './define.js';

function dated<Args extends unknown[]>(run: (...args: Args) => unknown) {
  return (evaluation: EvaluationContext, ...args: Args) =>
    evaluation.spend(CEL_COST.date) ? run(...args) : LIMIT;
}

const EPOCH = new Time('timestamp', 0n);

function field(name: string, description: string, read: (date: Date) => number): CelFunction {
  const reading = define(
    `timestamp.${name}(string?) -> int`,
    description,
    (evaluation, time: Time, zone?: string) => {
      const date = evaluation.spend(CEL_COST.date) ? wallClock(time, zone, evaluation) : LIMIT;
      return date instanceof CelError ? date : BigInt(read(date));
    },
  );
  return withSamples(reading, EPOCH);
}

function length(name: string, unit: string, nanos: bigint): CelFunction {
  return define(
    `duration.${name}() -> int`,
    `Its length in whole ${unit}.`,
    (_, time: Time) => time.nanos / nanos,
  );
}

function adding(
  name: string,
  description: string,
  add: (time: Time, count: number) => unknown,
): CelFunction {
  const moving = define(
    `timestamp.${name}(number) -> timestamp`,
    description,
    dated((time: Time, count: unknown) => {
      const whole = Number(numericOf(count));
      return Number.isInteger(whole) ? add(time, whole) : new CelError('needs a whole number');
    }),
  );
  return withSamples(moving, EPOCH);
}

const LAST_DAY = 'A day that the month lacks becomes its last day.';

export const TIMES = [
  define('date(string) -> timestamp', 'Midnight UTC on a `YYYY-MM-DD` date.', dated(parseDay)),
  withSamples(
    define(
      'date(timestamp, string?) -> timestamp',
      'Midnight UTC on the date that it then is in that zone, or in UTC.',
      (evaluation, time: Time, zone?: string) => {
        const clock = evaluation.spend(CEL_COST.date) ? wallClock(time, zone, evaluation) : LIMIT;
        return clock instanceof CelError ? clock : dayOf(clock);
      },
    ),
    EPOCH,
  ),
  define(
    'timestamp(string|int|timestamp) -> timestamp',
    'An RFC 3339 date-time, or seconds since 1970.',
    dated((value: string | bigint | Time) =>
      typeof value === 'string'
        ? parseTimestamp(value)
        : typeof value === 'bigint'
          ? makeTime('timestamp', value * SECOND)
          : value,
    ),
  ),
  define(
    'duration(string|duration) -> duration',
    "A length of time such as `'1h30m'`, in `h`, `m`, `s`, `ms`, `us` and `ns`.",
    dated((value: string | Time) => (typeof value === 'string' ? parseDuration(value) : value)),
  ),
  adding('addYears', `That many years later, in UTC. ${LAST_DAY}`, (time, years) =>
    addMonths(time, years * 12),
  ),
  adding('addMonths', `That many months later, in UTC. ${LAST_DAY}`, addMonths),
  adding('addDays', 'That many days of 24 hours later.', addDays),
  field(
    'getFullYear',
    "The year. These all take a zone such as `'Europe/Berlin'` or `'+05:30'`, and use UTC without one.",
    (date) => date.getUTCFullYear(),
  ),
  field('getMonth', 'The month, from 0.', (date) => date.getUTCMonth()),
  field('getDate', 'The day of the month, from 1.', (date) => date.getUTCDate()),
  field('getDayOfMonth', 'The day of the month, from 0.', (date) => date.getUTCDate() - 1),
  field('getDayOfWeek', 'The day of the week, from 0 for Sunday.', (date) => date.getUTCDay()),
  field(
    'getDayOfYear',
    'The day of the year, from 0.',
    (date) => CALENDAR_FIELDS.day_of_year(date) - 1,
  ),
  field('getHours', 'The hour.', (date) => date.getUTCHours()),
  field('getMinutes', 'The minute.', (date) => date.getUTCMinutes()),
  field('getSeconds', 'The second.', (date) => date.getUTCSeconds()),
  field('getMilliseconds', 'The millisecond.', (date) => date.getUTCMilliseconds()),
  length('getHours', 'hours', 3600n * SECOND),
  length('getMinutes', 'minutes', 60n * SECOND),
  length('getSeconds', 'seconds', SECOND),
  define(
    'duration.getMilliseconds() -> int',
    'The milliseconds beyond its whole seconds.',
    (_, time: Time) => (time.nanos / MILLISECOND) % 1000n,
  ),
];
