// Reads dates and RFC 3339 date-times strictly. `Date.parse` would take 30 February, and its
// answers depend on the machine's zone.

/** A point in time. The fraction stands apart, so that nanoseconds still compare. */
export interface Instant {
  readonly seconds: number;
  readonly fraction: number;
}

const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const DATE_TIME =
  /^(\d{4}-\d\d-\d\d)[Tt ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)(\.\d+)?(?:[Zz]|([+-])([01]\d|2[0-3]):([0-5]\d))$/;

/** Midnight UTC. Days and months overflow, and years below 100 mean what they say. */
export function utcDay(year: number, month: number, day: number): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date;
}

/** A real `YYYY-MM-DD`, as midnight UTC. */
export function parseDate(text: string): Instant | undefined {
  const match = DATE.exec(text);
  if (!match) return undefined;
  const month = Number(match[2]);
  const date = utcDay(Number(match[1]), month, Number(match[3]));
  return date.getUTCMonth() + 1 === month
    ? { seconds: date.getTime() / 1000, fraction: 0 }
    : undefined;
}

/** An RFC 3339 date-time on a real day. */
export function parseDateTime(text: string): Instant | undefined {
  const match = DATE_TIME.exec(text);
  const day = match && parseDate(match[1]!);
  if (!day) return undefined;
  const part = (group: number) => Number(match[group] ?? 0);
  const offset = (match[6] === '-' ? -60 : 60) * (part(7) * 60 + part(8));
  const seconds = day.seconds + part(2) * 3600 + part(3) * 60 + part(4) - offset;
  // A leap second can only end a day in UTC.
  return part(4) === 60 && seconds % 86_400 !== 0 ? undefined : { seconds, fraction: part(5) };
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
