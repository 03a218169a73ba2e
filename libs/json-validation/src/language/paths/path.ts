// A path is a root and a list of steps. Every syntax is parsed into this one form.

import { SyntaxFault } from '../../base/issues/issue.js';
import { quote } from '../../base/json/quote.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Query } from './native/syntax.js';
import type { Place, Source } from './place.js';

/** Gets each place found. Returning true ends the search. */
export type Visitor = (place: Place) => boolean;
export type Search = (from: Place, evaluation: EvaluationContext, visitor: Visitor) => boolean;

export type DirectStep =
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'index'; readonly index: number }
  /** Digits in a JSON Pointer: an index or a name, as the payload has it. */
  | { readonly kind: 'token'; readonly name: string };

export type SingleStep =
  | DirectStep
  | {
      readonly kind: 'compute';
      /** `element` is what `@` means where the path stands. */
      readonly compute: (from: Place, evaluation: EvaluationContext, element: Place) => Place;
      /** Its value is the array of a many-valued path's matches. These are that path's steps. */
      readonly gathers?: readonly Step[];
    };

export type ManyStep =
  { readonly kind: 'wildcard' } | { readonly kind: 'search'; readonly search: Search };
export type Step = SingleStep | ManyStep;
export type Root = Source | 'element';

/** Outside a list, `@` is the body. */
export function sourceOf(root: Root): Source {
  return root === 'element' ? 'body' : root;
}

/** What every path syntax is parsed into. */
export interface Path {
  readonly text: string;
  readonly root: Root;
  readonly steps: readonly Step[];
  /** The name that it starts with. Only a name leads from `$context` to the request or a fact. */
  readonly head: string | undefined;
  /** The names of a union that it starts with, as in `$context['a','b']`. */
  readonly unionHeads?: readonly string[] | undefined;
  /** The names that follow a `^`, which may have led back to the root. */
  readonly afterUps?: readonly string[];
  /** It can find more than one value. */
  readonly many: boolean;
  /** Only names, indexes and wildcards: the compiler reads it directly. */
  readonly chain: boolean;
  /** A wildcard that meets a string, number or boolean is undecidable. */
  readonly strictWildcards: boolean;
  /** The function that it is read for. Then every step that meets a wrong type is undecidable. */
  readonly strictFor?: string | undefined;
  /** It may read the name or the parents of where it starts. */
  readonly looksUp?: true;
  /** It reads `@`, at its root or in a function's arguments. */
  readonly readsElement: boolean;
  /** How it was written, if that was in the native grammar. */
  readonly query?: Query;
}

/** Steps and nested filters together; it keeps every recursion over a path shallow. */
export const MAX_PATH_DEPTH = 200;

export function isMany(step: Step): step is ManyStep {
  return step.kind === 'wildcard' || step.kind === 'search';
}

export function makePath(text: string, root: Root, steps: readonly Step[]): Path {
  if (steps.length > MAX_PATH_DEPTH)
    throw new PathFault(text, 0, `more than ${MAX_PATH_DEPTH} steps`);
  const chain = steps.every((step) => step.kind !== 'compute' && step.kind !== 'search');
  return {
    text,
    root,
    steps,
    head: steps[0]?.kind === 'name' ? steps[0].name : undefined,
    readsElement: root === 'element',
    many: steps.some(isMany),
    chain,
    strictWildcards: steps.every((step) => step.kind !== 'search'),
  };
}

/** The names with which a path starts. */
export function leadingNames({ head, steps }: Path): string[] {
  const end = steps.findIndex(({ kind }) => kind !== 'name');
  if (end === 0) return head === undefined ? [] : [head];
  return steps.slice(0, end < 0 ? undefined : end).map((step) => (step as { name: string }).name);
}

export function endsInGathering(path: Path): boolean {
  const last = path.steps.at(-1);
  return last?.kind === 'compute' && !!last.gathers;
}

export function endsInMany(path: Path): boolean {
  return path.steps.length > 0 && isMany(path.steps.at(-1)!);
}

/** The same for every spelling of one chain. */
export function chainKey(root: string, steps: readonly Step[]): string {
  return root + JSON.stringify(steps);
}

export class PathFault extends SyntaxFault {
  constructor(
    text: string,
    readonly position: number,
    readonly reason: string,
  ) {
    super(`invalid path ${quote(text)} at position ${position}: ${reason}`);
  }
}
