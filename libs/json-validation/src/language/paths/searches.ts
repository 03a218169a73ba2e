// The steps that can find many values, as functions that every syntax builds its paths from.

import { isBytes, isContainer, isList } from '../../base/json/json-value.js';
import { COST } from '../../base/runtime/costs.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Truth } from '../../base/runtime/truth.js';
import { children, obstructed, stepInto } from './follow.js';
import type { Search, SingleStep, Step, Visitor } from './path.js';
import { Unreadable, withValue, type Place } from './place.js';

/** A path filter's test of one place. Where it is undecidable, the evaluation's `obstacle` says why. */
export type Predicate = (place: Place, evaluation: EvaluationContext) => Truth;

/** A single step as one selector among several: what is missing is not found. */
export function present(step: SingleStep): Search {
  return (from, evaluation, visitor) => {
    const place = stepInto(step, from, evaluation);
    return place.value !== undefined && visitor(place);
  };
}

export function union(searches: readonly Search[]): Search {
  if (searches.length === 1) return searches[0]!;
  return (from, evaluation, visitor) =>
    evaluation.spend(searches.length)
      ? searches.some((search) => search(from, evaluation, visitor))
      : visitor(withValue(from, obstructed(evaluation)));
}

export function slice(start: number | undefined, end: number | undefined, step = 1): Search {
  return (parent, evaluation, visitor) => {
    const list = parent.value;
    if (!isList(list) || step === 0) return false;
    const [low, high] = step > 0 ? [0, list.length] : [-1, list.length - 1];
    const clamp = (index: number) =>
      Math.min(Math.max(index < 0 ? list.length + index : index, low), high);
    const first = start === undefined ? (step > 0 ? low : high) : clamp(start);
    const stop = end === undefined ? (step > 0 ? high : low) : clamp(end);
    const count = Math.max(0, Math.ceil((stop - first) / step));
    if (!evaluation.spend(count, count * COST.element))
      return visitor(withValue(parent, obstructed(evaluation)));
    for (let i = 0, key = first; i < count; i++, key += step) {
      if (visitor({ value: list[key], parent, key })) return true;
    }
    return false;
  };
}

/** Finds the place itself, if it passes. */
export function passing(predicate: Predicate): Search {
  return (place, evaluation, visitor) => {
    if (place.value instanceof Unreadable) return visitor(place);
    const result = evaluation.charge(COST.filter) ? predicate(place, evaluation) : undefined;
    return result !== false && visitor(result ? place : withValue(place, obstructed(evaluation)));
  };
}

export function childrenPassing(predicate: Predicate): Search {
  const test = passing(predicate);
  return (from, evaluation, visitor) =>
    children(from, evaluation, (child) => test(child, evaluation, visitor));
}

/** Runs a search on a place and on every array and object below it, in document order. */
export function descendants(search: Search): Search {
  return (from: Place, evaluation: EvaluationContext, visitor: Visitor) => {
    const pending = isContainer(from.value) ? [{ place: from, depth: 0 }] : [];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { place, depth } = next;
      if (!evaluation.charge(COST.descent)) return visitor(withValue(from, obstructed(evaluation)));
      if (!evaluation.reaches(depth)) {
        if (visitor(withValue(place, obstructed(evaluation)))) return true;
        continue;
      }
      if (search(place, evaluation, visitor)) return true;
      if (isBytes(place.value)) continue;
      const below: Place[] = [];
      children(place, evaluation, (child) => {
        // Where the visits run out this is an Unreadable, which ends the loop above.
        if (isContainer(child.value)) below.push(child);
        return false;
      });
      for (const child of below.reverse()) pending.push({ place: child, depth: depth + 1 });
    }
    return false;
  };
}

export function asSearch(step: Step): Search {
  return step.kind === 'search' ? step.search : step.kind === 'wildcard' ? children : present(step);
}
