// Reads a number as people write it. What is read differently from country to country is never guessed.

import {
  compareExactNumbers,
  parseExactNumber,
} from '../../../../libs/json-validation/src/base/json/decimal-text';

export interface Doubt {
  why: string;
  /** The numbers that may be meant, as JSON text. There may be none. */
  readings: string[];
}

const PLAIN = /^[+-]?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** A sign, and digits with marks between them. A currency may stand on either side. */
const DRESSED = /^([+-]?)(?:\p{Sc}\s?)?([+-]?)([.,]?\d(?:[\d.,\s'’]*\d)?)\s?(?:\p{Sc}|%)?$/u;

/** Gives the number as JSON text, digit for digit, or else what is in doubt. */
export function readNumber(typed: string): string | Doubt {
  const text = typed.trim().replace('−', '-');
  const said = `“${typed.trim().slice(0, 40)}”`;
  const readings = readingsOf(text);
  if (PLAIN.test(text) && readings.length < 2) {
    const json = text
      .replace(/^\+/, '')
      .replace(/^(-?)\./, '$10.')
      .replace(/\.(?!\d)/, '');
    if (!losesDigits(json)) return json;
    return {
      why: `${said} has more digits than a number can keep, so it must be text.`,
      readings: [],
    };
  }
  if (readings.length === 0)
    return { why: `${said} is not a number. Write it like 1000 or 9.99.`, readings };
  return { why: `Did you mean ${readings.join(' or ')} by ${said}?`, readings };
}

/** Whether a JSON number would be stored as another number. */
export function losesDigits(json: string): boolean {
  const [written, kept] = [parseExactNumber(json), parseExactNumber(Number(json))];
  return !written || !kept || compareExactNumbers(written, kept) !== 0;
}

/** With a point before the fraction, and with a comma. The larger reading comes first. */
function readingsOf(text: string): string[] {
  const [, before, after, digits] = DRESSED.exec(text) ?? [];
  if (!digits || (before && after)) return [];
  const sign = before === '-' || after === '-' ? '-' : '';
  const readings = ['.', ','].flatMap((point) => {
    const [whole = '', fraction = '', extra] = digits.split(point);
    // India groups in twos, up to the last three digits.
    const isWhole = /^\d*$|^[1-9]\d{0,2}(\D)(?:\d{2,3}\1)*\d{3}$/.test(whole);
    if (!isWhole || /\D/.test(fraction) || extra !== undefined) return [];
    const units = whole.replace(/\D/g, '').replace(/^0+/, '') || '0';
    return `${sign}${units}.${fraction}`.replace(/\.?0*$/, '');
  });
  const shares = text.endsWith('%') ? readings.map((one) => String(Number(`${one}e-2`))) : [];
  return [...new Set([...readings, ...shares])]
    .filter((one) => !losesDigits(one))
    .sort((a, b) => Math.abs(Number(b)) - Math.abs(Number(a)));
}
