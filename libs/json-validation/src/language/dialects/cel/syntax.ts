// The syntax tree of an expression in the Common Expression Language (CEL).

import { SyntaxFault } from '../../../base/issues/issue.js';

/** Where a node stands in the text. */
interface Span {
  readonly start: number;
  readonly end: number;
  /** Of the deepest branch below it. Every recursion over a tree relies on its limit. */
  readonly height: number;
}

export type Shape =
  | { readonly kind: 'literal'; readonly value: unknown }
  /** `rooted`: after a leading dot, which no macro's variable can shadow. */
  | { readonly kind: 'name'; readonly name: string; readonly rooted?: boolean }
  | {
      readonly kind: 'select';
      readonly target: CelNode;
      readonly field: string;
      readonly optional: boolean;
    }
  | {
      readonly kind: 'index';
      readonly target: CelNode;
      readonly key: CelNode;
      readonly optional: boolean;
    }
  /** A macro is a call too. `at` is where its name starts. */
  | {
      readonly kind: 'call';
      readonly target: CelNode | undefined;
      readonly name: string;
      readonly args: readonly CelNode[];
      readonly at: number;
    }
  | { readonly kind: 'list'; readonly entries: readonly Entry[] }
  | { readonly kind: 'map'; readonly entries: readonly Entry[] }
  | { readonly kind: 'unary'; readonly operator: '!' | '-'; readonly operand: CelNode }
  | {
      readonly kind: 'binary';
      readonly operator: string;
      readonly left: CelNode;
      readonly right: CelNode;
    }
  | { readonly kind: '&&' | '||'; readonly operands: readonly CelNode[] }
  | {
      readonly kind: 'conditional';
      readonly test: CelNode;
      readonly ifTrue: CelNode;
      readonly ifFalse: CelNode;
    };

export type CelNode = Shape & Span;
export type NodeOf<Kind extends Shape['kind']> = CelNode & { readonly kind: Kind };

/** An element of a list, or an entry of a map. `optional` stands for a leading `?`. */
export interface Entry {
  readonly key?: CelNode;
  readonly value: CelNode;
  readonly optional: boolean;
}

export const MAX_HEIGHT = 250;

export function childrenOf(node: Shape): readonly CelNode[] {
  switch (node.kind) {
    case 'literal':
    case 'name':
      return [];
    case 'select':
      return [node.target];
    case 'index':
      return [node.target, node.key];
    case 'call':
      return node.target ? [node.target, ...node.args] : node.args;
    case 'list':
    case 'map':
      return node.entries.flatMap(({ key, value }) => (key ? [key, value] : [value]));
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'conditional':
      return [node.test, node.ifTrue, node.ifFalse];
    default:
      return node.operands;
  }
}

/** The text of `a.b.c`, if the node is nothing more than that. */
export function dottedName(node: CelNode | undefined): string | undefined {
  if (node?.kind !== 'select' || node.optional)
    return node?.kind === 'name' ? node.name : undefined;
  const start = dottedName(node.target);
  return start && `${start}.${node.field}`;
}

export class CelFault extends SyntaxFault {
  constructor(position: number, reason: string) {
    super(`invalid expression at position ${position}: ${reason}`);
  }
}
