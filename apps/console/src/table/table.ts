// A `table-rule` as columns and rows. Cells stay JSON text, so that no edit changes another's digits.

import { hintFor } from '../form/fields';
import type { Surroundings } from '../form/context';
import { kindFor } from '../form/literals';
import { nameOfPath } from '../form/paths';
import type { Place } from '../form/place';
import { own } from '../form/shapes';
import { COLUMN_WORDS } from '../form/wording';

export const SIDES = ['when', 'then'] as const;
export type Side = (typeof SIDES)[number];

export const CELL_KINDS = { string: 'text', number: 'number', boolean: 'true or false' };
export type CellKind = keyof typeof CELL_KINDS;

/** What a column is written as. `from` is its place in the present rows, unless it is new. */
export interface Layout {
  side: Side;
  json: string;
  from?: number;
}

export interface Column extends Layout {
  from: number;
  place: Place;
  /** The field's name, or nothing while none is chosen. */
  field: string;
  /** Such as “total must be at most”. */
  title: string;
  operator: string;
  /** That of its first value, or else the one that was chosen, or else its field's. */
  kind: CellKind | undefined;
}

export const NEW_COLUMN = '{ "jsonPath": "" }';
export const TABLE_MEMBERS = [...SIDES, 'rows', 'otherwise'];

export const isCellKind = (type = ''): type is CellKind => Object.hasOwn(CELL_KINDS, type);
export const valuesOf = (cell: Place) =>
  cell.type === 'array' ? cell.items : cell.type === 'null' ? [] : [cell];
export const isBlank = (row: Place) => row.items.every(({ type }) => type === 'null');
export const takesSeveral = (operator: string) => operator === '==' || operator === '!=';
export const usualKind = (operator: string): CellKind =>
  takesSeveral(operator) ? 'string' : 'number';

export const wordsOf = ({ side, operator }: Pick<Column, 'side' | 'operator'>) =>
  COLUMN_WORDS[operator]![side === 'when' ? 'is' : 'must'];

export function startTable(table: Place): void {
  for (const side of SIDES) table.at(side).set(`[${NEW_COLUMN}]`);
  table.at('rows').set('[[null, null]]');
}

/** Whether a grid can show all that the table holds. */
export function fitsGrid(table: Place): boolean {
  if (![...SIDES, 'rows'].every((key) => table.at(key).type === 'array')) return false;
  const columns = SIDES.flatMap((side) => table.at(side).items);
  const isColumn = (column: Place) =>
    column.type === 'object' &&
    column.keys.every(
      (key) => key === 'jsonPath' || (key === 'operator' && own(COLUMN_WORDS, column.at(key).text)),
    );
  const isCell = (cell: Place) =>
    cell.json !== '[]' && valuesOf(cell).every(({ type }) => isCellKind(type));
  const isRow = ({ type, items }: Place) =>
    type === 'array' && items.length === columns.length && items.every(isCell);
  return columns.every(isColumn) && table.at('rows').items.every(isRow);
}

export function columnsOf(
  table: Place,
  { fields, element }: Surroundings,
  chosen: Record<number, CellKind>,
): Column[] {
  const rows = table.at('rows').items;
  const places = SIDES.flatMap((side) => table.at(side).items.map((place) => ({ side, place })));
  return places.map(({ side, place }, from) => {
    const path = place.at('jsonPath').text;
    const field = nameOfPath(path, element ? '@' : '$');
    const operator = place.at('operator').text || '==';
    const first = rows.find((row) => row.at(from).type !== 'null');
    const kind = [
      first && valuesOf(first.at(from))[0]?.type,
      chosen[from],
      kindFor(hintFor(fields, path, element)),
    ].find(isCellKind);
    const title = `${field || `Column ${from + 1}`} ${wordsOf({ side, operator })}`;
    return { side, json: place.json!, from, place, field, title, operator, kind };
  });
}

export const cellsOf = (table: Place) =>
  table.at('rows').items.map(({ items }) => items.map(({ json }) => json!));

export function writeRows(table: Place, rows: readonly (readonly string[])[]): void {
  const indent = `\n${'  '.repeat(table.pointer.split('/').length)}`;
  const lines = rows.map((cells) => `${indent}  [${cells.join(', ')}]`);
  table.at('rows').set(rows.length > 0 ? `[${lines.join(',')}${indent}]` : '[]');
}

/** Gives the table these columns. `change` gets the rows with their cells in the order of `layout`. */
export function writeColumns(
  table: Place,
  layout: readonly Layout[],
  change = (rows: string[][]) => rows,
): void {
  const rows = change(
    cellsOf(table).map((cells) => layout.map(({ from = -1 }) => cells[from] ?? 'null')),
  );
  const on = (side: Side) => layout.flatMap((column, i) => (column.side === side ? i : []));
  for (const side of SIDES)
    table.at(side).set(
      `[${on(side)
        .map((i) => layout[i]!.json)
        .join(', ')}]`,
    );
  const order = SIDES.flatMap(on);
  writeRows(
    table,
    rows.map((cells) => order.map((i) => cells[i]!)),
  );
}
