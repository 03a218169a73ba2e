// The condition tree. Native components, json-rules and JSON-Filter are all parsed into it, and the
// interpreter, the compiler and the index read nothing else.

import type { JsonObject } from '../../base/json/json-value.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Truth } from '../../base/runtime/truth.js';
import type { Path } from '../paths/path.js';
import type { Place } from '../paths/place.js';
import { silentCheck, type Check, type Purpose } from './check.js';
import type { Table } from './table.js';

/** What every format is parsed into. The interpreter and the compiler know nothing else. */
export type Condition = Group | Field | Unique | Elements | Custom;

/** How a condition appears in violations and explanations. */
export interface Label {
  readonly id: string;
  readonly message?: string | undefined;
  /** The message in other languages, by their tags in lower case. */
  readonly messages?: ReadonlyMap<string, string> | undefined;
  readonly code?: string | undefined;
  /** The rule as it was written, for the placeholders in a message. */
  readonly fields?: JsonObject;
  /** Where a test inside an expression or a filter is written. For others, the tree itself says so. */
  readonly pointer?: string;
}

/** How many values of a many-valued path must pass. */
export type Quantifier = 'every' | 'some';

export interface Group {
  readonly kind: 'all' | 'any' | 'none';
  readonly label: Label;
  readonly children: readonly Condition[];
  /** It wraps an expression or a filter, whose violations are reported under this group's id. */
  readonly foreign?: true;
  /** The table that its children look their operands up in, for explanations and the analyser. */
  readonly table?: Table;
}

export interface Presence {
  /** A missing value passes. */
  readonly optional?: boolean | undefined;
  /** Null passes. */
  readonly nullable?: boolean | undefined;
}

export interface Field extends Presence {
  readonly kind: 'field';
  readonly label: Label;
  readonly path: Path;
  readonly quantifier: Quantifier;
  readonly check: Check;
}

export interface Unique extends Presence {
  readonly kind: 'unique';
  readonly ignoreCase?: boolean | undefined;
  readonly label: Label;
  readonly path: Path;
}

export interface Elements {
  readonly kind: 'each' | 'some';
  readonly label: Label;
  readonly path: Path;
  readonly quantifier: Quantifier;
  /** Elements for which this is false are left out. */
  readonly pick: Group | undefined;
  readonly body: Group;
}

export interface ComponentAnswer {
  readonly truth: Truth;
  /** Set when the component threw or was too late. */
  readonly error?: { readonly cause: unknown };
  /** The truth is known and only the message failed, so there is nothing to excuse. */
  readonly certain?: true;
  readonly message?: string | undefined;
  readonly code?: string | undefined;
  readonly place?: Place | undefined;
}

/** One call of a component, as the component's side sees it. */
export interface PendingCall {
  readonly isAudited: boolean;
  readonly signal: AbortSignal;
  /** For a truth that is known before the whole answer is. It stands if the rest fails. */
  known: ComponentAnswer | undefined;
}

/** A host's component, or a stored condition that this instance cannot load. */
export interface Custom {
  readonly kind: 'custom';
  readonly label: Label;
  /** The result that favours the request, given where the condition stands. */
  readonly excusedAs: boolean;
  /** Never throws or rejects. */
  readonly ask: (
    element: Place,
    evaluation: EvaluationContext,
    call: PendingCall,
  ) => ComponentAnswer | Promise<ComponentAnswer>;
}

/** The two halves of a rule set. */
export interface Conditions {
  readonly matchers: Group;
  readonly rules: Group;
}

/** The facts that a condition reads by itself. */
export interface FactRead {
  readonly names: readonly string[];
  /** The result that favours the request, given where the condition stands. */
  readonly excusedAs: boolean;
}

export function group(kind: Group['kind'], id: string, children: readonly Condition[]): Group {
  return { kind, label: { id }, children };
}

/** A field condition that is part of another condition. Without a path, there is none. */
export function fieldAt(path: Path, check: Check): Field;
export function fieldAt(path: Path | undefined, check: Check): Field | undefined;
export function fieldAt(path: Path | undefined, check: Check): Field | undefined {
  return path && { kind: 'field', label: { id: '' }, path, quantifier: 'every', check };
}

const NEVER = silentCheck(() => false, undefined, {
  isQuick: true,
  hints: () => ({ isExhaustive: true }),
});

/** The tree that an expression is translated into, with the values that its field waives. */
export function translationOf(condition: Condition, purpose: Purpose): Condition | undefined {
  if (condition.kind !== 'field') return undefined;
  const tree = condition.check.expression?.[purpose]?.();
  const waives = condition.optional || condition.nullable;
  return tree && waives ? group('any', '', [{ ...condition, check: NEVER }, tree]) : tree;
}

export function isGroup(condition: Condition): condition is Group {
  return 'children' in condition;
}

/** The conditions directly inside it, in the order in which they are tested. */
export function partsOf(condition: Condition): readonly Condition[] {
  if (!('body' in condition)) return isGroup(condition) ? condition.children : [];
  return condition.pick ? [condition.pick, condition.body] : [condition.body];
}

/** Its own path, and its operand's or its keys'. */
export function pathsOf(condition: Condition): readonly Path[] {
  if (condition.kind !== 'field') return 'path' in condition ? [condition.path] : [];
  const { operandPath, keyPaths = [] } = condition.check;
  return operandPath ? [condition.path, operandPath] : [condition.path, ...keyPaths];
}

const weights = new WeakMap<Elements, number>();

/** The visits that `each` or `some` makes for one element. */
export function weightOf(condition: Elements): number {
  const leaves = (part: Condition): number =>
    isGroup(part) ? part.children.reduce((sum, child) => sum + leaves(child), 0) : 1;
  let weight = weights.get(condition);
  if (weight === undefined) {
    weight = Math.max(1, leaves(condition.body) + (condition.pick ? leaves(condition.pick) : 0));
    weights.set(condition, weight);
  }
  return weight;
}

export function isWaived({ optional, nullable }: Presence, value: unknown): boolean {
  return !!(value === undefined ? optional : value === null && nullable);
}

/** Whether a field or a list is tested the same, whichever element it stands in. */
export function ignoresElement(condition: Field | Unique | Elements): boolean {
  return (
    !condition.path.readsElement &&
    !(
      condition.kind === 'field' &&
      (condition.check.operandPath?.readsElement ||
        condition.check.keyPaths?.some((path) => path.readsElement))
    )
  );
}
