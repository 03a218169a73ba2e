// Timestamps and durations. Nothing here depends on the machine's zone or locale.

import { RecentCache } from '../../../base/cache/recent-cache.js';
import { parseDate, parseDateTime, utcDay } from '../../../base/json/instant.js';
import { CEL_COST } from '../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { CelError, isInt, LIMIT, OUT_OF_RANGE, Time } from './values.js';

export const SECOND = 1_000_000_000n;
export const MILLISECOND = 1_000_000n;
const DAY = 86_400n * SECOND;
/** The years 1 to 9999. */
const [FIRST, LAST] = [-62_135_596_800n * SECOND, 253_402_300_800n * SECOND - 1n];

export function makeTime(type: Time['type'], nanos: bigint): Time | CelError {
  const fits = type === 'duration' ? isInt(nanos) : nanos >= FIRST && nanos <= LAST;
  return fits ? new Time(type, nanos) : OUT_OF_RANGE;
}

/** Rounds down, also before 1970. */
export function wholeUnits(nanos: bigint, unit: bigint): bigint {
  return nanos / unit - (nanos % unit < 0n ? 1n : 0n);
}

export function parseTimestamp(text: string): Time | CelError {
  const instant = text.length <= 100 && parseDateTime(text);
  if (!instant) return new CelError('needs a real RFC 3339 date-time');
  const fraction = (/\.(\d{1,9})/.exec(text)?.[1] ?? '').padEnd(9, '0');
  return makeTime('timestamp', BigInt(instant.seconds) * SECOND + BigInt(fraction));
}

export function parseDay(text: string): Time | CelError {
  const day = parseDate(text);
  return day
    ? makeTime('timestamp', BigInt(day.seconds) * SECOND)
    : new CelError('needs a real YYYY-MM-DD date');
}

const UNITS: Record<string, bigint> = {
  h: 3600n * SECOND,
  m: 60n * SECOND,
  s: SECOND,
  ms: MILLISECOND,
  us: 1000n,
  µs: 1000n,
  μs: 1000n,
  ns: 1n,
};
const PART = /(?=\.?\d)(\d*)(?:\.(\d*))?(h|ms|m|s|[uµμ]s|ns)/gy;

export function parseDuration(text: string): Time | CelError {
  const unsigned = text.replace(/^[+-]/, '');
  let nanos = 0n;
  let length = unsigned === '0' ? 1 : 0;
  for (const [part, whole, fraction = '', unit] of text.length <= 100
    ? unsigned.matchAll(PART)
    : []) {
    nanos += (BigInt(whole + fraction) * UNITS[unit!]!) / 10n ** BigInt(fraction.length);
    length += part.length;
  }
  if (length === 0 || length < unsigned.length)
    return new CelError("needs a duration such as '1h30m', in units from hours down");
  return makeTime('duration', text.startsWith('-') ? -nanos : nanos);
}

export function formatTime({ type, nanos }: Time): string {
  const fraction = (part: bigint) => `.${String(part).padStart(9, '0')}`.replace(/\.?0*$/, '');
  if (type === 'duration') {
    const size = nanos < 0n ? -nanos : nanos;
    return `${nanos < 0n ? '-' : ''}${size / SECOND}${fraction(size % SECOND)}s`;
  }
  const seconds = wholeUnits(nanos, SECOND);
  return `${new Date(Number(seconds) * 1000).toISOString().slice(0, 19)}${fraction(nanos - seconds * SECOND)}Z`;
}

export function addDays({ nanos }: Time, days: number): Time | CelError {
  return makeTime('timestamp', nanos + BigInt(days) * DAY);
}

/** Midnight UTC on the day of a `wallClock`. */
export function dayOf(clock: Date): Time | CelError {
  return makeTime('timestamp', wholeUnits(BigInt(clock.getTime()) * MILLISECOND, DAY) * DAY);
}

/** In milliseconds, from one midnight UTC to another. 31 January and a month is the last day of February. */
export function monthsLater(day: number, months: number): number {
  const date = new Date(day);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + 1 + months];
  return Math.min(
    utcDay(year, month, date.getUTCDate()).getTime(),
    utcDay(year, month + 1, 0).getTime(),
  );
}

export function addMonths({ nanos }: Time, months: number): Time | CelError {
  const days = wholeUnits(nanos, DAY);
  const moved = monthsLater(Number(days) * 86_400_000, months);
  return Number.isNaN(moved)
    ? OUT_OF_RANGE
    : makeTime('timestamp', BigInt(moved) * MILLISECOND + nanos - days * DAY);
}

const formatters = new RecentCache<Intl.DateTimeFormat | null>(64);

/** A Date whose UTC fields are those of the clock in a zone: an IANA name, or an offset such as `+05:30`. */
export function wallClock(
  { nanos }: Time,
  zone: string | undefined,
  evaluation: EvaluationContext,
): Date | CelError {
  const time = Number(wholeUnits(nanos, MILLISECOND));
  if (zone === undefined) return new Date(time);
  if (ZONE_NAME.test(zone)) {
    const seen = evaluation.once(formatters, () => new Set<string>());
    if (!evaluation.spend(seen.has(zone) ? CEL_COST.knownZone : CEL_COST.newZone)) return LIMIT;
    seen.add(zone);
  }
  const offset = parseZone(zone)?.(time);
  return offset === undefined
    ? new CelError("needs a time zone such as 'Europe/London' or '+01:00'")
    : new Date(time + offset);
}

/** How many milliseconds a zone's clock is ahead of UTC at a time. */
export type Zone = (time: number) => number | undefined;

const ZONE_NAME = /^[A-Za-z][\w+/-]{0,63}$/;

export function parseZone(zone: string): Zone | undefined {
  const offset = parseOffset(zone);
  if (offset !== undefined) return () => offset;
  const formatter = ZONE_NAME.test(zone) && formatters.get(zone, () => formatterFor(zone));
  return formatter
    ? (time) => parseOffset(formatter.format(time).split('GMT')[1] || '00:00')
    : undefined;
}

/** Intl also knows Java's old names, by which `BST` is Dhaka and `AST` Alaska. IANA has only these short ones. */
const NOT_IANA = /^(?!CET|EET|EST|GMT|HST|MET|MST|PRC|ROC|ROK|UCT|UTC|WET)[A-Z]{3}$|^SystemV\//i;

function formatterFor(timeZone: string): Intl.DateTimeFormat | null {
  if (NOT_IANA.test(timeZone)) return null;
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    return null;
  }
}

/** In milliseconds. */
function parseOffset(text: string): number | undefined {
  const match = /^([+-]?)([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$/.exec(text);
  if (!match) return undefined;
  const [, sign, hours, minutes, seconds = 0] = match;
  return (
    (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
  );
}
