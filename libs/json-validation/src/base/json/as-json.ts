import {
  isBytes,
  isContainer,
  isList,
  isObject,
  setMember,
  type JsonObject,
} from './json-value.js';

/** Copying recurses, and this keeps it inside the stack. */
export const DEEPEST = 1024;

/** Gives what stands for an object in the copy. */
export interface Form {
  (value: unknown): unknown;
  /** Leaves bytes as they are, where the copy would have a member for each. */
  readonly sharesBytes?: boolean;
}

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

/**
 * For what pipes and facts give. JSON would show a Set or a Map as `{}` too, and likewise a stream, a
 * RegExp or any other object that keeps its content to itself.
 */
export const dataForm: Form = (given) => {
  const value = contextForm(given);
  if (!isObject(value) || Object.getPrototypeOf(value) === Object.prototype) return value;
  if (value instanceof Set) return [...value];
  if (value instanceof Map) return Object.fromEntries(value);
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (typeof value.pipe === 'function') throw new TypeError('a stream is not data');
  if (kind !== 'Object' && !isBytes(value))
    throw new TypeError(`an object of kind ${kind} is not data`);
  const names = dataNamesOf(Object.getPrototypeOf(value) as object | null);
  if (names.length === 0) return value;
  return { ...value, ...Object.fromEntries(names.map((name) => [name, value[name]])) };
};

const dataNames = new WeakMap<object, readonly string[]>();

/**
 * The members of a prototype that hold what was sent, and that JSON leaves out. Of a class, those have a
 * getter and a setter. Any other prototype is data: `Object.assign` makes one of a sent `__proto__`.
 */
function dataNamesOf(prototype: object | null): readonly string[] {
  if (!prototype || prototype === Object.prototype) return [];
  let names = dataNames.get(prototype);
  if (!names) {
    const members = Object.getOwnPropertyDescriptors(prototype);
    const isClass =
      Object.hasOwn(members, 'constructor') && typeof prototype.constructor === 'function';
    const own = Object.entries(members)
      .filter(
        ([, member]) =>
          (member.get !== undefined && member.set !== undefined) || (!isClass && member.enumerable),
      )
      .map(([name]) => name)
      .filter((name) => name !== '__proto__');
    names = [...own, ...dataNamesOf(Object.getPrototypeOf(prototype) as object | null)];
    dataNames.set(prototype, names);
  }
  return names;
}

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
    if (form.sharesBytes) return value;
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
