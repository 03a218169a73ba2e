// Rewrites an expression as a condition tree with the same truth. `&&`, `||` and `!` become groups,
// and a simple test of one field becomes a field condition that the index and the analyser can read.

import { interned } from '../../../base/cache/interned.js';
import { isTooLarge } from '../../../base/issues/issue-collector.js';
import {
  inOrder,
  isNumber,
  isObject,
  ORDERS,
  scalarKey,
  type Order,
} from '../../../base/json/json-value.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check, type Check } from '../../conditions/check.js';
import { group, type Condition, type Field } from '../../conditions/condition.js';
import { NO_LANDMARKS, spanOf, type OneOf } from '../../conditions/constraint.js';
import { REQUIRED_NUMBER, UNKNOWN, type View } from '../../conditions/views.js';
import { makePath, MAX_PATH_DEPTH, type Path } from '../../paths/path.js';
import { formatName } from '../../paths/place.js';
import { holds, type Plan } from './plan.js';
import { dottedName, type CelNode, type NodeOf } from './syntax.js';
import { numericOf } from './values.js';

const BODY = makePath('$', 'body', []);
const CONTEXT = makePath('$context', 'context', []);

/** `self` is the path of the value that the rule tests. */
export function outlineOf(plan: Plan, self: Path): Condition {
  const { node, parts } = plan;
  const inner = () => parts.map((part) => outlineOf(part, self));
  if (node.kind === '&&' || node.kind === '||')
    return group(node.kind === '&&' ? 'all' : 'any', node.kind, inner());
  if (node.kind === 'unary' && node.operator === '!') return group('none', '!', inner());
  const simple =
    node.kind === 'binary'
      ? (membership(node, self) ?? ordering(node, self))
      : (presence(node, self) ?? prefix(node, self));
  return simple ?? field(self, check(holds, plan, { describe: () => '' }));
}

function field(path: Path, test: Check): Field {
  return { kind: 'field', label: { id: 'cel' }, path, quantifier: 'every', check: test };
}

function membership({ operator, left, right }: NodeOf<'binary'>, self: Path): Field | undefined {
  const isEquality = operator === '==' || operator === '!=';
  const [subject, other] = isEquality && left.kind === 'literal' ? [right, left] : [left, right];
  const nodes = isEquality
    ? [other]
    : operator === 'in' && other.kind === 'list'
      ? other.entries.map(({ value, optional }) => (optional ? other : value))
      : undefined;
  const values = nodes?.map(jsonLiteral);
  const path = pathOf(subject, self);
  if (!path || !values || values.includes(undefined)) return undefined;
  const constraint: OneOf = {
    kind: 'one-of',
    values,
    negated: operator === '!=',
    needsValue: true,
  };
  return field(path, check(meetsOneOf, constraint, { describe: () => '', constraint }));
}

function meetsOneOf(value: unknown, { values, negated }: OneOf): Truth {
  return value === undefined ? undefined : values.includes(scalarKey(value)) !== negated;
}

const MIRRORED = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

function ordering({ operator, left, right }: NodeOf<'binary'>, self: Path): Field | undefined {
  const isSwapped = left.kind === 'literal';
  const path = pathOf(isSwapped ? right : left, self);
  const bound = jsonLiteral(isSwapped ? left : right);
  if (!Object.hasOwn(ORDERS, operator) || !path || typeof bound !== 'number') return undefined;
  const order = isSwapped ? MIRRORED[operator as Order] : (operator as Order);
  const test = (value: unknown) => (isNumber(value) ? inOrder(value, order, bound) : undefined);
  return field(
    path,
    check(test, undefined, {
      describe: () => '',
      landmarks: { values: [bound] },
      constraint: { kind: 'interval', view: REQUIRED_NUMBER, ...spanOf(order, bound) },
    }),
  );
}

const REQUIRED_TEXT: View<string> = (value) => (typeof value === 'string' ? value : UNKNOWN);

function prefix(node: CelNode, self: Path): Field | undefined {
  if (node.kind !== 'call' || node.name !== 'startsWith' || !node.target || node.args.length !== 1)
    return undefined;
  const [path, start] = [pathOf(node.target, self), jsonLiteral(node.args[0]!)];
  if (!path || typeof start !== 'string') return undefined;
  return field(
    path,
    check(hasPrefix, start, {
      describe: () => '',
      constraint: { kind: 'prefix', view: REQUIRED_TEXT, starts: () => ({ prefixes: [start] }) },
    }),
  );
}

function hasPrefix(value: unknown, start: string): Truth {
  return typeof value === 'string' ? value.startsWith(start) : undefined;
}

const IS_PRESENT = plainCheck((value) => value !== undefined);
const CAN_HAVE_FIELDS = plainCheck((value) => value === null || isObject(value) || undefined);

function plainCheck(test: (value: unknown) => Truth): Check {
  return check(test, undefined, { describe: () => '', landmarks: NO_LANDMARKS });
}

/** `has(a.b)` is an error unless `a` is a map or null. */
function presence(node: CelNode, self: Path): Condition | undefined {
  const selection =
    node.kind === 'call' && node.name === 'has' && !node.target ? node.args[0] : undefined;
  if (selection?.kind !== 'select') return undefined;
  const [path, parent] = [pathOf(selection, self), pathOf(selection.target, self)];
  if (!path || !parent) return undefined;
  return group('any', 'has', [
    field(path, IS_PRESENT),
    group('none', 'has', [field(parent, CAN_HAVE_FIELDS)]),
  ]);
}

/** The JSON value that equals a literal, and that nothing else equals. */
function jsonLiteral(node: CelNode): unknown {
  if (node.kind !== 'literal') return undefined;
  const number = numericOf(node.value);
  if (number === undefined) return node.value;
  return isTooLarge(Number(number)) ? undefined : Number(number);
}

/** The path that is missing exactly where the node is an error. */
export function pathOf(node: CelNode, self: Path): Path | undefined {
  if (node.kind === 'name') {
    if (node.name === 'self') return self;
    return node.name === 'body' ? BODY : undefined;
  }
  if ((node.kind !== 'select' && node.kind !== 'index') || node.optional) return undefined;
  const key = node.kind === 'select' ? node.field : jsonLiteral(node.key);
  // Without a context, `context` itself is an empty map, but its fields are missing.
  const start = dottedName(node.target) === 'context' ? CONTEXT : pathOf(node.target, self);
  if (!start || start.steps.length >= MAX_PATH_DEPTH) return undefined;
  if (typeof key === 'string')
    return makePath(start.text + formatName(key), start.root, [
      ...start.steps,
      { kind: 'name', name: interned(key) },
    ]);
  return typeof key === 'number' && Number.isInteger(key) && key >= 0
    ? makePath(`${start.text}[${key}]`, start.root, [...start.steps, { kind: 'index', index: key }])
    : undefined;
}
