// Follows a path through a payload, and hands each place that it finds to a visitor.

import {
  elementAt,
  isContainer,
  isList,
  isNothing,
  isObject,
  member,
  withoutDate,
} from '../../base/json/json-value.js';
import { readToken } from '../../base/json/pointer.js';
import { describeType } from '../../base/json/quote.js';
import { COST } from '../../base/runtime/costs.js';
import { listKeys, type EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { isMany, type Path, type SingleStep, type Step, type Visitor } from './path.js';
import { sourcePlace, Unreadable, withValue, type Place } from './place.js';

export function stepInto(
  step: SingleStep,
  parent: Place,
  evaluation: EvaluationContext,
  element = parent,
): Place {
  const { value } = parent;
  // Whoever next visits a list or ends a rule set finds out if this was too much.
  evaluation.charge(COST.step);
  switch (step.kind) {
    case 'name':
      return { value: member(value, step.name), parent, key: step.name };
    case 'index': {
      const fromEnd = step.index < 0 && isList(value) && -step.index <= value.length;
      return {
        value: elementAt(value, step.index),
        parent,
        key: fromEnd ? value.length + step.index : step.index,
      };
    }
    case 'token':
      return {
        value: readToken(value, step.name),
        parent,
        key: isObject(withoutDate(value)) ? step.name : Number(step.name),
      };
    case 'compute':
      return step.compute(parent, evaluation, element);
  }
}

function rootOf(path: Path, element: Place, evaluation: EvaluationContext): Place {
  if (path.root === 'element') return element;
  const root = sourcePlace(path.root, evaluation);
  if (path.root !== 'context' || !evaluation.provided) return root;
  if (path.head === undefined)
    return withValue(root, ownContextWith(path.unionHeads ?? [], evaluation));
  // jsonpath-plus would take a fact that is not loaded for an object.
  const value = member(root.value, path.head);
  return value instanceof Unreadable ? { value, parent: root, key: path.head } : root;
}

/** The host's own context, with the request and the facts that are among these names. */
export function ownContextWith(
  names: readonly string[],
  { context, ownContext }: EvaluationContext,
): unknown {
  const added = names
    .map((name) => [name, member(context, name)] as const)
    .filter(([name, value]) => value !== undefined && member(ownContext, name) === undefined);
  if (added.length === 0) return ownContext;
  return { ...(isObject(ownContext) && ownContext), ...Object.fromEntries(added) };
}

/** The place that a single-valued path names. For any other, the place where it starts to branch. */
export function locate(path: Path, element: Place, evaluation: EvaluationContext): Place {
  let place = rootOf(path, element, evaluation);
  for (const step of path.steps) {
    if (isMany(step) || place.value instanceof Unreadable) break;
    place = stepInto(step, place, evaluation, element);
  }
  return place;
}

/** Visits every place that a path names, including those where its last steps find nothing. */
export function follow(
  path: Path,
  element: Place,
  evaluation: EvaluationContext,
  visitor: Visitor,
): boolean {
  return followFrom({ path, element, evaluation, visitor }, 0, rootOf(path, element, evaluation));
}

interface Way {
  readonly path: Path;
  readonly element: Place;
  readonly evaluation: EvaluationContext;
  readonly visitor: Visitor;
}

function followFrom(way: Way, first: number, start: Place): boolean {
  const { steps, strictWildcards, strictFor } = way.path;
  const { evaluation } = way;
  let place = start;
  for (let i = first; i < steps.length && !(place.value instanceof Unreadable); i++) {
    const step = steps[i]!;
    if (strictFor && cannotHold(place.value, step.kind))
      return way.visitor(withValue(place, wrongType(strictFor, place.value)));
    if (!isMany(step)) {
      place = stepInto(step, place, evaluation, way.element);
      continue;
    }
    const next: Visitor = (found) => followFrom(way, i + 1, found);
    if (step.kind === 'search') return step.search(place, evaluation, next);
    const value = withoutDate(place.value);
    if (!strictWildcards || isContainer(value) || isNothing(value))
      return children(place, evaluation, next);
    place = withValue(
      place,
      new Unreadable(`it is ${describeType(value)}, not an array or object`, 'wrong-type'),
    );
  }
  return way.visitor(place);
}

/** Whether a value is there, but is not the kind of thing that such a step reads a part of. */
export function cannotHold(given: unknown, step: Step['kind']): boolean {
  const value = withoutDate(given);
  if (isNothing(value) || step === 'compute') return false;
  if (step === 'name') return !isObject(value);
  return step === 'index' ? !isList(value) : !isContainer(value);
}

/** What a function gives for a value that it cannot take. */
export function wrongType(name: string, value: unknown): Unreadable {
  return new Unreadable(`\`${name}\` met ${describeType(withoutDate(value))}`, 'wrong-type');
}

/** What stands for a value when the evaluation has just met a limit or an undecidable filter. */
export function obstructed(evaluation: EvaluationContext): Unreadable {
  return new Unreadable(evaluation.obstacle ?? 'a limit was passed', 'hidden');
}

/** Visits the elements of an array or the members of an object. */
export function children(parent: Place, evaluation: EvaluationContext, visitor: Visitor): boolean {
  const { value } = parent;
  if (!isContainer(value)) return false;
  if (isList(value)) {
    if (!evaluation.spend(value.length, value.length * COST.element))
      return visitor(withValue(parent, obstructed(evaluation)));
    for (let key = 0; key < value.length; key++)
      if (visitor({ value: value[key], parent, key })) return true;
    return false;
  }
  const keys = listKeys(value, evaluation);
  if (!keys) return visitor(withValue(parent, obstructed(evaluation)));
  return keys.some((key) => visitor({ value: value[key], parent, key }));
}

/** The values that a path finds, or the limit that hid some of them. */
export function valuesAt(
  path: Path,
  element: Place,
  evaluation: EvaluationContext,
): unknown[] | Unreadable {
  const values: unknown[] = [];
  let limit: Unreadable | undefined;
  follow(path, element, evaluation, ({ value }) => {
    if (value instanceof Unreadable) limit = value.cause === 'hidden' ? value : undefined;
    else if (value !== undefined) values.push(value);
    return limit !== undefined;
  });
  return limit ?? values;
}
