// A list as CSV that a spreadsheet neither runs nor rewrites. What it could take for a formula gets an
// apostrophe, which also holds if the file is saved and opened again. What it could take for a number or
// a date is written as a formula that only gives that text, such as ="01067".
import type { ListEntry } from 'nestjs-json-validation';
import { trimCell } from '../../../../libs/json-validation/src/base/text/read-csv';
import { partsOf } from './list-words';

export const HEADINGS = ['Value', 'Ends', 'Note'];

/** Some spreadsheets start a new cell at a semicolon or a tab, whatever the quotes say. */
const BEFORE_FORMULA = /(?<=^|[;\t\r\n])(?=[ "']*[=+\-@])/g;
const ADDED_APOSTROPHE = /(?<=^|[;\t\r\n])'(?=[ "']*[=+\-@])/g;
const BREAK = /([\t\r\n])/;
const WORDS = /^(?:\p{L}|'[=+\-@])[^\p{C}\p{M}\u00a0\u202f\ufffd]*$/u;
const TRUTH_OR_DATE = /^(?:true|false|\p{L}{3,9}[\d ,./-]*\d)$/iu;
/** Excel takes 255 characters between two quotes of a formula. */
const PIECE = /[^]{1,120}/gu;
const TERM = /"((?:[^"]|"")*)"|CHAR\((\d{1,2})\)/g;

const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;

function formulaFor(text: string): string {
  const terms = text
    .split(BREAK)
    .flatMap((part, index) =>
      index % 2 ? `CHAR(${part.charCodeAt(0)})` : (part.match(PIECE) ?? ['']).map(quoted),
    );
  return `=${terms.join('&')}`;
}

function cellFor(value: string | number | undefined): string {
  if (value === undefined) return '';
  const text = typeof value === 'number' ? String(value) : value.replace(BEFORE_FORMULA, "'");
  const isSafe =
    typeof value === 'number'
      ? /^-?\d{1,11}$/.test(text)
      : WORDS.test(text) && trimCell(text) === text && !TRUTH_OR_DATE.test(text);
  if (!isSafe) return quoted(formulaFor(text));
  return /[",;|]/.test(text) ? quoted(text) : text;
}

export function toCsv(entries: readonly ListEntry[]): string {
  const rows = entries
    .map(partsOf)
    .map(({ value, until, note }) => [value, until, note].map(cellFor).join(','));
  return `\ufeff${[HEADINGS.join(','), ...rows].join('\r\n')}\r\n`;
}

/** The text that an exported cell stands for. */
export function textOfCell(cell: string): string {
  return (textOfFormula(cell) ?? cell).replace(ADDED_APOSTROPHE, '');
}

function textOfFormula(cell: string): string | undefined {
  if (!cell.startsWith('="') || !/^=T(?:&T)*$/.test(cell.replace(TERM, 'T'))) return undefined;
  return [...cell.matchAll(TERM)]
    .map(([, text, code]) => text?.replaceAll('""', '"') ?? String.fromCharCode(Number(code)))
    .join('');
}
