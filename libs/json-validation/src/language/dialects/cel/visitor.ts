// The one way to go over a resolved tree. A visitor says what each kind of node comes to, such as a
// plan or the paths that it reads. It needs no scope: a variable is handed what its source came to.

import type { ListReference } from '../../lists/list-uses.js';
import type { CelNode, CelVariable, NodeOf } from './syntax.js';
import { numericOf } from './values.js';

type Cases<Result, Given> = {
  readonly [Kind in Exclude<CelNode['kind'], 'variable'>]?: (
    node: NodeOf<Kind>,
    given: Given,
  ) => Result;
};

/** Each case visits the parts that it needs, and passes down to them whatever it likes as `given`. */
interface CelVisitor<Result, Given> extends Cases<Result, Given> {
  readonly variable: (variable: CelVariable, source: Result, node: CelNode) => Result;
  /** For the kinds that have no case. */
  readonly other: (node: CelNode, given: Given) => Result;
}

/**
 * Makes the function that visits the nodes of one rule. A variable's source must be visited before the
 * variable: the rule's expressions in their order, and the first part of a macro before the others.
 */
export function visiting<Result, Given = void>(
  visitor: CelVisitor<Result, Given>,
): (node: CelNode, given: Given) => Result {
  const results = new Map<CelNode, Result>();
  return (node, given) => {
    const result =
      node.kind === 'variable'
        ? visitor.variable(node.variable, results.get(node.variable.source)!, node)
        : ((visitor[node.kind] ?? visitor.other) as typeof visitor.other)(node, given);
    results.set(node, result);
    return result;
  };
}

/** The kind of group that `&&`, `||` or `!` is. */
export function groupKindOf(node: CelNode): 'all' | 'any' | 'none' | undefined {
  if (node.kind === 'unary') return node.operator === '!' ? 'none' : undefined;
  return node.kind === '&&' ? 'all' : node.kind === '||' ? 'any' : undefined;
}

/** A literal's value, with every number as a double. */
export function literalOf(node: CelNode | undefined): unknown {
  if (node?.kind !== 'literal') return undefined;
  const number = numericOf(node.value);
  return number === undefined ? node.value : Number(number);
}

/** The shared list in which a call looks its first argument up. */
export function listOf(node: CelNode): ListReference | undefined {
  return node.kind === 'call' ? node.overloads[0]!.list : undefined;
}

/** The literals that name shared lists. */
export function listNamesIn(node: CelNode): CelNode[] {
  return [...node.parts.flatMap(listNamesIn), ...(listOf(node) ? [node.parts.at(-1)!] : [])];
}
