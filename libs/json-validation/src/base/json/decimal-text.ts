// Numbers that are sent as text, such as "60.00" or a 64-bit id.

import { compare, isNumber } from './json-value.js';

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

/** The number that decimal text spells, outer blanks aside. */
export function parseDecimal(text: string): number | undefined {
  const trimmed = text.trim();
  return DECIMAL.test(trimmed) ? Number(trimmed) : undefined;
}

/** A number of any length: `sign` times 0.`digits` times ten to the power of `magnitude`. */
interface ExactNumber {
  readonly sign: number;
  /** With no zero at either end. */
  readonly digits: string;
  readonly magnitude: number;
}

/** Reads a finite number or decimal text, and loses no digit. */
export function parseExactNumber(value: unknown): ExactNumber | undefined {
  const match = (typeof value === 'string' || isNumber(value)) && DECIMAL.exec(String(value));
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', power = '0'] = match;
  const all = whole + fraction;
  const start = all.search(/[1-9]/);
  if (start < 0) return { sign: 0, digits: '', magnitude: 0 };
  let end = all.length;
  while (all[end - 1] === '0') end--;
  const magnitude = whole.length - start + Number(power);
  return Math.abs(magnitude) < 1e15
    ? { sign: sign === '-' ? -1 : 1, digits: all.slice(start, end), magnitude }
    : undefined;
}

export function compareExactNumbers(left: ExactNumber, right: ExactNumber): number {
  return (
    left.sign - right.sign ||
    left.sign * (left.magnitude - right.magnitude || compare(left.digits, right.digits)!)
  );
}
