// Turns typed text and files into entries, with the library's own reader and checks. Either all of
// the text is read, or none of it.
import type { ListEntry, ListType } from 'nestjs-json-validation';
import { SyntaxFault } from '../../../../libs/json-validation/src/base/issues/issue';
import { parseDateTime } from '../../../../libs/json-validation/src/base/json/instant';
import {
  cellAsNumber,
  cellAsText,
} from '../../../../libs/json-validation/src/base/text/cell-values';
import { decode } from '../../../../libs/json-validation/src/base/text/decode';
import {
  faultInLine,
  forEachRow,
  withLineFeeds,
} from '../../../../libs/json-validation/src/base/text/read-csv';
import { TextFault } from '../../../../libs/json-validation/src/base/text/text-document';
import { entriesFromText } from '../../../../libs/json-validation/src/language/lists/entries-from-text';
import { ListEntries } from '../../../../libs/json-validation/src/language/lists/list-entries';
import { isExport, type Layout, type Top } from './layout';
import { entryOf } from './list-words';
import { textOfCell } from './spreadsheet';

/** There are no entries if there is a fault. */
export interface Reading {
  entries: ListEntry[];
  faults: string[];
}

type Lined = Iterable<readonly [entry: ListEntry, line: number]>;

const MOST_FAULTS = 10;
/** The server knows its own limit. */
const maxListEntries = Infinity;
const SAVE_AS = 'choose File, Save As, and the type “CSV UTF-8”. Then import that file.';
/** How .xlsx, .ods and .numbers files start, and how .xls files do. */
const WORKBOOKS = ['80,75,3,4', '208,207,17,224'];

export async function textOfFile(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (WORKBOOKS.includes(bytes.subarray(0, 4).join()))
    throw new Error(`“${file.name}” is a workbook, and not CSV. Open it in Excel, and ${SAVE_AS}`);
  try {
    return withLineFeeds(decode(bytes));
  } catch (fault) {
    if (!(fault instanceof TextFault)) throw fault;
    const advice = `Line ${fault.position.line} has ${fault.reason}. In Excel, ${SAVE_AS}`;
    throw new Error(advice, { cause: fault });
  }
}

export function checked(type: ListType, read: () => Lined): Reading {
  const entries = new ListEntries(type);
  const faults: string[] = [];
  try {
    for (const [entry, line] of read()) {
      try {
        entries.add(entry);
      } catch (fault) {
        if (!(fault instanceof SyntaxFault)) throw fault;
        if (faults.push(`Line ${line}: ${fault.message}`) === MOST_FAULTS) break;
      }
    }
  } catch (fault) {
    if (!(fault instanceof TextFault)) throw fault;
    const reason = fault.reason.replace('name a `column`', 'import it and choose a column');
    faults.push(`Line ${fault.position.line}: ${reason}`);
  }
  return { entries: faults.length > 0 ? [] : [...entries], faults };
}

export function readTyped(typed: string, type: ListType): Reading {
  // Nobody types a comment here, so #1042 is an order's number.
  const text = typed.replace(/^ *(#[^"\t\n]*)$/gm, '"$1"');
  return checked(type, () => (text.trim() ? entriesFromText(text, { type, maxListEntries }) : []));
}

export function readFile(text: string, top: Top, layout: Layout, type: ListType): Reading {
  return checked(type, () => {
    if (isExport(layout)) return exported(text, top.separator, layout.header!.line, type);
    if (layout.column !== undefined) return inColumn(text, top, layout, type);
    return entriesFromText(below(text, layout.header?.line ?? 0), { type, maxListEntries });
  });
}

/** The text with its first lines left blank. */
function below(text: string, lines: number): string {
  return text.replace(new RegExp(`^(?:[^\\n]*\\n){${lines}}`), '\n'.repeat(lines));
}

/** The reader finds a column by its name, so a column without one gets a header in front. */
function inColumn(text: string, top: Top, { header, column }: Layout, type: ListType): Lined {
  const name = header?.cells[column!];
  if (name) return entriesFromText(text, { type, column: name, maxListEntries });
  const width = Math.max(...top.rows.map((row) => row.width));
  const names = Array.from({ length: width }, (_, index) => `Column ${index + 1}`);
  const headed = `${names.join(top.separator)}\n${below(text, header?.line ?? 0)}`;
  try {
    const read = entriesFromText(headed, { type, column: names[column!], maxListEntries });
    return Array.from(read, ([entry, line]) => [entry, line - 1] as const);
  } catch (fault) {
    if (!(fault instanceof TextFault)) throw fault;
    const reason = fault.reason.replace('the header in line 1', 'the table');
    throw faultInLine(fault.position.line - 1, reason);
  }
}

/** What stands in a formula is taken letter for letter, since no spreadsheet can have changed it. */
function exported(text: string, separator: string, headerLine: number, type: ListType): Lined {
  const read: [ListEntry, number][] = [];
  forEachRow(text, separator, ({ cells, line }) => {
    if (line <= headerLine) return;
    const [cell = '', until, note, extra] = cells.map(textOfCell);
    if (cells[0] === '') throw faultInLine(line, 'this row has no value');
    if (extra !== undefined) throw faultInLine(line, 'this row has more cells than the header');
    if (until && !parseDateTime(until))
      throw faultInLine(line, `write the end “${until}” like 2027-01-31T00:00:00Z`);
    const isExact = cell !== cells[0];
    const number = () =>
      isExact && String(Number(cell)) === cell ? Number(cell) : cellAsNumber(cell, line);
    const value = type === 'number' ? number() : isExact ? cell : cellAsText(cell, line);
    read.push([entryOf(value, until, note), line]);
  });
  return read;
}
