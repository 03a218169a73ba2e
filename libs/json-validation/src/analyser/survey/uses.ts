// Walks the condition tree of a rule set, and lists every value that it reads, with the place where
// that is written. The detectors read this list, and so need to know no format.

import {
  isGroup,
  type Condition,
  type Elements,
  type Field,
  type Unique,
} from '../../language/conditions/condition.js';
import {
  NO_POLARITY,
  polarityWithin,
  type Hints,
  type Polarity,
  type ValueRead,
} from '../../language/conditions/hints.js';
import type { Table } from '../../language/conditions/table.js';
import type { Path } from '../../language/paths/path.js';
import { Route } from '../../language/paths/route.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { PathReader } from './path-reads.js';
import { columnsOf } from './table-columns.js';

export interface Use extends ValueRead {
  /** The pointer of the condition. */
  readonly at: string;
  /** It is in a rule, and in none of the matchers. */
  readonly inRule: boolean;
  /** The condition's own path, if this is the value there. */
  readonly path?: Path | undefined;
  readonly leaf: Leaf;
}

/** A condition that reads values by itself. */
export interface Leaf {
  readonly condition: Field | Unique | Elements;
  readonly at: string;
  readonly inRule: boolean;
  readonly polarity: Polarity;
  readonly uses: Use[];
  /** Where the value is that it tests. */
  self: Route;
}

/** An `each` or `some`. */
export interface Loop {
  readonly kind: Elements['kind'];
  readonly at: string;
  readonly readsElement: boolean;
  /** The first value that its children read. */
  readonly first: Use | undefined;
}

export const pathPointer = ({ at, hints }: Use) => `${at}/${hints.pathField ?? 'jsonPath'}`;
/** In a table, `value` leads to its cell. */
export function operandPointer(use: Use, value?: unknown): string {
  const field = use.hints.cells?.get(value) ?? use.hints.operandField;
  return field ? `${use.at}/${field}` : pathPointer(use);
}

/** A sentence about the operand, which in an expression starts by saying where that is. */
export const aboutOperand = ({ hints: { position } }: Use, sentence: string) =>
  position === undefined
    ? sentence[0]!.toUpperCase() + sentence.slice(1)
    : `At position ${position}, ${sentence}`;

/** What follows these many reads in one rule set is not looked at. */
const MAX_USES = 50_000;
const WANTED: Polarity = { sign: 1, isAlone: true };

const OPERAND_TYPES = { 'same-type': undefined, list: ['array'], text: ['string'] } as const;

interface Position {
  readonly list: 'matchers' | 'rules';
  readonly element: Route;
  readonly polarity: Polarity;
}

export class Uses {
  readonly all: Use[] = [];
  readonly loops: Loop[] = [];
  /** By their pointers. */
  readonly tables = new Map<string, Table>();
  readonly leaves = new Map<Condition, Leaf>();
  /** A custom component or the limit has kept some reads from this list. */
  isPartial = false;
  private leaf!: Leaf;
  private readonly roots = { body: new Route('body'), context: new Route('context') };

  constructor(ruleSet: LoadedRuleSet) {
    for (const list of ['matchers', 'rules'] as const)
      this.visit(ruleSet[list], '', { list, element: this.roots.body, polarity: WANTED });
  }

  /** Tells whether the condition may read the current element. */
  private visit(condition: Condition, pointer: string, position: Position): boolean {
    if (condition.kind === 'custom' || this.all.length > MAX_USES) return (this.isPartial = true);
    if (isGroup(condition)) {
      const { kind, children, table } = condition;
      if (table) return this.table(table, pointer, position);
      const inner = {
        ...position,
        polarity: polarityWithin(kind, children.length, position.polarity),
      };
      return children
        .map((child, i) => this.visit(child, `${pointer}/${position.list}/${i}`, inner))
        .includes(true);
    }
    const at = condition.label.pointer ?? pointer;
    this.leaf = {
      condition,
      at,
      inRule: position.list === 'rules',
      polarity: position.polarity,
      uses: [],
      self: Route.UNKNOWN,
    };
    this.leaves.set(condition, this.leaf);
    if (condition.kind === 'field') return this.field(condition, at, position);
    const { path } = condition;
    if (condition.kind === 'unique') {
      const types = path.many ? undefined : (['array'] as const);
      this.read(path, { types, optional: condition.optional }, at, position);
    } else this.loop(condition, at, position);
    return path.readsElement;
  }

  /** A `when` cell can help a request or harm it, and a `then` cell counts only in its own row. */
  private table(table: Table, at: string, position: Position): boolean {
    this.tables.set(at, table);
    const demanded = { sign: position.polarity.sign, isAlone: false };
    return columnsOf(table)
      .map((column, i) =>
        this.visit(column, at, {
          ...position,
          polarity: i < table.when.length ? NO_POLARITY : demanded,
        }),
      )
      .includes(true);
  }

  private field({ path, check, optional }: Field, at: string, position: Position): boolean {
    const { operandPath, expression } = check;
    const given = check.hints?.() ?? {};
    const hints = optional ? { ...given, optional } : given;
    const types = hints.operand && OPERAND_TYPES[hints.operand];
    const index = this.all.length;
    const other =
      operandPath && this.read(operandPath, { pathField: hints.operandField, types }, at, position);
    const operandUses = this.all.splice(index);
    const isImplied = expression && path.steps.length === 0;
    const self = isImplied
      ? this.reader(hints, at, position).follow(path, position.element, NO_POLARITY)
      : this.read(path, hints, at, position, other);
    this.all.push(...operandUses);
    this.leaf.self = self;

    const note = (read: ValueRead) =>
      this.add(optional ? { ...read, hints: { ...read.hints, optional } } : read, at, position);
    const readsSelf = expression?.reads({ ...this.roots, self, polarity: position.polarity, note });
    return (path.readsElement && (!isImplied || !!readsSelf)) || !!operandPath?.readsElement;
  }

  private loop({ kind, path, pick, body }: Elements, at: string, position: Position): void {
    this.leaf.self = this.read(path, { types: ['array'] }, at, position);
    const element = this.leaf.self.step('elements');
    const picks =
      !!pick && this.visit(pick, at, { list: 'matchers', element, polarity: NO_POLARITY });
    const start = this.all.length;
    const polarity = polarityWithin(kind === 'each' ? 'all' : 'any', 2, position.polarity);
    const readsElement = this.visit(body, at, { list: position.list, element, polarity }) || picks;
    this.loops.push({ kind, at, readsElement, first: this.all[start] });
  }

  private read(path: Path, hints: Hints, at: string, position: Position, other?: Route): Route {
    const { element, polarity } = position;
    const found =
      hints.presence === undefined
        ? { sign: polarity.sign === 0 ? 0 : 1, isAlone: false }
        : polarityWithin(hints.presence ? 'all' : 'none', 1, polarity);
    const route = this.reader(hints, at, position).follow(path, element, found);
    this.add({ route, hints, polarity, other }, at, position, path);
    return route;
  }

  private reader({ pathField, optional }: Hints, at: string, position: Position): PathReader {
    return new PathReader(this.roots, (read) =>
      this.add({ ...read, hints: { ...read.hints, pathField, optional } }, at, position),
    );
  }

  private add(read: ValueRead, at: string, { list }: Position, path?: Path): void {
    const { route, hints, polarity, other, forLength } = read;
    if (this.all.length > MAX_USES) return;
    const { leaf } = this;
    const use = {
      route,
      hints,
      polarity,
      other,
      forLength,
      at,
      inRule: list === 'rules',
      path,
      leaf,
    };
    this.all.push(use);
    leaf.uses.push(use);
  }
}
