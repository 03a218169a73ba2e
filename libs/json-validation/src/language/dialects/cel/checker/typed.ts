// What is known on load of a part of an expression. All of it reads "unless the part is an error", and
// where it is not sure, it allows more.

import type { TypeFault } from '../../../conditions/type-faults.js';
import type { Route } from '../../../paths/route.js';
import { typeName } from '../values.js';

/** What a loop's one variable takes, what a key or a position finds, or what an optional holds. */
export type Inner = 'element' | 'member' | 'content';

export interface Typed {
  /** The types that it can have, as `typeName` spells them. Undefined for any. */
  readonly names: readonly string[] | undefined;
  /** Its one possible value. */
  readonly value?: unknown;
  readonly inside?: ((inner: Inner, key?: unknown) => Typed) | undefined;
  /** How many others one call of `inside` asks. */
  readonly weight?: number;
  /** It is the request's value there, or else the `fallback`. */
  readonly route?: Route | undefined;
  readonly fallback?: Typed | undefined;
  /** It may be a number that was parsed from JSON, as it is or converted. */
  readonly rounded?: 'plain' | 'converted' | undefined;
  /** For the result of `type(x)`, what is known of `x`. */
  readonly typeOf?: Typed;
  /** Why it is an error, or has only one value. */
  readonly cause?: TypeFault | undefined;
}

export const ANY: Typed = { names: undefined };
/** It never has a value. */
export const NEVER: Typed = { names: [] };

const plain = new Map<string, Typed>();

export function ofType(name: string): Typed {
  return plain.get(name) ?? plain.set(name, { names: [name] }).get(name)!;
}

export const constant = (value: unknown): Typed => ({
  names: ofType(typeName(value)).names,
  value,
});
export const isNever = ({ names }: Typed) => names?.length === 0;
export const isKnown = ({ value }: Typed) => value !== undefined;
export const mayBe = ({ names }: Typed, name: string) => !names || names.includes(name);
export const isOnly = ({ names }: Typed, name: string) => names?.length === 1 && names[0] === name;
export const isNumeric = (name: string) => name === 'double' || name === 'int' || name === 'uint';

export function mayHold(typed: Typed, inner: Inner): boolean {
  return inner === 'content'
    ? mayBe(typed, 'optional')
    : mayBe(typed, 'list') || mayBe(typed, 'map');
}

export function inside(typed: Typed, inner: Inner, key?: unknown): Typed {
  return mayHold(typed, inner) ? (typed.inside?.(inner, key) ?? ANY) : NEVER;
}

/** A list or an optional. */
export function holding(name: string, held: Typed): Typed {
  return { names: ofType(name).names, inside: () => held };
}

/** Variables can double a union again and again, so a heavier one is not looked into. */
const MAX_WEIGHT = 50;

export function union(given: readonly Typed[]): Typed {
  const parts = given.filter((part) => !isNever(part));
  if (parts.length < 2)
    return parts[0]?.cause ? { ...parts[0], cause: undefined } : (parts[0] ?? NEVER);
  if (parts.some(({ names }) => !names)) return ANY;
  const holders = parts.filter((part) => mayHold(part, 'element') || mayHold(part, 'content'));
  const weight = holders.reduce((sum, part) => sum + (part.weight ?? 1), 1);
  return {
    names: [...new Set(parts.flatMap(({ names }) => names!))],
    weight,
    inside:
      weight > MAX_WEIGHT
        ? undefined
        : (inner, key) => union(holders.map((part) => inside(part, inner, key))),
    rounded: parts.find(({ rounded }) => rounded)?.rounded,
  };
}

/** Reads a function's declared result. `first` is its first argument. */
export function resultOf(declared: string, first: Typed = ANY): Typed {
  if (declared === 'any') return ANY;
  if (declared === 'number') return resultOf('int|uint|double');
  // The elements may have changed places.
  if (declared === 'T')
    return {
      names: first.names,
      inside: (inner) => inside(first, inner),
      weight: first.weight ?? 1,
    };
  if (declared === 'E') return union([inside(first, 'element'), inside(first, 'content')]);
  if (/^[\w.]+$/.test(declared)) return ofType(declared);
  const [, name, held] = /^(\w+)<([^<>]*(?:<.*>)?)>$/.exec(declared) ?? [];
  if (name) return name === 'map' ? ofType(name) : holding(name, resultOf(held!, first));
  return declared.includes('<')
    ? ANY
    : union(declared.split('|').map((one) => resultOf(one, first)));
}

/** "a string or null". */
export function describeTyped({ names = [] }: Typed): string {
  if (names.length === 0) return 'any value';
  if (['string', 'double', 'list', 'map'].every((name) => names.includes(name)))
    return 'a JSON value';
  return names
    .filter((name) => name !== 'int' || !names.includes('double'))
    .map((name) => (name === 'null' ? name : `${/^[aeio]/i.test(name) ? 'an' : 'a'} ${name}`))
    .join(' or ');
}
