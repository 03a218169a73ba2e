// Guesses how a file is laid out. The user sees the guess, with what it reads, and can change it.
import type { ListType } from 'nestjs-json-validation';
import {
  forEachRow,
  possibleSeparators,
  type Row,
} from '../../../../libs/json-validation/src/base/text/read-csv';
import { TextFault } from '../../../../libs/json-validation/src/base/text/text-document';
import { HEADINGS } from './spreadsheet';

/** The first rows of a file. */
export interface Top {
  separator: string;
  rows: Row[];
}

export interface Layout {
  /** The row that names the columns. Neither it nor what stands above it is imported. */
  header?: Row;
  /** Without one, each line is an entry. */
  column?: number;
}

const TOP_ROWS = 30;

/** What tells a value from a title or a heading, even if it is no valid entry. */
const LOOKS: Partial<Record<ListType, RegExp>> = {
  domain: /^\S+\.\p{L}\S+$/u,
  ip: /^\d+\.\d+\.\d+\.\d|^[\da-f]*:[\da-f]*:/i,
  number: /^(?:=")?[+-]?\d[\d.,\s]*"?$/,
};

const filled = ({ cells }: Row) => cells.filter(Boolean).length;
const divided = ({ rows }: Top) => rows.filter(({ width }) => width > 1).length;

export function topOf(text: string): Top {
  const tops = possibleSeparators(text).map((separator) => {
    const rows: Row[] = [];
    try {
      forEachRow(text.slice(0, 2 ** 17), separator, (row) => rows.push(row) < TOP_ROWS);
    } catch (fault) {
      // Under the right separator, reading the entries reports it.
      if (!(fault instanceof TextFault)) throw fault;
    }
    return { separator, rows };
  });
  // Of two that divide as many rows, the comma is the one that also stands inside cells.
  return tops.reverse().sort((a, b) => divided(b) - divided(a))[0]!;
}

export function isExport({ header, column }: Layout): boolean {
  return column === 0 && header?.cells.join() === HEADINGS.join();
}

export function guessLayout(top: Top, type: ListType): Layout {
  if (isExport({ header: top.rows[0], column: 0 })) return { header: top.rows[0], column: 0 };
  const rows = top.rows.filter(({ cells }) => !cells[0]!.startsWith('#'));
  const isTable = divided({ ...top, rows }) * 2 >= Math.max(1, rows.length);
  // In a column of numbers, a comma may belong to the number, and the reader then asks.
  const mayBeOneNumber =
    type === 'number' &&
    top.separator === ',' &&
    rows.every(({ cells }) => cells.length === 1 || /^-?\d+(?:,[\d.]+)+$/.test(cells.join()));
  const isValue = (cell: string) => LOOKS[type]?.test(cell.split(/[\s#]/, 1)[0]!) ?? false;
  const first = rows.findIndex(({ cells }) => cells.some(isValue));
  const header = rows[first - 1];
  if (!isTable || mayBeOneNumber) return { header };
  if (first >= 0) return { header, column: rows[first]!.cells.findIndex(isValue) };
  const most = Math.max(...rows.map(filled));
  return { header: rows.find((row) => filled(row) === most), column: 0 };
}
