// Finds one column of a spreadsheet's export by its name, whatever stands above the header.

import { quote } from '../json/quote.js';
import { faultInLine, forEachRow, possibleSeparators, trimCell, type Row } from './read-csv.js';
import { TextFault } from './text-document.js';

/** The header is looked for in this many rows. */
const TOP_ROWS = 100;
const MOST_NAMES_SHOWN = 12;
const TOTAL = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt):?$/i;

/** The first rows of the text, as one separator divides them. */
interface Top {
  readonly separator: string;
  readonly rows: readonly Row[];
  readonly fault?: TextFault;
}

const folded = (name: string) =>
  trimCell(name).normalize('NFKC').toLowerCase().replace(/\s+/g, ' ');
const filled = ({ cells }: Row) => cells.filter(Boolean).length;

/** Visits each cell below the header that is not empty. Throws TextFault where in doubt. */
export function forEachInColumn(
  text: string,
  name: string,
  visit: (cell: string, line: number) => void,
): void {
  const isName = (cell: string) => folded(cell) === folded(name);
  const { separator, header } = findHeader(text, name, isName);
  const index = header.cells.findIndex(isName);
  if (index !== header.cells.findLastIndex(isName))
    throw faultInLine(header.line, `two columns are named ${quote(name)}; rename one`);

  let last = header;
  forEachRow(text, separator, (row) => {
    const { cells, width, line } = row;
    if (line <= header.line) return;
    if ((width > header.width && cells.length > header.cells.length) || width <= index) {
      const advice = width > index ? `; put a cell that holds ${quote(separator)} in quotes` : '';
      throw faultInLine(
        line,
        `this row has ${width} ${width === 1 ? 'cell' : 'cells'}, but the header in line ${header.line} has ${header.width}${advice}`,
      );
    }
    const cell = cells[index];
    if (cell === header.cells[index]) {
      // Exports that were joined repeat their header.
      if (cells.length > 1 && cells.join() === header.cells.join()) return;
      throw twoHeaders(header, row, name);
    }
    last = row;
    if (cell) visit(cell, line);
  });
  if (
    last !== header &&
    filled(last) > 1 &&
    TOTAL.test(last.cells.find(Boolean)!) &&
    last.cells[index]
  )
    throw faultInLine(
      last.line,
      'the last row looks like a total; delete it, or move it up if it is none',
    );
}

function findHeader(text: string, name: string, isName: (cell: string) => boolean) {
  const tops = possibleSeparators(text).map((separator) => readTop(text, separator));
  const [first, ...others] = tops
    .flatMap(({ separator, rows }) =>
      rows.flatMap((header, i) => (header.cells.some(isName) ? { separator, header, i } : [])),
    )
    .sort((a, b) => a.header.line - b.header.line || b.header.width - a.header.width);
  if (!first) throw missingColumn(tops, name);
  const fuller = others.find(
    ({ header }) => header.line > first.header.line && filled(header) > filled(first.header),
  );
  if (!fuller) return first;
  // The title is the column's name, too.
  if (filled(first.header) === 1 && fuller.i <= first.i + 1) return fuller;
  throw twoHeaders(first.header, fuller.header, name);
}

function readTop(text: string, separator: string): Top {
  const rows: Row[] = [];
  try {
    // Under the wrong separator a quoted cell may never close, and so run through the whole text.
    forEachRow(text.slice(0, 2 ** 17), separator, (row) => rows.push(row) < TOP_ROWS);
  } catch (fault) {
    if (!(fault instanceof TextFault)) throw fault;
    return { separator, rows, fault };
  }
  return { separator, rows };
}

function twoHeaders(one: Row, other: Row, name: string): TextFault {
  return faultInLine(
    other.line,
    `${quote(name)} stands here and in line ${one.line}, so either could be the header; delete one, or rename the column`,
  );
}

function missingColumn(tops: readonly Top[], name: string): TextFault {
  const [widest] = tops
    .flatMap(({ rows }) => rows.slice(0, 10))
    .sort((a, b) => filled(b) - filled(a));
  if (tops.every(({ fault }) => fault) && (!widest || filled(widest) === 1)) return tops[0]!.fault!;
  const names = widest?.cells
    .filter(Boolean)
    .slice(0, MOST_NAMES_SHOWN)
    .map((cell) => quote(cell));
  return faultInLine(
    widest?.line ?? 1,
    `no column is named ${quote(name)}${names ? `; this row has ${names.join(', ')}` : ''}`,
  );
}
