// Reads a list's entries from a text file or a spreadsheet's export. It needs nothing of Node's, so
// that a browser can do the same. Whether an entry fits the list's type is checked on load.

import { quote } from '../../base/json/quote.js';
import {
  cellAsNumber,
  cellAsText,
  refuseDoubtful,
  withoutFormula,
  type Doubts,
} from '../../base/text/cell-values.js';
import { forEachInColumn } from '../../base/text/read-column.js';
import { faultInLine, trimCell, withLineFeeds } from '../../base/text/read-csv.js';
import { positionAt, TextFault } from '../../base/text/text-document.js';
import type { ListType } from './list.js';

export interface TextSource {
  readonly type: ListType;
  /** Makes the text a table. Without it, each line is an entry. */
  readonly column?: string;
  readonly maxListEntries: number;
}

/** Such an entry looks right, and would never equal what people type. */
const UNSEEN_IN_EXACT_TEXT: Doubts = [
  [
    /[\u00a0\u00ad\u200b\u202f\ufeff]/,
    'has a no-break space or an invisible character inside; type it again, or use the type `text`',
  ],
  [
    { test: (text) => text !== text.normalize() },
    'has an accent as a separate character; type it again, or use the type `text`',
  ],
];

/** `takesHash` says whether an entry can hold a `#`. */
const READERS: Record<
  ListType,
  { read: (cell: string, line: number) => string | number; takesHash?: true }
> = {
  text: { read: cellAsText, takesHash: true },
  'exact-text': {
    read: (cell, line) => refuseDoubtful(cellAsText(cell, line), line, UNSEEN_IN_EXACT_TEXT),
    takesHash: true,
  },
  number: { read: cellAsNumber },
  domain: { read: cellAsText },
  ip: { read: cellAsText },
};

const HEADING =
  /^(?:(?:domain|host|user)(?:[ _]?name)?s?|(?:e-?mail|ip)(?:[ _]?address(?:es)?|s)?|(?:name|value|id|code|number|sku|url)s?|entry|entries)$/i;
const OTHER_FORMAT = /^\s*(?:```|<!doctype|<html|<\?xml|\{\\rtf)/i;

/** Gives each entry once, with the line where it first stands. Throws TextFault where in doubt. */
export function entriesFromText(
  given: string,
  { type, column, maxListEntries }: TextSource,
): Map<string | number, number> {
  const text = withLineFeeds(given);
  refuseOtherContent(text);
  const { read, takesHash = false } = READERS[type];
  const entries = new Map<string | number, number>();
  const add = (cell: string, line: number) => {
    const written = withoutFormula(cell);
    if (written === '') return;
    const entry = read(written, line);
    if (!entries.has(entry)) entries.set(entry, line);
    if (entries.size > maxListEntries)
      throw faultInLine(line, `more than ${maxListEntries} entries (limits.maxListEntries)`);
  };
  if (column === undefined) forEachLine(text, takesHash, add);
  else forEachInColumn(text, column, add);
  return entries;
}

function refuseOtherContent(text: string): void {
  if (text.trim() === '')
    throw faultInLine(
      1,
      'it is empty, as after a failed export; for no entries, keep the header or a # comment',
    );
  if (OTHER_FORMAT.test(text))
    throw faultInLine(1, 'this is a web page or formatted text; save it as plain text or CSV');
  // U+0A00 is no character, but a line feed with its two bytes swapped.
  const offset = text.search(/[\0\u0a00]/);
  if (offset >= 0) {
    throw new TextFault(
      'a zero byte, as in UTF-16 without a byte-order mark; save the text as UTF-8',
      positionAt(text, offset),
    );
  }
}

function forEachLine(
  text: string,
  takesHash: boolean,
  visit: (cell: string, line: number) => void,
): void {
  let isFirst = true;
  for (
    let start = 0, end, line = 1;
    (end = text.indexOf('\n', start)) >= 0;
    start = end + 1, line++
  ) {
    const written = trimCell(text.slice(start, end));
    if (written === '') continue;
    if (isFirst && HEADING.test(written)) {
      throw faultInLine(
        line,
        `${quote(written)} could be a heading or an entry; put # before a heading, or an entry in quotes`,
      );
    }
    isFirst = false;
    if (!written.startsWith('#')) visit(entryOfLine(written, line, takesHash), line);
  }
}

function entryOfLine(written: string, line: number, takesHash: boolean): string {
  // Spreadsheets quote as in CSV when they save text, too.
  const quoted = written.startsWith('"') && /^"([^"]*(?:""[^"]*)*)"(?:\s+#.*)?$/.exec(written);
  if (quoted) return trimCell(quoted[1]!.replaceAll('""', '"'));
  if (written.startsWith('"'))
    throw faultInLine(
      line,
      'a quote opens the entry, but does not close at its end; if the file is a table, name a `column`',
    );
  const comment = written.search(takesHash ? /\s#(?!\d)/ : /#/);
  if (comment < 0) return written;
  if (!takesHash) return trimCell(written.slice(0, comment));
  throw faultInLine(
    line,
    `the # in ${quote(written)} could start a comment or belong to the entry; put the entry in quotes`,
  );
}
