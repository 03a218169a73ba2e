import { isBytes, isContainer, isList, setMember, type JsonObject } from './json-value.js';

/** Copying recurses, and this keeps it inside the stack. */
export const DEEPEST = 1024;

/** What `JSON.stringify` would write in place of an object that has `toJSON`. */
export function ownForm(value: unknown): unknown {
  const toJSON = isContainer(value) ? (value as JsonObject).toJSON : undefined;
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
}

/** A host's object as JSON would show it (`toJSON` honoured), but with `bigint` kept. */
export function asJson(given: unknown, depth = 0): unknown {
  return formAsJson(ownForm(given), depth);
}

/** Like `asJson`, for a value whose own `toJSON` has had its turn. */
export function formAsJson(value: unknown, depth: number): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (!isContainer(value)) return value;
  if (depth >= DEEPEST) throw new TypeError('it is circular or nested too deeply to read as JSON');
  if (isList(value)) {
    const list: unknown[] = [];
    for (const element of value) list.push(asJson(element, depth + 1) ?? null);
    return list;
  }
  const object: JsonObject = {};
  if (isBytes(value)) {
    for (let i = 0; i < value.length; i++) object[i] = value[i];
    return object;
  }
  for (const key of Object.keys(value)) {
    const child = asJson(value[key], depth + 1);
    if (child !== undefined) setMember(object, key, child);
  }
  return object;
}
