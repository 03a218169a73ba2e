import { isBytes, isContainer, isList, setMember, type JsonObject } from './json-value.js';

/** Copying recurses, and this keeps it inside the stack. */
export const DEEPEST = 1024;

/** Gives what stands for an object in the copy. */
type Form = (value: unknown) => unknown;

/** What `JSON.stringify` would write in place of an object that has `toJSON`. */
export const ownForm: Form = (value) => {
  const toJSON = isContainer(value) ? (value as JsonObject).toJSON : undefined;
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
};

/** JSON would show a promise as `{}`, in which rules would take everything for missing. */
export const contextForm: Form = (value) => {
  if (isPromise(value)) throw new TypeError('a part that rules read is a promise; await it first');
  return ownForm(value);
};

/** For what pipes and facts give. JSON would show a Set or a Map as `{}` too. */
export const dataForm: Form = (given) => {
  const value = contextForm(given);
  if (value instanceof Set) return [...value];
  return value instanceof Map ? Object.fromEntries(value) : value;
};

/** A host's object as JSON would show it (`toJSON` honoured), but with `bigint` kept. */
export function asJson(given: unknown, form = ownForm, depth = 0): unknown {
  return formAsJson(form(given), form, depth);
}

/** Like `asJson`, for a value that has had its turn with `form`. */
export function formAsJson(value: unknown, form: Form, depth: number): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (!isContainer(value)) return value;
  if (depth >= DEEPEST) throw new TypeError('it is circular or nested too deeply to read as JSON');
  if (isList(value)) {
    const list: unknown[] = [];
    for (const element of value) list.push(asJson(element, form, depth + 1) ?? null);
    return list;
  }
  const object: JsonObject = {};
  if (isBytes(value)) {
    for (let i = 0; i < value.length; i++) object[i] = value[i];
    return object;
  }
  for (const key of Object.keys(value)) {
    const child = asJson(value[key], form, depth + 1);
    if (child !== undefined) setMember(object, key, child);
  }
  return object;
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return isContainer(value) && typeof (value as JsonObject).then === 'function';
}
