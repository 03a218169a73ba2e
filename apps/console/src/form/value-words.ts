// Values in words. No two values read the same, so 5 and “5” differ, and nothing is invisible.

import { isObject } from './shapes';

const PLAIN = /^\p{L}[\p{L}\d_.@-]*$/u;
const RESERVED = /^(?:true|false|null|anything|nothing|everywhere)$/;
/** What cannot be seen, and the two signs that would end a quote or fake an escape. */
const ESCAPED = /[^\S \n]|[^\P{C}\n]|[\p{Default_Ignorable_Code_Point}⟨”]/gu;
const DAY = /^(\d{4})-(0[1-9]|1[0-2])-(\d\d)$/;
const MOMENT = /^(.{10})T(\d\d:\d\d)(?::00|(:[\d.]+))(?:Z|([+-]\d\d:\d\d))$/;
const MONTH = new Intl.DateTimeFormat('en', { month: 'long', timeZone: 'UTC' });

export function visible(text: string): string {
  const code = (sign: string) => sign.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  return text.replace(ESCAPED, (sign) => `⟨U+${code(sign)}⟩`);
}

export function exactly(value: unknown): string {
  if (value === undefined) return 'not set';
  if (Array.isArray(value)) return `[${value.map(exactly).join(', ')}]`;
  if (isObject(value)) {
    const members = Object.entries(value).map(([key, one]) => `${exactly(key)}: ${exactly(one)}`);
    return `{${members.join(', ')}}`;
  }
  if (typeof value !== 'string') return JSON.stringify(value);
  return PLAIN.test(value) && !RESERVED.test(value) ? visible(value) : `“${visible(value)}”`;
}

export function dayInWords(value: unknown): string | undefined {
  const [, year, month, day] = DAY.exec(typeof value === 'string' ? value : '') ?? [];
  return year && `${Number(day)} ${MONTH.format(Date.UTC(2000, Number(month) - 1))} ${year}`;
}

/** Keeps the offset that it was written with, so that it reads the same for everybody. */
export function momentInWords(value: unknown): string {
  const [, date, time, seconds = '', offset = ''] =
    MOMENT.exec(typeof value === 'string' ? value : '') ?? [];
  const day = dayInWords(date);
  return day ? `${day}, ${time}${seconds} UTC${offset}` : exactly(value);
}

/** A date check's `plus`, such as `minus 18 years`. Undefined if it is anything but numbers. */
export function shiftInWords(plus: unknown): string | undefined {
  const parts = Object.entries(isObject(plus) ? plus : {});
  if (parts.length === 0 || parts.some(([, amount]) => typeof amount !== 'number'))
    return undefined;
  const say = ([units, amount]: [string, unknown]) => {
    const size = Math.abs(amount as number);
    const unit = size === 1 ? units.replace(/s$/, '') : units;
    return `${(amount as number) < 0 ? 'minus' : 'plus'} ${size} ${unit}`;
  };
  return parts.map(say).join(' ');
}
