// Loads a table, and words its failures. conditions/table.ts says how it stands in the tree.

import type { IssueCollector } from '../../../base/issues/issue-collector.js';
import { parseDateTime } from '../../../base/json/instant.js';
import { isList, isNothing, scalarText } from '../../../base/json/json-value.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check, type Failure } from '../../conditions/check.js';
import type { Field } from '../../conditions/condition.js';
import {
  meets,
  Table,
  type Cell,
  type Keys,
  type Row,
  type RowTest,
  type Scalar,
  type TableColumn,
} from '../../conditions/table.js';
import { parsePath, parseSinglePath } from '../../paths/parse-path.js';
import type { Path } from '../../paths/path.js';
import { builtIn, parsed } from './built-in.js';

const WORDS: Record<Cell['operator'], string> = {
  '==': '',
  '!=': '',
  '<': 'less than ',
  '<=': 'at most ',
  '>': 'greater than ',
  '>=': 'at least ',
};

/** For editors. `readCell` does the checking, since it knows the column. */
const SCALARS = [{ type: 'string' }, { type: 'number' }, { type: 'boolean' }];
const CELL = {
  anyOf: [...SCALARS, { type: 'null' }, { type: 'array', items: { anyOf: SCALARS }, minItems: 1 }],
};

function readCell(
  given: unknown,
  { operator }: TableColumn,
  issues: IssueCollector,
): Cell | undefined {
  if (given === null) return undefined;
  const values = isList(given) ? given : [given];
  const [value] = values as Scalar[];
  const type = typeof value as Cell['type'];
  if (operator !== '==' && operator !== '!=') {
    if (typeof given !== 'number' && typeof given !== 'string')
      return issues.add(`under \`${operator}\`, a cell must be a number, a string or null`);
    if (typeof given === 'string' && parseDateTime(given))
      return issues.add(
        'a table orders text letter by letter, which is wrong for a date-time; use `field-date`, or `field-compare` with `as: date`',
      );
  }
  if (value === undefined)
    return issues.add('must not be an empty list; null stands for any value');
  const stray = values.findIndex((one) => scalarText(one) === undefined || typeof one !== type);
  if (stray < 0) return { operator, type, value, values: new Set(values) };
  return isList(given)
    ? issues.at(stray).add('a list must hold only strings, only numbers or only booleans')
    : issues.add('a cell must be a string, a number, a boolean, a list of one of these, or null');
}

interface Demand {
  readonly table: Table;
  readonly test: RowTest;
}

function isMet(
  value: unknown,
  { table, test }: Demand,
  evaluation: EvaluationContext,
  keys: unknown,
): Truth {
  return table.decide(keys as Keys, test, value, evaluation);
}

function describeCell(cell: Cell, failure: Failure): string {
  const { path, value, truth, but, hidden, quoted, expected } = failure;
  const start = `Value of ${path} must be`;
  if (truth === undefined) return `${start} a ${cell.type}${but}`;
  // As with `field-not-in`, the other forbidden values are not shown.
  if (cell.operator === '!=') {
    if (isNothing(value)) return `${start} given${but}`;
    return hidden ? `Value of ${path} is not allowed` : `Value of ${path} must not be ${quoted}`;
  }
  if (cell.values.size > 1)
    return `${start} one of ${expected([...cell.values]) ?? 'the allowed values'}${but}`;
  return `${start} ${WORDS[cell.operator]}${expected(cell.value) ?? 'the expected value'}${but}`;
}

/** A cell is shown only if its row surely decides, so a wrong type cannot be used to read the others. */
function fieldOf(
  path: Path,
  demand: Demand,
  describeRow: (row: Row | undefined, failure: Failure) => string,
): Field {
  const describe = (failure: Failure): string => {
    const { keys } = failure;
    const [first] = demand.table.rowsMet(keys.map(({ value }) => value));
    if (!first || first.truth) return describeRow(first?.row, failure);
    const { when } = first.row;
    const column = when.findIndex((cell, i) => meets(keys[i]!.value, cell) === undefined);
    return `${failure.path} cannot be checked: ${keys[column]!.path} must be a ${when[column]!.type}`;
  };
  const keyPaths = demand.table.when.map((column) => column.path);
  return {
    kind: 'field',
    label: { id: 'table-rule' },
    path,
    quantifier: 'every',
    // It pays for its search itself.
    check: check(isMet, demand, { keyPaths, describe, isQuick: true }),
  };
}

function fieldsOf(table: Table, needsRow: boolean): Field[] {
  const fields = table.demands.map(({ path }, column) =>
    fieldOf(
      path,
      { table, test: (value, row) => meets(value, row?.demands[column]) },
      (row, failure) => describeCell(row!.demands[column]!, failure),
    ),
  );
  if (!needsRow) return fields;
  const noRow = (_: unknown, { keys }: Failure) => {
    const paths = [...new Set(keys.map(({ path }) => path))];
    return `${paths.length > 1 ? 'This combination' : 'This value'} of ${paths.slice(0, 5).join(' and ')} is not allowed`;
  };
  return [...fields, fieldOf(parsePath('@'), { table, test: (_, row) => !!row }, noRow)];
}

export const table = builtIn({
  name: 'table',
  description: 'The first row whose `when` cells hold decides, and its `then` cells must hold',
  roles: ['rule'],
  definition(z) {
    const columns = z.array(
      z.object({
        jsonPath: parsed('Where the one value of this column is', parseSinglePath),
        operator: z
          .enum(['==', '!=', '<', '<=', '>', '>='])
          .describe('How the value, on the left, must stand to a cell; default `==`')
          .optional(),
      }),
    );
    return z.object({
      when: columns.min(1, 'must have at least one column').describe('The columns that pick a row'),
      // oxlint-disable-next-line unicorn/no-thenable -- a list, which `await` leaves alone
      then: columns.describe('The columns that must hold in that row'),
      rows: z
        .array(z.array(z.unknown().meta(CELL)))
        .describe(
          'A cell for each `when` column, and then for each `then` column. Null always holds',
        ),
      otherwise: z.enum(['pass', 'fail']).describe('If no row holds; default `pass`').optional(),
    });
  },
  load(definition, { issues, label, budget, depth }) {
    if (!definition) return undefined;
    const [when, demands] = [definition.when, definition.then].map((given) =>
      given.map(({ jsonPath: path, operator = '==' }): TableColumn => ({ path, operator })),
    ) as [TableColumn[], TableColumn[]];
    const needsRow = definition.otherwise === 'fail';
    if (demands.length === 0 && !needsRow)
      return issues.at('then').add('must have a column, unless `otherwise` is `fail`');
    const size = definition.rows.length + when.length * (demands.length + 1);
    for (let i = 0; i < size; i++) if (!budget.allows(depth, issues)) return undefined;

    const before = issues.all.length;
    const columns = [...when, ...demands];
    const rows = definition.rows.flatMap((given, index): Row | [] => {
      const at = issues.at('rows').at(index);
      if (given.length !== columns.length) {
        at.add(
          `must have ${columns.length} cells, one for each column of \`when\` and \`then\`, but has ${given.length}`,
        );
        return [];
      }
      const cells = columns.map((column, i) => readCell(given[i], column, at.at(i)));
      return { index, when: cells.slice(0, when.length), demands: cells.slice(when.length) };
    });
    if (issues.all.length > before) return undefined;
    const loaded = new Table(when, demands, rows);
    return { kind: 'all', label, children: fieldsOf(loaded, needsRow), table: loaded };
  },
});
