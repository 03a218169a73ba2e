// Rewrites an expression as a condition tree for the compiler. Logic becomes groups, `all` and `exists`
// become loops, and the commonest tests become field conditions. Any other part runs its own plan.
// The tree may be undecidable where the expression is not, but it never gives another result.

import { interned } from '../../../base/cache/interned.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check, type Check, type Test } from '../../conditions/check.js';
import { group, type Condition } from '../../conditions/condition.js';
import { MIRRORED } from '../../conditions/mirrored.js';
import { makePath, MAX_PATH_DEPTH, type Path } from '../../paths/path.js';
import { compilePattern } from '../../patterns/pattern.js';
import type { Plan } from './plan.js';
import * as quick from './quick-tests.js';
import { dottedName, type CelNode } from './syntax.js';

const [BODY, CONTEXT, ELEMENT] = (['body', 'context', 'element'] as const).map((root) =>
  makePath('', root, []),
) as [Path, Path, Path];
/** A conditional repeats its test, and the parser of generated code recurses. */
const DEEPEST = 12;

/** What names mean. `slot` is that of the macro's variable, which is `@`. */
interface Names {
  readonly self: Path;
  readonly slot: number | undefined;
  readonly depth: number;
}

/** `self` is the path of the value that the rule tests. */
export function standInFor(plan: Plan, self: Path): Condition {
  return rewrite(plan, { self, slot: undefined, depth: 0 });
}

function rewrite(plan: Plan, outer: Names): Condition {
  const { node, parts } = plan;
  const names = { ...outer, depth: outer.depth + (node.kind === 'conditional' ? 5 : 1) };
  const inner = () => parts.map((part) => rewrite(part, names));
  if (names.depth > DEEPEST) return running(plan, names);
  if (node.kind === '&&' || node.kind === '||')
    return group(node.kind === '&&' ? 'all' : 'any', '', inner());
  if (node.kind === 'unary' && node.operator === '!') return group('none', '', inner());
  if (node.kind === 'conditional') {
    const [test, ifTrue, ifFalse] = inner() as [Condition, Condition, Condition];
    // The test is repeated at the end, so that the whole is undecidable whenever it is.
    return anyOf(allOf(test, ifTrue), allOf(not(test), anyOf(ifFalse, test)));
  }
  const simple =
    node.kind === 'binary'
      ? comparison(node.operator, parts, names)
      : node.kind === 'call'
        ? call(plan, node.name, names)
        : field(pathOf(plan, names), quick.isTrue);
  return simple ?? running(plan, names);
}

const allOf = (...parts: Condition[]) => group('all', '', parts);
const anyOf = (...parts: Condition[]) => group('any', '', parts);
const not = (part: Condition) => group('none', '', [part]);

function field<Argument>(
  path: Path | undefined,
  test: Test<Argument>,
  argument?: Argument,
  details: Partial<Check> = { isQuick: true },
): Condition | undefined {
  return (
    path && {
      kind: 'field',
      label: { id: 'cel' },
      path,
      quantifier: 'every',
      check: check(test, argument as Argument, { ...details, describe: () => '' }),
    }
  );
}

function comparison(written: string, parts: readonly Plan[], names: Names): Condition | undefined {
  const isSwapped = parts[0]!.node.kind === 'literal' && written in MIRRORED;
  const [subject, other] = (isSwapped ? parts.toReversed() : parts) as [Plan, Plan];
  const operator = isSwapped ? MIRRORED[written]! : written;
  const path = pathOf(subject, names);
  if (operator === 'in') {
    const values =
      other.node.kind === 'list'
        ? other.node.entries.map(({ value, optional }) => (optional ? undefined : literalOf(value)))
        : [undefined];
    if (values.includes(undefined)) return undefined;
    return values.length <= 8
      ? field(path, quick.isAmongFew, values)
      : field(path, quick.isAmong, new Set(values));
  }
  if (!(operator in MIRRORED)) return undefined;
  if (operator === '!=') {
    const equal = comparison('==', parts, names);
    return equal && not(equal);
  }
  const literal = literalOf(other.node);
  if (literal === undefined) {
    const operandPath = pathOf(other, names);
    return (
      operandPath &&
      field(path, quick.comparesWithOperand, quick.operatorOf(operator), { operandPath })
    );
  }
  const sized =
    subject.node.kind === 'call' && subject.node.name === 'size'
      ? pathOf(subject.parts[0]!, names)
      : undefined;
  if (sized && typeof literal === 'number')
    return field(sized, quick.hasSize, quick.sizesThat(operator, literal));
  if (operator === '==')
    return typeof literal === 'string'
      ? field(path, quick.isText, literal)
      : field(path, quick.isScalar, literal);
  return typeof literal === 'number' ? field(path, quick.ORDERINGS[operator]!, literal) : undefined;
}

