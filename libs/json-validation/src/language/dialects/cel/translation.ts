// Translates an expression into a condition tree. Logic becomes groups, and the commonest tests of one
// field become field conditions. Any other part runs its own plan.
//
// The tree may be undecidable where the expression is not, but it never gives another result. A test
// with a constraint or with exhaustive hints is exact, since the index and the analyser rely on it.

import { interned } from '../../../base/cache/interned.js';
import { isTooLarge } from '../../../base/issues/issue-collector.js';
import type { Order } from '../../../base/json/json-value.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { IS_PRESENT, silentCheck, type Check, type Purpose } from '../../conditions/check.js';
import { fieldAt, group, type Condition } from '../../conditions/condition.js';
import { MIRRORED } from '../../conditions/mirrored.js';
import { isInList } from '../../lists/list-uses.js';
import type { Path } from '../../paths/path.js';
import { compilePattern } from '../../patterns/pattern.js';
import { below, GLOBAL_PATHS } from './global-paths.js';
import type { Plan } from './plan.js';
import * as quick from './quick-tests.js';
import type { CelNode, NodeOf } from './syntax.js';
import { groupKindOf, listOf, literalOf } from './visitor.js';

const ELEMENT = GLOBAL_PATHS.self;
/** A conditional repeats its test, and the parser of generated code recurses. */
const DEEPEST_CODE = 12;

interface Site {
  /** The path of the value that the rule tests. */
  readonly self: Path;
  /** Conditionals, loops and searches are translated only for code. */
  readonly purpose: Purpose;
  /** That of the loop's variable, which is `@`. */
  readonly slot?: number;
}

const allOf = (...parts: Condition[]) => group('all', '', parts);
const anyOf = (...parts: Condition[]) => group('any', '', parts);
const not = (part: Condition) => group('none', '', [part]);

export function translate(plan: Plan, site: Site, outerDepth = 0): Condition {
  const { node, parts } = plan;
  const depth = outerDepth + (node.kind === 'conditional' ? 5 : 1);
  const inner = () => parts.map((part) => translate(part, site, depth));
  const isCode = site.purpose === 'code';
  if (isCode && depth > DEEPEST_CODE) return running(plan, site);
  const kind = groupKindOf(node);
  if (kind) return group(kind, '', inner());
  if (isCode && node.kind === 'conditional') {
    const [test, ifTrue, ifFalse] = inner() as [Condition, Condition, Condition];
    // The test is repeated at the end, so that the whole is undecidable whenever it is.
    return anyOf(allOf(test, ifTrue), allOf(not(test), anyOf(ifFalse, test)));
  }
  const simple = isCode && node.kind === 'macro' ? loop(node, parts[1], site, depth) : undefined;
  return simple ?? fieldTest(node, site) ?? running(plan, site);
}

function fieldTest(node: CelNode, site: Site): Condition | undefined {
  if (node.kind === 'binary') return comparison(node.operator, node.parts, site);
  const list = listOf(node);
  if (list) return fieldAt(pathOf(node.parts[0]!, site), silentCheck(isListed, list));
  if (node.kind === 'call') return search(node, site);
  if (node.kind !== 'macro' || node.name !== 'has')
    return fieldAt(pathOf(node, site), quick.IS_TRUE);
  // `has(a.b)` is an error unless `a` is a map or null.
  const present = fieldAt(pathOf(node.parts[0]!, site), IS_PRESENT);
  const holder = fieldAt(pathOf(node.parts[0]!.parts[0]!, site), quick.CAN_HAVE_FIELDS);
  return present && holder && anyOf(present, not(holder));
}

/** A path is also missing where the expression meets an error, so that case is left to the plan. */
const isListed: typeof isInList = (value, list, evaluation) =>
  value === undefined ? undefined : isInList(value, list, evaluation);

