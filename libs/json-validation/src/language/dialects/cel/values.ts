// CEL's values. A payload's own values are used as they are: a number is a double, an array a list and
// an object a map. An int is a bigint. The other types have classes, which no payload can hold.
//
// An error is a value too, and is returned rather than thrown, since `&&` and `||` can absorb it.

import {
  isList,
  isObject,
  isWhole,
  member,
  withoutDate,
  type JsonObject,
} from '../../../base/json/json-value.js';
import { CHARACTER, COST } from '../../../base/runtime/costs.js';
import {
  countKeys,
  listKeys,
  type EvaluationContext,
} from '../../../base/runtime/evaluation-context.js';
import { NOT_LOADED } from '../../paths/place.js';
import type { CelNode } from './syntax.js';

export const MAX_UINT = 2n ** 64n - 1n;

export function isInt(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

abstract class CelObject {
  abstract readonly type: string;
}

export class Uint extends CelObject {
  readonly type = 'uint';

  constructor(readonly value: bigint) {
    super();
  }
}

/** `nanos` counts from 1970 for a timestamp. */
export class Time extends CelObject {
  constructor(
    readonly type: 'timestamp' | 'duration',
    readonly nanos: bigint,
  ) {
    super();
  }
}

export class Optional extends CelObject {
  static readonly NONE = new Optional(undefined);
  readonly type = 'optional';

  /** `value` is undefined if there is none. */
  constructor(readonly value: unknown) {
    super();
  }
}

export class CelType extends CelObject {
  readonly type = 'type';

  constructor(readonly name: string) {
    super();
  }
}

/** An address, a range, a URL or a version. Two of one type are equal if their `identity` is. */
export class Parsed<Value = unknown> extends CelObject {
  constructor(
    readonly type: 'IP' | 'CIDR' | 'URL' | 'Semver',
    readonly value: Value,
    readonly text: string,
    readonly identity = text,
  ) {
    super();
  }
}

/** A map that an expression made, whose keys need not be strings. */
export class CelMap extends CelObject {
  readonly type = 'map';
  /** By `mapKey`. */
  readonly entries = new Map<string, readonly [key: unknown, value: unknown]>();

  /** Gives an error for a key that is repeated, or of a type that maps do not take. */
  add(key: unknown, value: unknown): CelError | undefined {
    const text = typeof key === 'number' ? undefined : mapKey(key);
    if (text === undefined) return new CelError(`has ${describeCelType(key)} as a key`);
    if (this.entries.has(text)) return new CelError('has the same key twice');
    this.entries.set(text, [key, value]);
    return undefined;
  }
}

/** The same text for equal keys, whatever their numeric type. */
export function mapKey(key: unknown): string | undefined {
  if (typeof key === 'string') return `'${key}`;
  const plain = key instanceof Uint ? key.value : key;
  return typeof plain === 'boolean'
    ? String(plain)
    : isWhole(plain)
      ? String(BigInt(plain))
      : undefined;
}

/** Its `reason` never quotes a value, which may be secret. It follows the text of `node`. */
export class CelError extends CelObject {
  readonly type = 'error';

  constructor(
    readonly reason: string,
    readonly node?: CelNode,
  ) {
    super();
  }
}

/** The evaluation has met a limit, which its `obstacle` names. */
export const LIMIT = new CelError('meets a limit');
export const OUT_OF_RANGE = new CelError('is out of range');

/** Says which part of the expression an error comes from, unless it is already known. */
export function located(value: unknown, node: CelNode): unknown {
  return value instanceof CelError && !value.node && value !== LIMIT
    ? new CelError(value.reason, node)
    : value;
}

export function toInt(value: bigint): bigint | CelError {
  return isInt(value) ? value : OUT_OF_RANGE;
}

export function toUint(value: bigint): Uint | CelError {
  return value >= 0n && value <= MAX_UINT ? new Uint(value) : OUT_OF_RANGE;
}

/** An element of a list, as JSON would hold it. */
export function elementOf(list: readonly unknown[], index: number): unknown {
  return withoutDate(list[index]) ?? null;
}

export function typeName(value: unknown): string {
  switch (typeof value) {
    case 'number':
      return 'double';
    case 'bigint':
      return 'int';
    case 'boolean':
      return 'bool';
    case 'object':
      return value instanceof CelObject
        ? value.type
        : value === null
          ? 'null'
          : isList(value)
            ? 'list'
            : 'map';
    default:
      return typeof value;
  }
}

/** "an int", "a list", "null". */
export function describeCelType(value: unknown): string {
  const name = typeName(value);
  return value === null ? name : `${/^[aeio]/i.test(name) ? 'an' : 'a'} ${name}`;
}

export function wrongTypes(...values: unknown[]): CelError {
  return new CelError(`cannot take ${values.map(describeCelType).join(' and ')}`);
}

/** A double, an int or a uint as a JavaScript number or bigint. */
export function numericOf(value: unknown): number | bigint | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  return value instanceof Uint ? value.value : undefined;
}

export type AnyMap = CelMap | JsonObject;

export function isMap(value: unknown): value is AnyMap {
  return isObject(value) && (!(value instanceof CelObject) || value instanceof CelMap);
}

/** Undefined if the key is missing, and an error for a fact that is not loaded. */
export function valueInMap(map: AnyMap, key: unknown): unknown {
  if (map instanceof CelMap) return map.entries.get(mapKey(key)!)?.[1];
  const value = typeof key === 'string' ? withoutDate(member(map, key)) : undefined;
  return value === NOT_LOADED ? new CelError('is not loaded') : value;
}

/** Listing the keys visits each of them. Undefined at the limit. */
export function keysInMap(
  map: AnyMap,
  evaluation: EvaluationContext,
): readonly unknown[] | undefined {
  if (!(map instanceof CelMap)) return listKeys(asAWhole(map, evaluation), evaluation);
  return evaluation.spend(map.entries.size)
    ? Array.from(map.entries.values(), ([key]) => key)
    : undefined;
}

/** Undefined at the limit. */
export function sizeOfMap(map: AnyMap, evaluation: EvaluationContext): number | undefined {
  return map instanceof CelMap
    ? keysInMap(map, evaluation)?.length
    : countKeys(asAWhole(map, evaluation), evaluation);
}

/** The request and the facts can be read by name, but are not among the context's keys. */
function asAWhole(map: JsonObject, { context, ownContext }: EvaluationContext): JsonObject {
  return map !== context ? map : isObject(ownContext) ? ownContext : {};
}

/** Pays for a string before it is made: strings that double would otherwise fill the memory. */
export function affordsText(length: number, evaluation: EvaluationContext): boolean {
  return evaluation.spend(length * CHARACTER.make);
}

/** The same for the elements of a list. */
export function affordsList(length: number, evaluation: EvaluationContext): boolean {
  return evaluation.spend(length * COST.copy);
}