function call(plan: Plan, name: string, names: Names): Condition | undefined {
  const [first, second] = plan.parts;
  const path = first && pathOf(first, names);
  if (!path || plan.node.kind !== 'call') return undefined;
  const { args } = plan.node;
  if (name === 'has' && args[0]?.kind === 'select') {
    const present = field(step(path, args[0].field), quick.isPresent);
    return present && anyOf(present, not(field(path, quick.canHaveFields)!));
  }
  if ((name === 'all' || name === 'exists') && args.length === 2)
    return loop(plan, name, path, names);
  const text: unknown = second && literalOf(second.node);
  if (typeof text !== 'string') return undefined;
  if (name === 'matches') return field(path, quick.isMatched, compilePattern(text), {});
  return Object.hasOwn(quick.SEARCHES, name)
    ? field(path, quick.SEARCHES[name]!, text, {})
    : undefined;
}

function loop(
  { inputs, parts }: Plan,
  name: string,
  path: Path,
  names: Names,
): Condition | undefined {
  const test = parts[1]!;
  const slots = [...test.inputs].filter((input) => typeof input === 'number');
  // Inside the loop, `@` is its own variable, and can be nothing else.
  if (
    slots.some((slot) => inputs.has(slot)) ||
    (test.inputs.has('self') && names.self.readsElement)
  )
    return undefined;
  const body = allOf(rewrite(test, { ...names, slot: slots[0] ?? -1 }));
  const elements: Condition = {
    kind: name === 'all' ? 'each' : 'some',
    label: { id: 'cel' },
    path,
    quantifier: 'every',
    pick: undefined,
    body,
  };
  const isList = field(path, quick.isList)!;
  return name === 'all' ? allOf(isList, elements) : anyOf(elements, not(isList));
}

function running(plan: Plan, { self, slot }: Names): Condition {
  if (slot === undefined) return field(self, runs, { plan, slot }, {})!;
  return field(
    ELEMENT,
    runs,
    { plan, slot },
    { operandPath: plan.inputs.has('self') ? self : undefined },
  )!;
}

function runs(
  value: unknown,
  { plan, slot }: { plan: Plan; slot: number | undefined },
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  if (!evaluation.spend(plan.weight)) return undefined;
  const slots: unknown[] = [];
  if (slot !== undefined && slot >= 0) slots[slot] = value ?? null;
  const result = plan.run({ evaluation, self: slot === undefined ? value : operand, slots });
  return typeof result === 'boolean' ? result : undefined;
}

/** The path that has the part's value, and is missing where the part is an error. */
function pathOf({ node, parts, isGlobal, inputs }: Plan, names: Names): Path | undefined {
  if (node.kind === 'name') {
    if (!isGlobal) return names.slot !== undefined && inputs.has(names.slot) ? ELEMENT : undefined;
    return node.name === 'self' ? names.self : node.name === 'body' ? BODY : undefined;
  }
  if ((node.kind !== 'select' && node.kind !== 'index') || node.optional || !parts[0])
    return undefined;
  // Without a context, `context` itself is an empty map, but its fields are missing.
  const start =
    parts[0].isGlobal && dottedName(node.target) === 'context' ? CONTEXT : pathOf(parts[0], names);
  return start && step(start, node.kind === 'select' ? node.field : literalOf(node.key));
}

function step({ root, steps }: Path, key: unknown): Path | undefined {
  if (steps.length >= MAX_PATH_DEPTH) return undefined;
  if (typeof key === 'string')
    return makePath('', root, [...steps, { kind: 'name', name: interned(key) }]);
  return Number.isInteger(key) && (key as number) >= 0
    ? makePath('', root, [...steps, { kind: 'index', index: key as number }])
    : undefined;
}

/** The JSON scalar that equals a literal. */
function literalOf(node: CelNode): unknown {
  if (node.kind !== 'literal') return undefined;
  const { value } = node;
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? Number(value) : undefined;
  return typeof value === 'string'
    ? interned(value)
    : typeof value === 'object' && value !== null
      ? undefined
      : value;
}
