import { randomUUID } from 'node:crypto';

/** Milliseconds, and below them a count of the ids made in that millisecond. */
let last = { time: 0, count: 0 };

/** A version 7 UUID. They sort by time, so an id alone says where a page of events goes on. */
export function newId(now: number): string {
  if (now > last.time) last = { time: now, count: 0 };
  else if (++last.count > 0xfff) last = { time: last.time + 1, count: 0 };
  const time = last.time.toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-${(0x7000 + last.count).toString(16)}${randomUUID().slice(18)}`;
}
