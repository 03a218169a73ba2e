import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { parseDate, parseDateTime, utcDay } from './instant.js';

const padded = (number, length = 2) => String(number).padStart(length, '0');

it('reads the days that the calendar has, and no others', () => {
  const wrong = [];
  for (const year of [0, 1, 4, 99, 100, 400, 1900, 1969, 1970, 2000, 2023, 2024, 2100, 9999]) {
    for (let month = 0; month <= 13; month++) {
      for (let day = 0; day <= 32; day++) {
        const text = `${padded(year, 4)}-${padded(month)}-${padded(day)}`;
        const date = utcDay(year, month, day);
        const seconds = date.toISOString().startsWith(text) ? date.getTime() / 1000 : undefined;
        if (parseDate(text)?.seconds !== seconds) wrong.push(text);
      }
    }
  }
  expect(wrong).toEqual([]);
});

it('reads a date-time as `Date` does, and keeps its fraction apart', () => {
  const date = fc.date({ min: utcDay(0, 1, 1), max: utcDay(9999, 12, 31), noInvalidDate: true });
  const zone = fc.constantFrom('Z', 'z', '+00:00', '-00:00', '+05:45', '-23:59');
  const fraction = fc.constantFrom('', '.0', '.5', '.000000001', '.123456789012');
  fc.assert(
    fc.property(date, fc.constantFrom('T', 't', ' '), fraction, zone, (date, t, fraction, zone) => {
      const local = date.toISOString().slice(0, 19);
      expect(parseDateTime(local.replace('T', t) + fraction + zone)).toEqual({
        seconds: Date.parse(local + zone.toUpperCase()) / 1000,
        fraction: Number(fraction),
      });
    }),
    runs(1000),
  );
});

it.each([
  ['2016-12-31T23:59:60Z', true],
  ['2016-12-31T15:59:60.5-08:00', true],
  ['2016-12-31T23:59:60+01:00', false],
  ['2023-02-29T00:00:00Z', false],
  ['2024-01-01T24:00:00Z', false],
  ['2024-01-01T00:00:00', false],
  ['2024-01-01T00:00:00.Z', false],
  ['2024-01-01T00:00:00Z\n', false],
])('%j is a date-time: %s', (text, real) => {
  expect(parseDateTime(text) !== undefined).toBe(real);
});
