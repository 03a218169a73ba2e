// Finds what an expression compares, without running it. If one operand is a secret, a message that
// showed another would give it away.

import { ORDERS } from '../../../base/json/json-value.js';
import type { Inspection } from '../../conditions/check.js';
import { makePath, MAX_PATH_DEPTH, type Path, type Step } from '../../paths/path.js';
import { formatName } from '../../paths/place.js';
import { childrenOf, dottedName, type CelNode, type NodeOf } from './syntax.js';

/** The paths that a part's value may come from, through any lists. `@` is `self`. */
type Reach = readonly Path[];
type Names = ReadonlyMap<string, Reach>;

export interface Compared {
  /** It looks for the same value or a part of it, and not for an order. */
  readonly isExact: boolean;
  readonly operands: readonly { readonly node: CelNode; readonly paths: Reach }[];
}

const EXACT = ['==', '!=', 'in', 'contains', 'startsWith', 'endsWith'];
/** What these give says too little about their operands. */
const VAGUE = ['size', 'has', 'type', '-', '*', '/', '%', '&&', '||'];
const GLOBALS: Names = new Map([
  ['self', [makePath('@', 'element', [])]],
  ['body', [makePath('$', 'body', [])]],
  ['context', [makePath('$context', 'context', [])]],
]);
/** Variables can double the paths at each step. More than these stand for everything. */
const MOST_PATHS = 100;

/** `expressions`: the rule's variables in their order, and then its own expressions. */
export function comparedIn(expressions: readonly { name?: string; root: CelNode }[]): Compared[] {
  const found: Compared[] = [];
  const variables = new Map<string, Reach>();

  const walk = (node: CelNode, names: Names): Reach => {
    if (node.kind === 'name') return (node.rooted ? GLOBALS : names).get(node.name) ?? [];
    if (node.kind === 'select')
      return dottedName(node.target) === 'variables'
        ? (variables.get(node.field) ?? [])
        : members(walk(node.target, names), node.field);
    if (node.kind === 'index') {
      const target = walk(node.target, names);
      if (node.key.kind !== 'literal') return union([members(target), walk(node.key, names)]);
      return typeof node.key.value === 'string' ? members(target, node.key.value) : target;
    }
    const children = childrenOf(node);
    const parts =
      node.kind === 'call' ? walkCall(node, names) : children.map((child) => walk(child, names));
    const operation =
      node.kind === 'call' ? node.name : node.kind === 'binary' ? node.operator : node.kind;
    const isExact = EXACT.includes(operation);
    if (!isExact && !Object.hasOwn(ORDERS, operation))
      return VAGUE.includes(operation) ? [] : union(parts);
    found.push({
      isExact,
      operands: children.map((child, i) => ({ node: child, paths: parts[i]! })),
    });
    return [];
  };

  // A name before the last argument may be a macro's variable.
  const walkCall = ({ target, name, args }: NodeOf<'call'>, names: Names): Reach[] => {
    if (!target) return args.map((one) => walk(one, names));
    const source = walk(name === 'bind' ? (args[1] ?? target) : target, names);
    const inner = new Map(names);
    return [
      source,
      ...args.map((one, i) => {
        if (name === 'bind' && i === 1) return source;
        if (one.kind !== 'name' || i === args.length - 1) return walk(one, inner);
        const bound = i === 0 ? source : members(source);
        inner.set(one.name, union([bound, inner.get(one.name) ?? []]));
        return inner.get(one.name)!;
      }),
    ];
  };

  for (const { name = '', root } of expressions) variables.set(name, walk(root, GLOBALS));
  return found;
}

/** The literals that are compared with a secret. */
export function secretLiterals(
  compared: readonly Compared[],
  { holdsSecret }: Inspection,
): CelNode[] {
  return compared.flatMap(({ isExact, operands }) =>
    operands.flatMap((operand) => {
      const literals = isExact ? literalsIn(operand.node) : [];
      const isSecret = (other: typeof operand) =>
        other !== operand && other.paths.some(holdsSecret);
      return literals.length > 0 && operands.some(isSecret) ? literals : [];
    }),
  );
}

function literalsIn(node: CelNode): CelNode[] {
  if (node.kind === 'literal') return [node];
  return (node.kind === 'index' ? [node.target] : childrenOf(node)).flatMap(literalsIn);
}

/** Without a name, all members. */
function members(reach: Reach, name?: string): Reach {
  return reach.map((path) => {
    if (path.steps.length === MAX_PATH_DEPTH) return path;
    const step: Step = name === undefined ? { kind: 'wildcard' } : { kind: 'name', name };
    return makePath(path.text + (name === undefined ? '.*' : formatName(name)), path.root, [
      ...path.steps,
      step,
    ]);
  });
}

function union(reaches: readonly Reach[]): Reach {
  const distinct = new Map(reaches.flat().map((path) => [path.text, path]));
  return distinct.size > MOST_PATHS ? [...GLOBALS.values()].flat() : [...distinct.values()];
}