function comparison(written: string, parts: readonly CelNode[], site: Site): Condition | undefined {
  if (written === '!=') {
    const equal = comparison('==', parts, site);
    return equal && not(equal);
  }
  const isSwapped = parts[0]!.kind === 'literal' && written in MIRRORED;
  const [subject, other] = (isSwapped ? parts.toReversed() : parts) as [CelNode, CelNode];
  const operator = isSwapped ? MIRRORED[written]! : written;
  const field = (test: Check) => fieldAt(pathOf(subject, site), test);
  if (operator === 'in' && other.kind === 'list' && !other.optional.includes(true)) {
    const values = other.parts.map(scalarOf);
    return values.includes(undefined) ? undefined : field(quick.oneOf(values));
  }
  if (!(operator in MIRRORED)) return undefined;
  const scalar = scalarOf(other);
  if (scalar === undefined) {
    const operandPath = pathOf(other, site);
    return operandPath && field(quick.comparedWith(operator, operandPath));
  }
  if (subject.kind === 'call' && subject.name === 'size' && typeof scalar === 'number')
    return fieldAt(pathOf(subject.parts[0]!, site), quick.sized(operator, scalar));
  if (operator === '==') return field(quick.equalTo(scalar));
  return typeof scalar === 'number' ? field(quick.ordered(operator as Order, scalar)) : undefined;
}

function search({ name, parts }: NodeOf<'call'>, site: Site): Condition | undefined {
  const text = scalarOf(parts[1]);
  const path = typeof text === 'string' && pathOf(parts[0]!, site);
  if (!path) return undefined;
  if (name === 'startsWith') return fieldAt(path, quick.startingWith(text));
  if (site.purpose !== 'code') return undefined;
  if (name === 'matches') return fieldAt(path, silentCheck(quick.isMatched, compilePattern(text)));
  if (name === 'contains') return fieldAt(path, silentCheck(quick.contains, text));
  return name === 'endsWith' ? fieldAt(path, silentCheck(quick.endsWith, text)) : undefined;
}

function loop(
  { name, parts, variables }: NodeOf<'macro'>,
  test: Plan | undefined,
  site: Site,
  depth: number,
): Condition | undefined {
  const path = pathOf(parts[0]!, site);
  if (!path || !test || (name !== 'all' && name !== 'exists') || variables.length > 1)
    return undefined;
  // Inside the loop, `@` is its own variable, and can be nothing else.
  if (test.inputs.has(site.slot ?? -1) || (test.inputs.has('self') && site.self.readsElement))
    return undefined;
  const body = allOf(translate(test, { ...site, slot: variables[0]!.slot }, depth));
  const isList = fieldAt(path, quick.IS_LIST);
  const elements = {
    label: isList.label,
    path,
    quantifier: 'every',
    pick: undefined,
    body,
  } as const;
  return name === 'all'
    ? allOf(isList, { kind: 'each', ...elements })
    : anyOf({ kind: 'some', ...elements }, not(isList));
}

function running(plan: Plan, { self, slot }: Site): Condition {
  const operandPath = slot !== undefined && plan.inputs.has('self') ? self : undefined;
  return fieldAt(
    slot === undefined ? self : ELEMENT,
    silentCheck(runs, { plan, slot }, { operandPath }),
  );
}

function runs(
  value: unknown,
  { plan, slot }: { plan: Plan; slot: number | undefined },
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  if (!evaluation.spend(plan.weight)) return undefined;
  const slots: unknown[] = [];
  if (slot !== undefined) slots[slot] = value ?? null;
  const result = plan.run({ evaluation, self: slot === undefined ? value : operand, slots });
  return typeof result === 'boolean' ? result : undefined;
}

/** The path that has the node's value, and is missing exactly where the node is an error. */
function pathOf(node: CelNode, site: Site, isHolder = false): Path | undefined {
  if (node.kind === 'variable') return node.variable.slot === site.slot ? ELEMENT : undefined;
  if (node.kind === 'global') {
    // Without a context, `context` itself is an empty map, but its fields are missing.
    if (node.name === 'now' || (node.name === 'context' && !isHolder)) return undefined;
    return node.name === 'self' ? site.self : GLOBAL_PATHS[node.name];
  }
  if ((node.kind !== 'select' && node.kind !== 'index') || node.optional) return undefined;
  const key = node.kind === 'select' ? node.field : scalarOf(node.parts[1]);
  const isStep =
    typeof key === 'string' || (typeof key === 'number' && Number.isInteger(key) && key >= 0);
  const holder = pathOf(node.parts[0]!, site, true);
  return holder && isStep ? below(holder, key) : undefined;
}

/** The JSON scalar that equals a literal, and that nothing else equals. */
function scalarOf(node: CelNode | undefined): unknown {
  const value = literalOf(node);
  if (typeof value === 'number' && isTooLarge(value)) return undefined;
  return typeof value === 'string' ? interned(value) : value;
}
