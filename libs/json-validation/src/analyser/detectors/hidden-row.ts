// `hidden-row`: whatever meets a row of a table meets an earlier one, so that row never decides.

import { inOrder } from '../../base/json/json-value.js';
import type { Cell, Row } from '../../language/conditions/table.js';
import { detector } from '../survey/survey.js';

/** Of the values in a row's lists. Beyond this, the row is only compared as a whole. */
const MOST_COMBINATIONS = 64;
/** So many pairs of cells are one unit of a survey's work. */
const PAIRS = 256;

type Cells = Row['when'];

function isWithin(part: Cell, whole: Cell): boolean {
  if (part.values.size === 1)
    return whole.values.size === 1 ? whole.value === part.value : whole.values.has(part.value);
  return (
    part.values.size <= whole.values.size && [...part.values].every((one) => whole.values.has(one))
  );
}

/** Whether every value that meets `later` meets `earlier`. A missing one meets only a null cell. */
function covers(earlier: Cell | undefined, later: Cell | undefined): boolean {
  if (!earlier) return true;
  if (earlier.type !== later?.type) return false;
  const { operator } = earlier;
  if (operator === '==') return isWithin(later, earlier);
  if (operator === '!=') return isWithin(earlier, later);
  return inOrder(later.value, operator[0] === '<' ? '<=' : '>=', earlier.value);
}

function coversAll(earlier: Cells, later: Cells): boolean {
  for (let i = 0; i < later.length; i++) if (!covers(earlier[i], later[i])) return false;
  return true;
}

/** One row for each choice from its "one of" lists, since a different row may hide each. */
function combinationsOf(when: Cells): Cells[] {
  let all = [when];
  for (const [column, cell] of when.entries()) {
    if (cell?.operator !== '==' || cell.values.size === 1) continue;
    if (all.length * cell.values.size > MOST_COMBINATIONS) continue;
    const singles = Array.from(cell.values, (value) => ({
      ...cell,
      value: value as Cell['value'],
      values: new Set([value]),
    }));
    all = all.flatMap((cells) => singles.map((single) => cells.with(column, single)));
  }
  return all;
}

export const hiddenRow = detector('hidden-row', function* (survey) {
  for (const [at, { rows }] of survey.tables)
    for (const { index, when } of rows) {
      const size = when.reduce((sum, cell) => sum + (cell?.values.size ?? 1), 0);
      const hiders = new Set<number>();
      const isHidden = combinationsOf(when).every((cells) => {
        if (!survey.affords(1 + (index * size) / PAIRS)) return false;
        // A row covers itself, so the search ends there at the latest.
        const first = rows.findIndex((row) => coversAll(row.when, cells));
        hiders.add(first + 1);
        return first < index;
      });
      if (!isHidden) continue;
      const numbers = [...hiders].sort((a, b) => a - b);
      yield {
        pointer: `${at}/rows/${index}`,
        message: `Whatever meets row ${index + 1} also meets row ${numbers.join(' or ')}, which comes first, so row ${index + 1} will never decide. Move it up, narrow the earlier one, or remove it`,
      };
    }
});
