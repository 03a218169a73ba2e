// Turns the syntax tree of a native path into the steps that follow.ts takes.

import { gather, pick } from '../gather.js';
import { isMany, makePath, type Path, type Step } from '../path.js';
import { asSearch, childrenPassing, descendants, slice, union } from '../searches.js';
import { AGGREGATES, callStep } from './calls.js';
import { FilterBuilder } from './filter.js';
import { parseQuery } from './query-parser.js';
import {
  branches,
  gatheredCount,
  readsElement,
  type Call,
  type Query,
  type Segment,
  type Selection,
  type Selector,
} from './syntax.js';

export function parseNativePath(text: string): Path {
  return new StepBuilder(text).path(parseQuery(text), false);
}

/** The path that visits each match of a function's argument. */
export function argumentPath(text: string, call: Call, argument: Query): Path {
  return { ...new StepBuilder(text).path(argument, false), strictFor: aggregateName(call) };
}

/**
 * Where one value is needed, a final `['a','b']` is an object with those members, as in Jayway. The
 * standard has no such reading, so it is only for paths that the standard does not cover.
 */
export function withFinalNamesPicked({ text, query }: Path): Path | undefined {
  const last = query?.segments.at(-1);
  if (!query || last?.kind !== 'selection' || last.descends) return undefined;
  const start = new StepBuilder(text).path(
    { ...query, segments: query.segments.slice(0, -1) },
    false,
  );
  const names = namesIn(last);
  if (start.many || names.length < last.selectors.length) return undefined;
  return {
    ...makePath(text, start.root, [...start.steps, pick(names, last.text, false)]),
    readsElement: start.readsElement,
    unionHeads: unionHeadsOf(query),
  };
}

function namesIn({ selectors }: Selection): string[] {
  return selectors.flatMap((selector) => (selector.kind === 'name' ? selector.name : []));
}

function unionHeadsOf({ segments: [first] }: Query): string[] | undefined {
  const isUnion = first?.kind === 'selection' && !first.descends && first.selectors.length > 1;
  return isUnion ? namesIn(first) : undefined;
}

class StepBuilder {
  private readonly filters = new FilterBuilder((query, gathered) => this.path(query, gathered));
  /** A function's argument is needed in two forms, and building both afresh would double at each level. */
  private readonly built = new Map<Segment, Step>();

  constructor(private readonly text: string) {}

  /** `gathered`: the value of a path with many matches is their array. */
  path(query: Query, gathered: boolean, strictFor?: string): Path {
    const { root, segments } = query;
    const count = gatheredCount(segments);
    const all = segments.map((segment, index) => {
      if (!this.built.has(segment))
        this.built.set(segment, this.step(segment, segments.slice(0, index), index === count));
      return this.built.get(segment)!;
    });
    const gathering = (from: number, to: number, name: string | undefined) =>
      gather(
        { ...makePath(this.text, 'element', all.slice(from, to)), strictFor: name },
        segments
          .slice(from, to)
          .map(({ text }) => text)
          .join(''),
        readsIndexes(segments[from]!),
      );
    const first = gathered ? all.findIndex((step, index) => index >= count && isMany(step)) : -1;
    const steps = [
      ...(count > 0 ? [gathering(0, count, strictOverMatches(segments, count))] : []),
      ...(first < 0
        ? all.slice(count)
        : [...all.slice(count, first), gathering(first, all.length, strictFor)]),
    ];
    return {
      ...makePath(this.text, root, steps),
      unionHeads: unionHeadsOf(query),
      readsElement: readsElement(query),
      query,
    };
  }

  private step(segment: Segment, before: readonly Segment[], followsGathering: boolean): Step {
    if (segment.kind === 'call') {
      const args = segment.args.map((one) =>
        typeof one === 'object'
          ? {
              matches: this.path(one, false),
              gathered: this.path(one, true, aggregateName(segment)),
            }
          : one,
      );
      return callStep(segment, args, {
        overMatches: followsGathering && before.length > 0,
        onEachMatch: before.some(branches),
      });
    }
    const steps = segment.selectors.map((selector) => this.select(selector));
    if (!segment.descends && steps.length === 1) return steps[0]!;
    const search = union(steps.map(asSearch));
    return { kind: 'search', search: segment.descends ? descendants(search) : search };
  }

  private select(selector: Selector): Step {
    if (selector.kind === 'slice')
      return { kind: 'search', search: slice(selector.start, selector.end, selector.step) };
    if (selector.kind !== 'filter') return selector;
    return { kind: 'search', search: childrenPassing(this.filters.predicate(selector.filter)) };
  }
}

function aggregateName({ name }: Call): string | undefined {
  return AGGREGATES.includes(name) ? name : undefined;
}

/** `$..*` finds every scalar too, so what cannot hold the next step is no wrong type there. */
function strictOverMatches(segments: readonly Segment[], count: number): string | undefined {
  const findsAll = (segment: Segment) =>
    segment.kind === 'selection' &&
    segment.descends &&
    segment.selectors.some(({ kind }) => kind === 'wildcard');
  return segments.slice(0, count).some(findsAll)
    ? undefined
    : aggregateName(segments[count] as Call);
}

function readsIndexes(segment: Segment): boolean {
  return (
    segment.kind === 'selection' &&
    !segment.descends &&
    segment.selectors.every(({ kind }) => kind === 'index' || kind === 'slice')
  );
}
