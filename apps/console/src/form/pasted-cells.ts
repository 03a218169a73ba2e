// Cells that were copied from a spreadsheet, which puts a tab between them.

import { forEachRow, withLineFeeds } from '../../../../libs/json-validation/src/base/text/read-csv';

/** The rows that are not blank, with their cells trimmed. Throws if a quote is not closed. */
export function pastedRows(text: string, separator = '\t'): (readonly string[])[] {
  const rows: (readonly string[])[] = [];
  forEachRow(withLineFeeds(text), separator, ({ cells }) => void rows.push(cells));
  return rows;
}
