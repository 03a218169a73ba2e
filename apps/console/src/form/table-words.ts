// A table's columns and rows in words.

import { nameOfPath, type Root } from './paths';
import { isObject, own } from './shapes';
import { exactly, visible } from './value-words';

const OPERATORS: Record<string, [one: string, several?: string]> = {
  '==': ['', 'one of'],
  '!=': ['not', 'none of'],
  '<': ['under'],
  '<=': ['at most'],
  '>': ['over'],
  '>=': ['at least'],
};

interface Column {
  field: string;
  operator: string;
  isDemand: boolean;
}

export interface Table {
  columns: Column[];
  rows: unknown[][];
}

/** Undefined unless words can say all of its columns and rows, which a broken one may prevent. */
export function tableOf(condition: unknown, root: Root): Table | undefined {
  if (!isObject(condition) || condition.id !== 'table-rule') return undefined;
  const { when, then: demands = [], rows } = condition;
  if (!Array.isArray(when) || !Array.isArray(demands) || !Array.isArray(rows)) return undefined;
  const columns: Column[] = [];
  for (const column of [...when, ...demands] as unknown[]) {
    const { jsonPath, operator = '==', ...rest } = isObject(column) ? column : {};
    if (typeof jsonPath !== 'string' || Object.keys(rest).length > 0) return undefined;
    if (typeof operator !== 'string' || !own(OPERATORS, operator)) return undefined;
    const field = visible(nameOfPath(jsonPath, root));
    columns.push({ field, operator, isDemand: columns.length >= when.length });
  }
  const fits = (row: unknown) => Array.isArray(row) && row.length === columns.length;
  return rows.every(fits) ? { columns, rows: rows as unknown[][] } : undefined;
}

export function columnInWords({ field, operator, isDemand }: Column, isList = false): string {
  const [one, several = one] = OPERATORS[operator]!;
  const words = isList ? several : one;
  return `${field} ${isDemand ? 'must be' : 'is'} ${words}`.trim().replace(/be not$/, 'not be');
}

export function cellInWords(cell: unknown): string {
  if (cell === null) return 'anything';
  return Array.isArray(cell) && cell.length > 1 ? cell.map(exactly).join(', ') : exactly(cell);
}

/** Without a row, says what every row has in common. */
export function rowInWords({ columns }: Table, row?: unknown[]): string {
  const cells = columns.map((column, index) => {
    const cell = row?.[index];
    if (cell === null) return `${column.field} ${column.isDemand ? 'may be' : 'is'} anything`;
    return `${columnInWords(column, Array.isArray(cell))} ${row ? cellInWords(cell) : '…'}`;
  });
  const [given, demanded] = [false, true].map((isDemand) =>
    cells.filter((_, index) => columns[index]!.isDemand === isDemand).join(' and '),
  );
  return demanded ? `if ${given}, then ${demanded}` : given!;
}
