// Finds what an expression compares, without running it. If one operand is a secret, a message that
// showed another would give it away.

import { ORDERS } from '../../../base/json/json-value.js';
import type { Inspection } from '../../conditions/check.js';
import type { Path } from '../../paths/path.js';
import { below, GLOBAL_PATHS } from './global-paths.js';
import type { CelNode } from './syntax.js';
import { visiting } from './visitor.js';

/** The paths that a part's value may come from, through any lists. `@` is `self`. */
type Reach = readonly Path[];

interface Compared {
  /** It looks for the same value or a part of it, and not for an order. */
  readonly isExact: boolean;
  readonly operands: readonly { readonly node: CelNode; readonly paths: Reach }[];
}

const EXACT = [
  '==',
  '!=',
  'in',
  'contains',
  'startsWith',
  'endsWith',
  'indexOf',
  'lastIndexOf',
  'containsIP',
  'containsCIDR',
  'compareTo',
  'sets.contains',
  'sets.intersects',
  'sets.equivalent',
];
const ORDERING = [...Object.keys(ORDERS), 'isLessThan', 'isGreaterThan'];
/** What these give says too little about their operands. */
const VAGUE = ['size', 'has', 'type', '-', '*', '/', '%', '&&', '||'];
/** Variables can double the paths at each step. More than these stand for everything. */
const MOST_PATHS = 100;

/** `roots`: the rule's variables in their order, and then its own expressions. */
export function comparedIn(roots: readonly CelNode[]): Compared[] {
  const found: Compared[] = [];
  const reachOf = visiting<Reach>({
    global: ({ name }) => (name === 'now' ? [] : [GLOBAL_PATHS[name]]),
    variable: ({ holds }, source) => (holds === 'member' ? members(source) : source),
    select: ({ parts, field }): Reach => members(reachOf(parts[0]!), field),
    index({ parts }): Reach {
      const [target, key] = [reachOf(parts[0]!), parts[1]!];
      if (key.kind === 'literal')
        return typeof key.value === 'string' ? members(target, key.value) : target;
      const sought = { node: key, paths: reachOf(key) };
      // To look a key up in a written map is to compare it with each of that map's.
      const written = originOf(parts[0]!);
      if (written.kind === 'map')
        found.push({ isExact: true, operands: [{ node: written, paths: [] }, sought] });
      return union([members(target), sought.paths]);
    },
    other(node): Reach {
      const operands = node.parts.map((part) => ({ node: part, paths: reachOf(part) }));
      const operation =
        'name' in node ? node.name : node.kind === 'binary' ? node.operator : node.kind;
      const isExact = EXACT.includes(operation);
      if (!isExact && !ORDERING.includes(operation))
        return VAGUE.includes(operation) ? [] : union(operands.map(({ paths }) => paths));
      found.push({ isExact, operands });
      const paths = union(operands.map((operand) => operand.paths));
      if (isExact)
        for (const part of node.parts) found.push(...comparedInMap(originOf(part), paths));
      return [];
    },
  });
  for (const root of roots) reachOf(root);
  return found;
}

/** Each value of a written map is compared with the member of its name, which may be a missing secret. */
function comparedInMap(map: CelNode, reach: Reach): Compared[] {
  if (map.kind !== 'map') return [];
  return map.parts.flatMap((key, i) => {
    if (i % 2 === 1 || key.kind !== 'literal' || typeof key.value !== 'string') return [];
    const [node, paths] = [map.parts[i + 1]!, members(reach, key.value)];
    const operands = [
      { node, paths: [] },
      { node: key, paths },
    ];
    return [{ isExact: true, operands }, ...comparedInMap(node, paths)];
  });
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

/** Also those that its variables take their values from. `seen` holds the sources already gone over. */
export function literalsIn(node: CelNode, seen = new Set<CelNode>()): CelNode[] {
  if (node.kind === 'literal') return [node];
  if (node.kind === 'variable') {
    const { source } = node.variable;
    return seen.has(source) ? [] : literalsIn(source, seen.add(source));
  }
  const parts = node.kind === 'index' ? node.parts.slice(0, 1) : node.parts;
  return parts.flatMap((part) => literalsIn(part, seen));
}

function originOf(node: CelNode): CelNode {
  return node.kind === 'variable' ? originOf(node.variable.source) : node;
}

/** Without a name, all members. */
function members(reach: Reach, name?: string): Reach {
  return reach.map((path) => below(path, name) ?? path);
}

function union(reaches: readonly Reach[]): Reach {
  const distinct = new Map(reaches.flat().map((path) => [path.text, path]));
  return distinct.size > MOST_PATHS ? Object.values(GLOBAL_PATHS) : [...distinct.values()];
}
