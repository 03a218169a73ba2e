// Reads the text that spreadsheets save or copy into rows that know their lines. It needs nothing
// of Node's, so that a browser can read uploads and pasted cells in the same way.

import { papaparse } from '../libraries/libraries.js';
import { TextFault } from './text-document.js';

export interface Row {
  /** Trimmed, and without the empty ones at the end. */
  readonly cells: readonly string[];
  /** The number of cells, with the empty ones. */
  readonly width: number;
  readonly line: number;
}

/** Web pages and spreadsheets leave these invisible marks around a value. */
const OUTER_MARK = /[\s\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069]/;

export function trimCell(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && OUTER_MARK.test(text[start]!)) start++;
  while (end > start && OUTER_MARK.test(text[end - 1]!)) end--;
  return text.slice(start, end);
}

export function faultInLine(line: number, reason: string): TextFault {
  return new TextFault(reason, { line, column: 1 });
}

/** Makes every line end in `\n`, the last one too. The functions below take such text. */
export function withLineFeeds(text: string): string {
  return `${text.replace(/\r\n?/g, '\n')}\n`;
}

const SEPARATOR_LINE = /^"?sep=([,;|\t])"?[,;\t ]*\n/i;

/**
 * The separators to try: the one that Excel's `sep=;` line names, or else the usual ones. The
 * library's own guess is not used, since a title above the header misleads it.
 */
export function possibleSeparators(text: string): string[] {
  const named = SEPARATOR_LINE.exec(text)?.[1];
  return named ? [named] : [',', ';', '\t', '|'];
}

/** Visits each row that is not blank, until `visit` gives false. Throws TextFault for bad quotes. */
export function forEachRow(
  given: string,
  separator: string,
  visit: (row: Row) => boolean | void,
): void {
  const text = withoutSpaceBeforeQuotes(given.replace(SEPARATOR_LINE, '\n'), separator);
  let line = 1;
  let offset = 0;
  const moveTo = (end: number) => {
    for (let at; (at = text.indexOf('\n', offset)) >= 0 && at < end; line++) offset = at + 1;
  };
  papaparse().parse<string[]>(text, {
    delimiter: separator,
    newline: '\n',
    // The fast mode splits the whole text first, however early the visit ends.
    fastMode: false,
    step({ data, errors: [error], meta }, parser) {
      if (error) {
        moveTo(error.index ?? offset);
        throw faultInLine(
          line,
          'a quote opens a cell, but does not close at its end; write a quote inside a cell as ""',
        );
      }
      const cells = data.map(trimCell);
      while (cells.at(-1) === '') cells.pop();
      if (cells.length > 0 && visit({ cells, width: data.length, line }) === false) parser.abort();
      moveTo(meta.cursor);
    },
  });
}

/** In `a, "b, c"` the library would take the quotes for text. Whole cells are matched, so none changes inside. */
function withoutSpaceBeforeQuotes(text: string, separator: string): string {
  if (!/[ \u00a0]"/.test(text)) return text;
  const quotedCell = new RegExp(`(^|[\\n${separator}])[ \\u00a0]*("[^"]*(?:""[^"]*)*")`, 'g');
  return text.replace(quotedCell, '$1$2');
}
