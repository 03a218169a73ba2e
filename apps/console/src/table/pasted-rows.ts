// Reads cells that were copied from a spreadsheet into a table's columns: all of them, or none.

import {
  cellAsText,
  withoutFormula,
} from '../../../../libs/json-validation/src/base/text/cell-values';
import { forEachRow, withLineFeeds } from '../../../../libs/json-validation/src/base/text/read-csv';
import { readNumber, type Doubt } from '../form/read-number';
import { choose } from '../ui/dialogs';
import { count, messageOf } from '../words';
import { cellOf, partsOf, readPart } from './cell-text';
import type { CellKind } from './table';

export type Sheet = string[][];

/** Where a pasted column goes. Without a kind, its cells decide. */
export interface Reading {
  kind: CellKind | undefined;
  operator: string;
}

/** A blank line stays, or the cells below it would move up to the wrong rows. */
export function sheetOf(text: string, separator = '\t'): Sheet {
  const rows: (string[] | undefined)[] = [];
  let width = 0;
  forEachRow(withLineFeeds(text), separator, (row) => {
    rows[row.line - 1] = row.cells.map(withoutFormula);
    width = Math.max(width, row.width);
  });
  return Array.from(rows, (cells = []) => Array.from({ length: width }, (_, i) => cells[i] ?? ''));
}

const hasLeadingZero = (text: string) => /^0\d/.test(text);

function mayBeNumber(text: string): boolean {
  const number = readNumber(text);
  return !hasLeadingZero(text) && (typeof number === 'string' || number.readings.length > 0);
}

export function kindIn(sheet: Sheet, column: number): CellKind {
  const cells = sheet.flatMap((row) => row[column] || []);
  if (cells.length > 0 && cells.every((cell) => /^(?:true|false)$/i.test(cell))) return 'boolean';
  // One stray word among numbers is a slip to point out, and no reason to make them all text.
  const isNumeric = cells.filter(mayBeNumber).length > cells.length / 2;
  return isNumeric && !cells.some(hasLeadingZero) ? 'number' : 'string';
}

export const folded = (name: string) => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');

/** A header names fields, or has a word above numbers. */
export function hasHeader([first = [], ...rest]: Sheet, fields: readonly string[]): boolean {
  const names = new Set(fields.map(folded));
  return (
    rest.length > 0 &&
    first.some(
      (cell, i) =>
        folded(cell) &&
        (names.has(folded(cell)) || (!/\d/.test(cell) && kindIn(rest, i) === 'number')),
    )
  );
}

/** The reading of a number if `point` stands before its fraction. */
function readingWith(point: string, text: string, { readings }: Doubt): string | undefined {
  const digits = text.replace(new RegExp(`[^\\d${point}]`, 'g'), '').replace(point, '.');
  return readings.find((one) => Math.abs(Number(one)) === Number(digits));
}

/**
 * Gives each cell as JSON text, or nothing if the user cancels. Throws for a cell that does not fit.
 * A column without a reading is left out.
 */
export async function readSheet(
  sheet: Sheet,
  readings: readonly (Reading | undefined)[],
): Promise<Sheet | undefined> {
  const kinds = readings.map((one, i) => one?.kind ?? kindIn(sheet, i));
  const readAll = (settle: (text: string, doubt: Doubt) => string) =>
    sheet.map((cells, row) =>
      cells.map((cell, i) => {
        if (!readings[i]) return 'null';
        try {
          const parts = partsOf(cellAsText(cell, row + 1), kinds[i]!, readings[i].operator);
          return cellOf(
            parts.map((part) => {
              const value = readPart(part, kinds[i]!);
              return typeof value === 'string' ? value : settle(part, value);
            }),
          );
        } catch (error) {
          throw new Error(`Pasted row ${row + 1}, column ${i + 1}: ${messageOf(error)}`, {
            cause: error,
          });
        }
      }),
    );

  const doubts: [string, Doubt][] = [];
  const read = readAll((text, doubt) => {
    if (doubt.readings.length === 0) throw new Error(doubt.why);
    if (hasLeadingZero(text))
      throw new Error(`“${text}” would lose its zero as a number. Make the column text.`);
    if (text.includes('%')) throw new Error(`${doubt.why} Write it without the % sign.`);
    doubts.push([text, doubt]);
    return 'null';
  });
  if (doubts.length === 0) return read;

  const [text, doubt] = doubts.reduce((most, one) =>
    one[1].readings.length > most[1].readings.length ? one : most,
  );
  const others =
    doubts.length > 1
      ? ` The ${count(doubts.length - 1, 'other number')} with such marks will be read in the same way.`
      : '';
  const choices = doubt.readings.map((json) => [`Use ${json}`, json] as const);
  const meant = await choose('Which number is meant?', doubt.why + others, choices);
  if (meant === undefined) return undefined;
  const points = ['.', ','].filter((point) => readingWith(point, text, doubt) === meant);
  return readAll((other, about) => {
    const reading = points.map((point) => readingWith(point, other, about)).find(Boolean);
    if (reading) return reading;
    throw new Error(`“${other}” is not written in the same way as “${text}”.`);
  });
}
