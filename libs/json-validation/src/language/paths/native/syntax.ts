// The syntax tree of a native path. The grammar is that of RFC 9535, with Jayway's functions, filter
// operators and looser names added to it. An addition never changes what the rest of a path means.

import type { Pattern } from '../../patterns/pattern.js';
import type { Root } from '../path.js';

export interface Query {
  readonly root: Root;
  readonly segments: readonly Segment[];
}

export type Segment = Selection | Call;

export interface Selection {
  readonly kind: 'selection';
  /** It follows `..`. */
  readonly descends: boolean;
  readonly selectors: readonly Selector[];
  readonly text: string;
}

export interface Call {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly (Query | string | number)[];
  /** False if it works on its arguments alone, and not on the value before it. */
  readonly hasReceiver: boolean;
  readonly text: string;
}

export type Selector =
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'index'; readonly index: number }
  | { readonly kind: 'wildcard' }
  | {
      readonly kind: 'slice';
      readonly start?: number;
      readonly end?: number;
      readonly step?: number;
    }
  | { readonly kind: 'filter'; readonly filter: FilterExpression };

export type FilterExpression =
  | { readonly kind: 'and' | 'or'; readonly parts: readonly FilterExpression[] }
  | { readonly kind: 'not'; readonly part: FilterExpression }
  | { readonly kind: 'exists'; readonly query: Query }
  | {
      readonly kind: 'compare';
      readonly operator: string;
      readonly left: Operand;
      readonly right: Operand;
    }
  | {
      readonly kind: 'pattern';
      readonly subject: Operand;
      readonly pattern: Pattern;
      /** The pattern's text, if it was written as a string. */
      readonly text?: string;
    }
  /** `match` or `search`, with a pattern from the payload. */
  | {
      readonly kind: 'payload-pattern';
      readonly subject: Operand;
      readonly source: Operand;
      readonly whole: boolean;
    };

export type Operand =
  | { readonly kind: 'literal'; readonly value: unknown }
  | { readonly kind: 'query' | 'count' | 'value'; readonly query: Query }
  | { readonly kind: 'length'; readonly of: Operand };

/** Whether a segment can find more than one value. */
export function branches(segment: Segment): boolean {
  if (segment.kind === 'call') return false;
  const { descends, selectors } = segment;
  return descends || selectors.length > 1 || !['name', 'index'].includes(selectors[0]!.kind);
}

/** How many segments at the start of a path are gathered for a function: `$..n.sum()` sums all matches. */
export function gatheredCount(segments: readonly Segment[]): number {
  const [first] = segments;
  return first?.kind === 'selection' && first.descends
    ? Math.max(
        0,
        segments.findIndex(({ kind }) => kind === 'call'),
      )
    : 0;
}

export function isSingular({ segments }: Query): boolean {
  return !segments.slice(gatheredCount(segments)).some(branches);
}

/**
 * In a function's arguments `@` is the current element. After a many-valued step the function runs on
 * each match, and that match is the element.
 */
export function readsElement({ root, segments }: Query): boolean {
  const end = segments.findIndex(branches);
  return (
    root === 'element' ||
    segments
      .slice(0, end < 0 ? undefined : end)
      .some(
        (segment) =>
          segment.kind === 'call' &&
          segment.args.some((one) => typeof one === 'object' && readsElement(one)),
      )
  );
}
