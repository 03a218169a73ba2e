// JSON keeps about 16 digits of a number, so a longer one would be saved as another number.

import { visit } from 'jsonc-parser';
import type { Issue } from 'nestjs-json-validation';
import { losesDigits } from './read-number';

export function longNumbersIn(json: string): Issue[] {
  const issues: Issue[] = [];
  if (!/[\d.]{16}|\de[+-]?\d{3}/i.test(json)) return issues;
  visit(json, {
    onLiteralValue(value, offset, length, _line, _column, path) {
      const written = json.slice(offset, offset + length);
      if (typeof value !== 'number' || !losesDigits(written)) return;
      const tokens = path().map((key) => String(key).replaceAll('~', '~0').replaceAll('/', '~1'));
      issues.push({
        pointer: tokens.map((token) => `/${token}`).join(''),
        message: `${written} has more digits than a number can keep; make it text`,
      });
    },
  });
  return issues;
}
