// The calendar fields and zone offsets of json-rules.

import { SyntaxFault } from '../../../base/issues/issue.js';
import { utcDay } from '../../../base/json/instant.js';
import { quote } from '../../../base/json/quote.js';

const DAY = 86_400_000;

function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - utcDay(date.getUTCFullYear(), 1, 1).getTime()) / DAY) + 1;
}

/** Each reads a date that is already shifted to its offset, so only UTC is ever consulted. */
export const CALENDAR_FIELDS = {
  minute_of_hour: (date: Date) => date.getUTCMinutes(),
  hour_of_day: (date: Date) => date.getUTCHours(),
  day_of_week: (date: Date) => ((date.getUTCDay() + 6) % 7) + 1,
  day_of_month: (date: Date) => date.getUTCDate(),
  day_of_year: dayOfYear,
  week_of_month: (date: Date) => Math.ceil(date.getUTCDate() / 7),
  week_of_year: (date: Date) => Math.ceil(dayOfYear(date) / 7),
  month_of_year: (date: Date) => date.getUTCMonth() + 1,
  year: (date: Date) => date.getUTCFullYear(),
};

/** Milliseconds ahead of UTC. */
export function parseZoneOffset(text: string): number {
  if (text.trim() === '' || text === 'Z') return 0;
  const match = /^([+-])(?:(\d)|(\d\d)(?::?([0-5]\d))?)$/.exec(text);
  const minutes = match ? Number(match[2] ?? match[3]) * 60 + Number(match[4] ?? 0) : Infinity;
  if (minutes > 18 * 60) {
    throw new SyntaxFault(
      `${quote(text)} is no offset; use Z, ±h, ±hh, ±hhmm or ±hh:mm, up to 18 hours`,
    );
  }
  return (match![1] === '-' ? -60_000 : 60_000) * minutes;
}
