// Times as a clock on the wall shows them, such as `2027-12-24T00:00:00`, and the offsets that make them instants.

import { parseZone } from '../../../../libs/json-validation/src/language/dialects/cel/time';

const DAY = 86_400_000;

export const OWN_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

/** An IANA name, or an offset. Old local times have seconds, for which RFC 3339 has no room. */
function offsetAt(time: number, zone: string): number {
  return Math.round(((parseZone(zone) ?? parseZone('UTC')!)(time) ?? 0) / 60_000) * 60_000;
}

export function wallAt(time: number, zone: string): string {
  return new Date(time + offsetAt(time, zone)).toISOString().slice(0, -5);
}

/** Where clocks change, a time that comes twice means the first, and one that is left out the time after the gap. */
export function offsetFor(wall: string, zone: string): string {
  const time = Date.parse(`${wall}Z`);
  const [before, after] = [offsetAt(time - DAY, zone), offsetAt(time + DAY, zone)];
  const offset = [before, after].find((one) => offsetAt(time - one, zone) === one) ?? before;
  return (offset < 0 ? '-' : '+') + new Date(Math.abs(offset)).toISOString().slice(11, 16);
}

/** An RFC 3339 date-time. */
export function stamp(wall: string, zone: string): string {
  return wall + (wall.length === 16 ? ':00' : '') + offsetFor(wall, zone);
}

export function daysLater(day: string, days: number): string {
  return new Date(Date.parse(day) + days * DAY).toISOString().slice(0, 10);
}
