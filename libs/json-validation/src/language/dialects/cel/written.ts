// What the analyser can read off an expression as it is written.

import type { CelNode } from './syntax.js';
import { literalOf } from './visitor.js';

export function readsClock(node: CelNode): boolean {
  return node.kind === 'global' ? node.name === 'now' : node.parts.some(readsClock);
}

function definitionOf(node: CelNode): CelNode {
  while (node.kind === 'variable' && node.variable.holds === 'value') node = node.variable.source;
  return node;
}

const scalarOf = (node: CelNode) => literalOf(definitionOf(node));

/** The elements of a list that is written out, here or in a variable. Of a list in it, only the first few are given. */
export function listedIn(node: CelNode): unknown[] | undefined {
  const list = definitionOf(node);
  if (list.kind !== 'list') return undefined;
  return list.parts
    .map(definitionOf)
    .map((part) =>
      part.kind === 'list'
        ? part.parts.slice(0, 10).flatMap((one) => scalarOf(one) ?? [])
        : literalOf(part),
    );
}
