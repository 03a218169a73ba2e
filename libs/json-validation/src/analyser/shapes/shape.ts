// A shape answers what a schema allows at one place. Its parts are worked out when they are asked for,
// so a recursive schema costs no more than a flat one. Where it is not sure, it allows more.

import type { ValueType } from '../../language/conditions/hints.js';

export interface Shape {
  readonly types: readonly ValueType[];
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
  return parts.includes(ANYTHING) ? ANYTHING : combined(parts, true);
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
    member: (name) => (isUnion ? union : merged)(parts.map((part) => part.member(name))),
    element: (index) => (isUnion ? union : intersection)(parts.map((part) => part.element(index))),
    anyMember: () => union(parts.map((part) => part.anyMember())),
    names: () => parts.flatMap((part) => part.names()),
    values: () => parts.flatMap((part) => part.values()),
    allows: (value, ignoreCase) => holds((part) => part.allows(value, ignoreCase)),
  };
}
