// Reads dates and RFC 3339 date-times strictly. `Date.parse` would take 30 February, and its
// answers depend on the machine's zone.

/** A point in time. The fraction stands apart, so that nanoseconds still compare. */
interface Instant {
  readonly seconds: number;
  readonly fraction: number;
}

const DATE = /^\d\d\d\d-\d\d-\d\d$/;
const DATE_TIME =
  /^\d\d\d\d-\d\d-\d\d[Tt ](?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d+)?(?:[Zz]|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/;
/** In a year that is not a leap year. */
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_BEFORE_1970 = 719_528;

/** Midnight UTC. Days and months overflow, and years below 100 mean what they say. */
export function utcDay(year: number, month: number, day: number): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date;
}

const twoDigits = (text: string, at: number) =>
  (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;

/** The seconds in an `hh:mm`. */
const clock = (text: string, at: number) =>
  twoDigits(text, at) * 3600 + twoDigits(text, at + 3) * 60;

/** When the day begins whose digits open the text, if it is real. A `Date` would be far slower. */
function startOfDay(text: string): number | undefined {
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  if (month < 1 || month > 12 || day < 1) return undefined;
  const leapDay = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  const dayOfYear = DAYS_BEFORE_MONTH[month - 1]! + (month > 2 ? leapDay : 0) + day;
  if (dayOfYear > DAYS_BEFORE_MONTH[month]! + (month > 1 ? leapDay : 0)) return undefined;
  const earlierLeapDays = Math.ceil(year / 4) - Math.ceil(year / 100) + Math.ceil(year / 400);
  return (year * 365 + earlierLeapDays + dayOfYear - 1 - DAYS_BEFORE_1970) * 86_400;
}

/** A real `YYYY-MM-DD`, as midnight UTC. */
export function parseDate(text: string): Instant | undefined {
  const seconds = text.length === 10 && DATE.test(text) ? startOfDay(text) : undefined;
  return seconds === undefined ? undefined : { seconds, fraction: 0 };
}

/** An RFC 3339 date-time on a real day. */
export function parseDateTime(text: string): Instant | undefined {
  const day = DATE_TIME.test(text) ? startOfDay(text) : undefined;
  if (day === undefined) return undefined;
  const last = text[text.length - 1];
  const isUtc = last === 'Z' || last === 'z';
  const zone = text.length - (isUtc ? 1 : 6);
  const offset = isUtc ? 0 : (text[zone] === '-' ? -1 : 1) * clock(text, zone + 1);
  const second = twoDigits(text, 17);
  const seconds = day + clock(text, 11) + second - offset;
  // A leap second can only end a day in UTC.
  if (second === 60 && seconds % 86_400 !== 0) return undefined;
  return { seconds, fraction: zone > 19 ? Number(text.slice(19, zone)) : 0 };
}

export function parseInstant(value: unknown): Instant | undefined {
  return typeof value === 'string' ? (parseDate(value) ?? parseDateTime(value)) : undefined;
}

/** Milliseconds since 1970 for a `now` option, which must be a real time. */
export function parseNow(now: number | string | Date | undefined): number | undefined {
  if (now === undefined) return undefined;
  const instant = parseInstant(now);
  const time = instant ? Math.round((instant.seconds + instant.fraction) * 1000) : now?.valueOf();
  if (typeof time === 'number' && Number.isFinite(time)) return time;
  throw new TypeError('`now` must be a Date, milliseconds since 1970, or an RFC 3339 date-time');
}
