// Finds the numbers in JSON text that would be saved as other numbers than they seem to be.

import { visit } from 'jsonc-parser';
import type { Issue } from 'nestjs-json-validation';
import { losesDigits, readNumber, type Doubt } from './read-number';

/** JSON keeps about 16 digits of a number. */
export function longNumbersIn(json: string): Issue[] {
  return numbersIn(json, losesDigits);
}

/** Also `1.000` and `2.500`. Stored numbers have no zero at the end, so these were typed. */
export function doubtfulNumbersIn(json: string): Issue[] {
  return numbersIn(json, (one) => losesDigits(one) || /^-?[1-9]\d{0,2}\.\d\d0$/.test(one));
}

function numbersIn(json: string, isDoubtful: (written: string) => boolean): Issue[] {
  const issues: Issue[] = [];
  visit(json, {
    onLiteralValue(value, offset, length, _line, _column, path) {
      const written = json.slice(offset, offset + length);
      if (typeof value !== 'number' || !isDoubtful(written)) return;
      const tokens = path().map((key) => String(key).replaceAll('~', '~0').replaceAll('/', '~1'));
      const { why } = readNumber(written) as Doubt;
      issues.push({ pointer: tokens.map((token) => `/${token}`).join(''), message: why });
    },
  });
  return issues;
}
