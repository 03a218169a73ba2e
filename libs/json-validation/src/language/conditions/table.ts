// A decision table, and the search for its row.
//
// In the condition tree a table is an `all` of field conditions: one for each `then` column, and one
// for `otherwise: fail`. Each reads the `when` columns as its keys, and takes its operand from the row
// that they find. A tree with a condition for each cell would mean the same, but would be as deep as
// the table is long, and would have to try every row.

import { isNothing, scalarKey, typeOf, type Order } from '../../base/json/json-value.js';
import { CHARACTER, COST, type Meter } from '../../base/runtime/costs.js';
import { every, type Truth } from '../../base/runtime/truth.js';
import type { Path } from '../paths/path.js';

export type Scalar = string | number | boolean;

export interface TableColumn {
  readonly path: Path;
  readonly operator: '==' | '!=' | Order;
}

/** A null cell is undefined. */
export interface Cell {
  readonly operator: TableColumn['operator'];
  readonly type: 'string' | 'number' | 'boolean';
  /** The first of its values, which under an ordering is the only one. */
  readonly value: Scalar;
  readonly values: ReadonlySet<unknown>;
}

export interface Row {
  readonly index: number;
  readonly when: readonly (Cell | undefined)[];
  readonly demands: readonly (Cell | undefined)[];
}

/** The values of the `when` columns. */
export type Keys = readonly unknown[];

/** What a row, or the lack of one, makes of a value. */
export type RowTest = (value: unknown, row: Row | undefined) => Truth;

export function meets(value: unknown, cell: Cell | undefined): Truth {
  if (cell === undefined) return true;
  if (!hasType(value, cell.type)) return isNothing(value) ? false : undefined;
  // Every request comes through here, and V8 runs this far faster than a look-up of the operator.
  const scalar = value as Scalar;
  switch (cell.operator) {
    case '<=':
      return scalar <= cell.value;
    case '>=':
      return scalar >= cell.value;
    case '<':
      return scalar < cell.value;
    case '>':
      return scalar > cell.value;
    default:
      return cell.values.has(scalarKey(value)) === (cell.operator === '==');
  }
}

function hasType(value: unknown, type: string): boolean {
  if (typeof value === 'string') return type === 'string';
  return typeof value === 'number'
    ? type === 'number' && !Number.isNaN(value)
    : typeOf(value) === type;
}

function holds({ when }: Row, keys: Keys): Truth {
  return every(when, (cell, column) => meets(keys[column], cell));
}

/** Rows are filed under their cells in the `==` columns, one level for each. Only the last has rows. */
interface Node {
  byValue: Map<unknown, Node> | undefined;
  /** For the rows that are not filed by this column. */
  any: Node | undefined;
  /** The rows that have further cells to test, and stand before `sure`. */
  unsure: Row[] | undefined;
  /** The first row that holds for whatever gets here. */
  sure: Row | undefined;
}

const newNode = (): Node => ({
  byValue: undefined,
  any: undefined,
  unsure: undefined,
  sure: undefined,
});

/** A search can take both ways at each level. */
const MOST_LEVELS = 4;

export class Table {
  private readonly root = newNode();
  /** The column of each level. */
  private readonly levels: readonly number[];
  /** The type of the cells in each `when` column, if it has any. No value has the type `mixed`. */
  private readonly types: readonly (Cell['type'] | 'mixed' | undefined)[];
  /** What it costs to try one row. */
  private readonly rowCost: number;

  constructor(
    readonly when: readonly TableColumn[],
    readonly demands: readonly TableColumn[],
    readonly rows: readonly Row[],
  ) {
    this.levels = when
      .flatMap(({ operator }, column) => (operator === '==' ? column : []))
      .slice(0, MOST_LEVELS);
    this.types = when.map((_, column) => {
      const [type, another] = new Set(rows.flatMap((row) => row.when[column]?.type ?? []));
      return another ? 'mixed' : type;
    });
    let longest = 0;
    for (const row of rows) {
      this.file(row);
      for (const cell of row.when) longest = Math.max(longest, String(cell?.value).length);
    }
    this.rowCost = when.length * (COST.cell + longest * CHARACTER.scan);
  }

  /** The rows that are undecidable, and then the first that holds. This defines what `decide` finds. */
  rowsMet(keys: Keys): { row: Row; truth: true | undefined }[] {
    const met = [];
    for (const row of this.rows) {
      const truth = holds(row, keys);
      if (truth !== false) met.push({ row, truth });
      if (truth) break;
    }
    return met;
  }

  /**
   * What `test` says of the row that decides, or of none. After an undecidable row nobody can tell
   * which that is, so the result is true only if `test` is content with each that it could be.
   */
  decide(keys: Keys, test: RowTest, value: unknown, meter: Meter): Truth {
    if (!this.isDecidable(keys)) return this.decideInDoubt(keys, test, value, meter);
    const row = this.search(this.root, 0, keys, meter);
    return meter.charge(COST.lookup * keys.length) ? test(value, row) : undefined;
  }

  private decideInDoubt(keys: Keys, test: RowTest, value: unknown, meter: Meter): Truth {
    if (!meter.charge(this.rows.length * this.rowCost)) return undefined;
    const met = this.rowsMet(keys);
    const possible = [...met.map(({ row }) => row), ...(met.at(-1)?.truth ? [] : [undefined])];
    if (possible.length === 1) return test(value, possible[0]);
    return possible.every((row) => test(value, row) === true) || undefined;
  }

  private isDecidable(keys: Keys): boolean {
    for (let column = 0; column < keys.length; column++) {
      const type = this.types[column];
      const key = keys[column];
      if (type !== undefined && !hasType(key, type) && !isNothing(key)) return false;
    }
    return true;
  }

  private search(start: Node, from: number, keys: Keys, meter: Meter): Row | undefined {
    const { levels } = this;
    let first: Row | undefined;
    let node: Node | undefined = start;
    for (let level = from; level < levels.length; level++) {
      if (node.any) first = earlier(first, this.search(node.any, level + 1, keys, meter));
      node = node.byValue?.get(scalarKey(keys[levels[level]!]));
      if (!node) return first;
    }
    const found = node.unsure && this.tryRows(node.unsure, keys, meter);
    return earlier(first, found ?? node.sure);
  }

  private tryRows(rows: readonly Row[], keys: Keys, meter: Meter): Row | undefined {
    return rows.find((row) => !meter.charge(this.rowCost) || holds(row, keys));
  }

  private file(row: Row): void {
    const cells = row.when.filter((cell) => cell !== undefined);
    // A row goes under every combination of its lists, as long as that keeps memory in step with its size.
    const most = 2 * cells.reduce((sum, { values }) => sum + values.size, 0);
    let nodes = [this.root];
    let filed = 0;
    for (const column of this.levels) {
      const values = row.when[column]?.values;
      if (values && nodes.length * values.size <= most) {
        filed++;
        nodes = nodes.flatMap((node) => Array.from(values, (value) => childOf(node, value)));
      } else nodes = nodes.map((node) => (node.any ??= newNode()));
    }
    for (const node of nodes) {
      if (filed === cells.length) node.sure ??= row;
      else if (!node.sure) (node.unsure ??= []).push(row);
    }
  }
}

function childOf(node: Node, value: unknown): Node {
  const children = (node.byValue ??= new Map());
  if (!children.has(value)) children.set(value, newNode());
  return children.get(value)!;
}

function earlier(one: Row | undefined, other: Row | undefined): Row | undefined {
  return one === undefined || (other !== undefined && other.index < one.index) ? other : one;
}
