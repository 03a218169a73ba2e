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

const EXACT = ['==', '!=', 'in', 'contains', 'startsWith', 'endsWith'];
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
      if (key.kind !== 'literal') return union([members(target), reachOf(key)]);
      return typeof key.value === 'string' ? members(target, key.value) : target;
    },
    other(node): Reach {
      const operands = node.parts.map((part) => ({ node: part, paths: reachOf(part) }));
      const operation =
        'name' in node ? node.name : node.kind === 'binary' ? node.operator : node.kind;
      const isExact = EXACT.includes(operation);
      if (!isExact && !Object.hasOwn(ORDERS, operation))
        return VAGUE.includes(operation) ? [] : union(operands.map(({ paths }) => paths));
      found.push({ isExact, operands });
      return [];
    },
  });
  for (const root of roots) reachOf(root);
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
  return (node.kind === 'index' ? node.parts.slice(0, 1) : node.parts).flatMap(literalsIn);
}

/** Without a name, all members. */
function members(reach: Reach, name?: string): Reach {
  return reach.map((path) => below(path, name) ?? path);
}

function union(reaches: readonly Reach[]): Reach {
  const distinct = new Map(reaches.flat().map((path) => [path.text, path]));
  return distinct.size > MOST_PATHS ? Object.values(GLOBAL_PATHS) : [...distinct.values()];
}
