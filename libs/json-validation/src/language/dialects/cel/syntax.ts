// The trees of an expression in the Common Expression Language (CEL). The parser gives one in which
// names are only text. The resolver makes it into one in which each name says what it means, and
// everything else reads that.

import { SyntaxFault } from '../../../base/issues/issue.js';
import type { CelFunction } from './functions/define.js';
import type { Macro } from './macros.js';
import type { CelType } from './values.js';

interface Node<Part> {
  /** The whole expression, in which the node lies from `start` to `end`. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
  /** In the order of the text. A method's target is the first, and a map's keys and values take turns. */
  readonly parts: readonly Part[];
}

/** The kinds of node that both trees have. */
type Operation =
  | { readonly kind: 'literal'; readonly value: unknown }
  | { readonly kind: 'select'; readonly field: string; readonly optional: boolean }
  | { readonly kind: 'index'; readonly optional: boolean }
  /** `optional` says for each entry whether it has a leading `?`. */
  | { readonly kind: 'list' | 'map'; readonly optional: readonly boolean[] }
  | { readonly kind: 'unary'; readonly operator: '!' | '-' }
  | { readonly kind: 'binary'; readonly operator: string }
  | { readonly kind: '&&' | '||' | 'conditional' };

export type ParsedKind =
  | Operation
  /** `rooted`: after a leading dot, which no macro's variable can shadow. */
  | { readonly kind: 'name'; readonly name: string; readonly rooted: boolean }
  /** A macro is a call too. `at` is where its name starts. */
  | {
      readonly kind: 'call';
      readonly name: string;
      readonly isMethod: boolean;
      readonly at: number;
    };

/** `height` is that of the deepest branch. Every recursion over a tree relies on its limit. */
export type ParsedNode = ParsedKind & Node<ParsedNode> & { readonly height: number };

export const MAX_HEIGHT = 250;
export const GLOBALS = ['body', 'context', 'now', 'self'] as const;
export type Global = (typeof GLOBALS)[number];

type ResolvedKind =
  | Operation
  | { readonly kind: 'global'; readonly name: Global }
  | { readonly kind: 'type'; readonly type: CelType }
  | { readonly kind: 'variable'; readonly variable: CelVariable }
  /** `name` includes a namespace, as in `math.abs`. The overloads take this many arguments. */
  | { readonly kind: 'call'; readonly name: string; readonly overloads: readonly CelFunction[] }
  /** Its variables are not among its parts. They take their values from the first part. */
  | {
      readonly kind: 'macro';
      readonly name: string;
      readonly macro: Macro;
      readonly variables: readonly CelVariable[];
    };

export type CelNode = ResolvedKind & Node<CelNode>;
export type NodeOf<Kind extends CelNode['kind']> = CelNode & { readonly kind: Kind };

/** A name that the rule's `variables` or a macro declares. */
export interface CelVariable {
  /** Its number among all the variables of one rule. */
  readonly slot: number;
  /** A macro declares it. */
  readonly isLocal: boolean;
  readonly source: CelNode;
  /**
   * What it holds of its source: the `value` itself, an optional's `content`, each `element` of a list
   * or key of a map, or, in a loop with two variables, each position or `key` and its `member`.
   */
  readonly holds: 'value' | 'content' | 'element' | 'key' | 'member';
}

export class CelFault extends SyntaxFault {
  constructor(position: number, reason: string) {
    super(`invalid expression at position ${position}: ${reason}`);
  }
}
