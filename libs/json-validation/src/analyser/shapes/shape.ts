// A shape answers what a schema allows at one place. Its parts are worked out when they are asked for,
// so a recursive schema costs no more than a flat one. Where it is not sure, it allows more.

import { lazy } from '../../base/libraries/lazy.js';
import type { ValueType } from '../../language/conditions/hints.js';
import type { Route } from '../../language/paths/route.js';

export interface Shape {
  readonly types: readonly ValueType[];
  /** The `format` that all its text has, such as `email`. */
  readonly format?: unknown;
  /** How many schemas one question to it must consult. */
  readonly size: number;
  /** `NOTHING` if it declares its members and this is none of them. `OPEN` if it has no say. */
  member(name: string): Shape;
  /** Without an index, any element. */
  element(index?: number): Shape;
  /** The names of the members that it declares. Repeats are kept, so the length is the work done. */
  names(): readonly string[];
  anyMember(): Shape;
  allows(value: unknown, ignoreCase?: boolean): boolean;
  /** The values that its `enum` or `const` lists, also with repeats. */
  values(): readonly unknown[];
}

export const ALL_TYPES: readonly ValueType[] = [
  'string',
  'number',
  'boolean',
  'object',
  'array',
  'null',
];

/** A larger union or intersection is not looked into. */
export const MAX_SHAPE_SIZE = 500;

function uniform(types: readonly ValueType[]): Shape {
  const shape: Shape = {
    types,
    size: 1,
    member: () => shape,
    element: () => shape,
    anyMember: () => shape,
    names: () => [],
    values: () => [],
    allows: () => types.length > 0,
  };
  return shape;
}

/** No value. */
export const NOTHING = uniform([]);
/** Any value, since nothing is said. Another part of an `allOf` may still say what it is. */
export const OPEN = uniform(ALL_TYPES);
/** Any value, and it may declare any member: it says so, or it could not be read. */
export const ANYTHING = uniform(ALL_TYPES);

/** What a member is that a schema declares, but does not describe. */
export function declared(shape: Shape): Shape {
  return shape === OPEN ? ANYTHING : shape;
}

export function union(given: readonly Shape[]): Shape {
  const parts = given.filter((part) => part !== NOTHING);
  if (parts.length < 2) return parts[0] ?? NOTHING;
  if (parts.every((part) => part === OPEN)) return OPEN;
  // Beside a part that allows anything, the others still have their names.
  return combined(parts, true);
}

/**
 * The union of any number of shapes, such as those of all handlers. It keeps every answer, for the many
 * rule sets that ask the same, and so must not outlive them.
 */
export function sharedUnion(given: readonly Shape[]): Shape {
  const parts = [...new Set(given)].filter((part) => part !== NOTHING);
  if (parts.length === 0) return NOTHING;
  if (parts.every((part) => part === OPEN)) return OPEN;
  const known = new Map<string | number | undefined, Shape>();
  const below = (key: string | number | undefined, step: (part: Shape) => Shape) =>
    known.get(key) ?? known.set(key, sharedUnion(parts.map(step))).get(key)!;
  return {
    types: ALL_TYPES.filter((type) => parts.some(({ types }) => types.includes(type))),
    format: sharedFormat(parts),
    size: Math.min(
      MAX_SHAPE_SIZE / 2,
      parts.reduce((sum, { size }) => sum + size, 0),
    ),
    member: (name) => below(name, (part) => part.member(name)),
    element: (index) => below(index, (part) => part.element(index)),
    anyMember: lazy(() => sharedUnion(parts.map((part) => part.anyMember()))),
    names: lazy(() => [...new Set(parts.flatMap((part) => part.names()))]),
    values: lazy(() => parts.flatMap((part) => part.values())),
    allows: (value, ignoreCase) => parts.some((part) => part.allows(value, ignoreCase)),
  };
}

function sharedFormat(parts: readonly Shape[]): unknown {
  const [first, ...others] = parts.filter(({ types }) => types.includes('string'));
  return others.every(({ format }) => format === first!.format) ? first?.format : undefined;
}

/** The shape at the last step of a route. */
export function shapeBelow(parent: Shape, { kind, key }: Route): Shape {
  if (parent === NOTHING) return NOTHING;
  if (kind === 'name') return parent.member(key);
  if (kind === 'index') return parent.element(Number(key));
  if (kind === 'token') return union([parent.element(Number(key)), parent.member(key)]);
  if (kind === 'children') return union([parent.element(), parent.anyMember()]);
  // CEL goes through the keys of a map. Whoever needs a list says so in a hint.
  return parent.types.includes('object') || !parent.types.includes('array')
    ? OPEN
    : parent.element();
}

export function intersection(given: readonly Shape[]): Shape {
  const parts = given.filter((part) => part !== OPEN);
  return parts.length < 2 ? (parts[0] ?? OPEN) : combined(parts, false);
}

/** The parts of an `allOf` add up their members, as a DTO adds to the class that it extends. */
function merged(members: readonly Shape[]): Shape {
  const known = members.filter((part) => part !== NOTHING && part !== OPEN);
  return known.length > 0 ? intersection(known) : members.includes(NOTHING) ? NOTHING : OPEN;
}

function combined(given: readonly Shape[], isUnion: boolean): Shape {
  const parts = [...new Set(given)];
  if (parts.length === 1) return parts[0]!;
  const size = parts.reduce((sum, part) => sum + part.size, 1);
  if (size > MAX_SHAPE_SIZE) return ANYTHING;
  const holds = (test: (part: Shape) => boolean) =>
    isUnion ? parts.some(test) : parts.every(test);
  const types = ALL_TYPES.filter((type) => holds((part) => part.types.includes(type)));
  // Parts that contradict each other were probably misread.
  if (types.length === 0) return ANYTHING;
  return {
    types,
    size,
    format: isUnion ? sharedFormat(parts) : parts.find(({ format }) => format)?.format,
    member: (name) => (isUnion ? union : merged)(parts.map((part) => part.member(name))),
    element: (index) => (isUnion ? union : intersection)(parts.map((part) => part.element(index))),
    anyMember: () => union(parts.map((part) => part.anyMember())),
    names: () => parts.flatMap((part) => part.names()),
    values: () => parts.flatMap((part) => part.values()),
    allows: (value, ignoreCase) => holds((part) => part.allows(value, ignoreCase)),
  };
}
