// To the detectors, each column of a table is one field condition that has all the column's cells.

import { some } from '../../base/runtime/truth.js';
import { silentCheck } from '../../language/conditions/check.js';
import { fieldAt, type Field } from '../../language/conditions/condition.js';
import type { Hints } from '../../language/conditions/hints.js';
import { meets, type Cell, type Table, type TableColumn } from '../../language/conditions/table.js';

/** It is tried on the first values only, and a trial must be quick. */
const CELLS_TRIED = 20;

export function columnsOf({ when, demands, rows }: Table): Field[] {
  return [...when, ...demands].map((column, index) => {
    const own = index - when.length;
    const cells = rows.map((row) => (own < 0 ? row.when[index] : row.demands[own]));
    const hints = hintsOf(column, cells, index, own < 0 ? `when/${index}` : `then/${own}`);
    const tried = cells.filter((cell) => cell !== undefined).slice(0, CELLS_TRIED);
    const test = (value: unknown) => some(tried, (cell) => meets(value, cell));
    return fieldAt(column.path, silentCheck(test, undefined, { hints: () => hints }));
  });
}

function hintsOf(
  { operator }: TableColumn,
  column: readonly (Cell | undefined)[],
  index: number,
  field: string,
): Hints {
  const cells = new Map<unknown, string>();
  for (const [row, cell] of column.entries())
    for (const value of cell?.values ?? [])
      if (!cells.has(value)) cells.set(value, `rows/${row}/${index}`);
  const pathField = `${field}/jsonPath`;
  if (cells.size === 0) return { pathField };
  const values = [...cells.keys()];
  const types = [...new Set(column.flatMap((cell) => cell?.type ?? []))];
  const shared = { pathField, operandField: field, cells, types };
  if (operator === '==' || operator === '!=')
    return {
      ...shared,
      equals: values,
      negated: operator === '!=',
      forAnyCase: 'list each spelling',
    };
  const bounds = values.filter((value) => typeof value === 'string').slice(0, 1);
  return { ...shared, bounds, order: operator, forNumbers: 'remove the quotes' };
}
