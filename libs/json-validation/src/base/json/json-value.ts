// Questions about JSON values, answered as JSON would: only own members count, a member set to
// `undefined` is missing, and a `bigint` is a number.

/** Anything that JSON text can hold. */
export type JsonValue =
  | string
  | number
  | boolean
  | null
  | readonly JsonValue[]
  | { readonly [key: string]: JsonValue | undefined };

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

export function isContainer(value: unknown): value is JsonObject | readonly unknown[] {
  return typeof value === 'object' && value !== null;
}

/** Some hosts parse large integers as `bigint`. NaN has no order, so it is no number here. */
export function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' ? !Number.isNaN(value) : typeof value === 'bigint';
}

export function isWhole(value: unknown): value is number | bigint {
  return typeof value === 'bigint' || Number.isInteger(value);
}

export function isNothing(value: unknown): value is null | undefined {
  return value === undefined || value === null;
}

/** A `Date` in a payload counts as its JSON text. Readers leave it whole, for custom components. */
export function withoutDate(value: unknown): unknown {
  return typeof value === 'object' && value instanceof Date ? value.toJSON() : value;
}

/** An object's own member. Arrays and strings have none, so `length` is missing on them. */
export function member(value: unknown, name: string): unknown {
  return isObject(value) && Object.hasOwn(value, name) ? value[name] : undefined;
}

/** An array's element; a negative index counts from the end. */
export function elementAt(value: unknown, index: number): unknown {
  return isList(value) ? value.at(index) : undefined;
}

/**
 * A Buffer or another typed array. Rules see an object with a member for each index. A sender pays
 * one byte for each of those, so they are never listed before the work has been paid for.
 */
export function isBytes(value: unknown): value is JsonObject & ArrayLike<number | bigint> {
  return ArrayBuffer.isView(value) && 'length' in value;
}

/** A member set to `undefined` is missing, as it would be in JSON text. */
export function keysOf(object: JsonObject): string[] {
  if (isBytes(object)) return firstKeys(object, object.length);
  return Object.keys(object).filter((key) => object[key] !== undefined);
}

export function firstKeys(object: JsonObject, most: number): string[] {
  if (!isBytes(object)) return keysOf(object).slice(0, most);
  return Array.from({ length: Math.min(most, object.length) }, (_, index) => String(index));
}

export function keyCount(object: JsonObject): number {
  return isBytes(object) ? object.length : keysOf(object).length;
}

/** Sets an own member, even one named `__proto__`. */
export function setMember(object: JsonObject, name: string, value: unknown): void {
  if (name === '__proto__') {
    const descriptor = { value, enumerable: true, writable: true, configurable: true };
    Object.defineProperty(object, name, descriptor);
  } else object[name] = value;
}

/** The form under which equal scalars meet in a Map or Set. */
export function scalarKey(value: unknown): unknown {
  return typeof value === 'bigint' ? narrowed(value) : value;
}

function narrowed(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isFinite(number) && BigInt(number) === value ? number : value;
}

/** The text of a string, number or boolean. */
export function scalarText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  return isNumber(value) || typeof value === 'boolean' ? String(value) : undefined;
}

export function typeOf(value: unknown): string {
  if (value === null) return 'null';
  if (isList(value)) return 'array';
  return typeof value === 'bigint' ? 'number' : typeof value;
}

export function codePointCount(text: string): number {
  let count = 0;
  for (let i = 0; i < text.length; i += text.codePointAt(i)! > 0xffff ? 2 : 1) count++;
  return count;
}

/** Orders two numbers or two strings; any other pair has no order. */
export function compare(left: unknown, right: unknown): number | undefined {
  if (isNumber(left) && isNumber(right)) return left < right ? -1 : left > right ? 1 : 0;
  if (typeof left !== 'string' || typeof right !== 'string') return undefined;
  return left < right ? -1 : left > right ? 1 : 0;
}

/** The order of code points differs from that of UTF-16 only beyond U+D7FF. */
export function compareCodePoints(left: string, right: string): number {
  let i = 0;
  while (i < left.length && left.charCodeAt(i) === right.charCodeAt(i)) i++;
  return (left.codePointAt(i) ?? -1) - (right.codePointAt(i) ?? -1);
}

/** What each comparison operator asks of the result of `compare`. */
export const ORDERS = {
  '<': (order: number) => order < 0,
  '<=': (order: number) => order <= 0,
  '>': (order: number) => order > 0,
  '>=': (order: number) => order >= 0,
};
export type Order = keyof typeof ORDERS;

export function inOrder(left: unknown, operator: Order, right: unknown): boolean {
  const order = compare(left, right);
  return order !== undefined && ORDERS[operator](order);
}
