// What a cell of a spreadsheet, or a line of a text file, stands for. Spreadsheets rewrite values by
// their locale and their column's width, so what may have been rewritten is refused, never guessed.

import { compareExactNumbers, parseExactNumber } from '../json/decimal-text.js';
import { printable, quote } from '../json/quote.js';
import { faultInLine, trimCell } from './read-csv.js';

/** What a value must not look like, and why. */
export type Doubts = readonly (readonly [{ test(text: string): boolean }, string])[];

const OF_ANY_CELL: Doubts = [
  [/\n/, 'has a line break inside; is a quote missing?'],
  [/[\u2028\u2029]/, 'has a line break inside; give each entry a line of its own'],
  [/\t/, 'has a tab inside; if the file is a table, name a `column`'],
  [/\p{Cc}/u, 'has a control character'],
  [/\ufffd/, 'has lost a letter to a wrong encoding; export the file again as UTF-8'],
  [/^#(?:N\/A|(?:REF|VALUE|DIV\/0|NUM|NULL|SPILL)!|NAME\?|#{3,})$/, "is a spreadsheet's error"],
  [/^'\d+$/, 'starts with the mark that tells a spreadsheet to keep text; delete the mark'],
];

const ROUNDED = 'may have been rounded by a spreadsheet; export the column with all its digits';

const OF_TEXT: Doubts = [...OF_ANY_CELL, [/^\d(?:[.,]\d+)?E\+\d\d$/, ROUNDED]];

const OF_NUMBERS: Doubts = [
  ...OF_ANY_CELL,
  [
    /^[+-]?[1-9]\d{0,2}\.\d{3}$/,
    'could be thousands or a fraction; leave the point out, or add a 0 to the fraction',
  ],
  [
    /^[+-]?\d[\d.]*[,\s'’][\d.,\s'’]*$|^[+-]?\d+(?:\.\d+){2,}$/,
    'is read differently from country to country; write it like 1000 or 1234.5',
  ],
  [{ test: endsBeforeUnits }, ROUNDED],
  [/^[+-]?0\d+$/, 'would lose its leading zero as a number; delete the zero, or treat it as text'],
  [{ test: (text) => !parseExactNumber(text) }, 'is not a number'],
  [{ test: losesDigits }, 'has more digits than a number can keep; treat it as text'],
];

/** `1.23457E+11` stands for a million numbers, and `1.5E+01` for one. */
function endsBeforeUnits(text: string): boolean {
  const [, fraction = '', power] = /^[+-]?\d(?:\.(\d+))?E\+(\d+)$/.exec(text) ?? [];
  return Number(power) > fraction.length;
}

function losesDigits(text: string): boolean {
  const value = Number(text);
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return true;
  return compareExactNumbers(parseExactNumber(text)!, parseExactNumber(value)!) !== 0;
}

/** Throws TextFault for the first doubt. */
export function refuseDoubtful(text: string, line: number, doubts: Doubts): string {
  for (const [pattern, reason] of doubts)
    if (pattern.test(text)) throw faultInLine(line, `${printable(quote(text))} ${reason}`);
  return text;
}

/** Exports write `="01067"` so that a spreadsheet keeps the zero. */
export function withoutFormula(cell: string): string {
  return /^="[^"]*"$/.test(cell) ? trimCell(cell.slice(2, -1)) : cell;
}

export function cellAsText(cell: string, line: number): string {
  return refuseDoubtful(cell, line, OF_TEXT);
}

export function cellAsNumber(cell: string, line: number): number {
  // Most are plain, and a million of them should not meet every pattern.
  return Number(/^-?[1-9]\d{0,14}$/.test(cell) ? cell : refuseDoubtful(cell, line, OF_NUMBERS));
}
