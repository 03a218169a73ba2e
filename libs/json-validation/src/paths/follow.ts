import {
  elementAt,
  isContainer,
  isList,
  isNothing,
  isObject,
  keysOf,
  member,
} from '../json/json-value.js';
import { readToken } from '../json/pointer.js';
import { describeType } from '../json/quote.js';
import type { Walk } from '../runtime/evaluation-context.js';
import { isMany, type Path, type SingleStep, type Visitor } from './path.js';
import { bodyPlace, contextPlace, Unreadable, withValue, type Place } from './place.js';

export function stepInto(step: SingleStep, parent: Place, walk: Walk): Place {
  const { value } = parent;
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
        key: isObject(value) ? step.name : Number(step.name),
      };
    case 'compute':
      return step.compute(parent, walk);
  }
}

function rootOf(path: Path, element: Place, walk: Walk): Place {
  if (path.root === 'element') return element;
  return path.root === 'body' ? bodyPlace(walk.body) : contextPlace(walk.context);
}

/** The place that a single-valued path names. For any other, the place where it starts to branch. */
export function locate(path: Path, element: Place, walk: Walk): Place {
  let place = rootOf(path, element, walk);
  for (const step of path.steps) {
    if (isMany(step) || place.value instanceof Unreadable) break;
    place = stepInto(step, place, walk);
  }
  return place;
}

/** Visits every place that a path names, including those where its last steps find nothing. */
export function follow(path: Path, element: Place, walk: Walk, visitor: Visitor): boolean {
  return followFrom(path, 0, rootOf(path, element, walk), walk, visitor);
}

function followFrom(
  path: Path,
  first: number,
  start: Place,
  walk: Walk,
  visitor: Visitor,
): boolean {
  let place = start;
  for (let i = first; i < path.steps.length && !(place.value instanceof Unreadable); i++) {
    const step = path.steps[i]!;
    if (isMany(step)) return branch(path, i, place, walk, visitor);
    place = stepInto(step, place, walk);
  }
  return visitor(place);
}

function branch(path: Path, index: number, place: Place, walk: Walk, visitor: Visitor): boolean {
  const step = path.steps[index]!;
  const next: Visitor = (found) => followFrom(path, index + 1, found, walk, visitor);
  if (step.kind === 'search') return step.search(place, walk, next);
  if (!path.strictWildcards || isContainer(place.value) || isNothing(place.value))
    return children(place, walk, next);
  return visitor(
    withValue(place, new Unreadable(`it is ${describeType(place.value)}, not an array or object`)),
  );
}

/** What stands for a value when the walk has just met a limit. */
export function atLimit(walk: Walk): Unreadable {
  return new Unreadable(walk.obstacle ?? 'a limit was passed', true);
}

/** Visits the elements of an array or the members of an object. */
export function children(parent: Place, walk: Walk, visitor: Visitor): boolean {
  const { value } = parent;
  if (!isContainer(value)) return false;
  if (isList(value)) {
    if (!walk.spend(value.length)) return visitor(withValue(parent, atLimit(walk)));
    for (let key = 0; key < value.length; key++)
      if (visitor({ value: value[key], parent, key })) return true;
    return false;
  }
  const keys = walk.exhausted ? [] : keysOf(value);
  if (!walk.spend(keys.length)) return visitor(withValue(parent, atLimit(walk)));
  return keys.some((key) => visitor({ value: value[key], parent, key }));
}

/** The values that a path finds, or the limit that hid some of them. */
export function valuesAt(path: Path, element: Place, walk: Walk): unknown[] | Unreadable {
  const values: unknown[] = [];
  let limit: Unreadable | undefined;
  follow(path, element, walk, ({ value }) => {
    if (value instanceof Unreadable) limit = value.atLimit ? value : undefined;
    else if (value !== undefined) values.push(value);
    return limit !== undefined;
  });
  return limit ?? values;
}
