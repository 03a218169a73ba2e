import 'reflect-metadata';

/** Set on each decorated class and handler, even if it names no scope. */
export const SCOPES = 'json-validation:scopes';

export function ownScopes(target: object): readonly string[] | undefined {
  return Reflect.getMetadata(SCOPES, target) as readonly string[] | undefined;
}

/** The scopes of a handler and its class together, or undefined if neither is decorated. */
export function scopesOf(type: object, handler: object): readonly string[] | undefined {
  const [outer, inner] = [ownScopes(type), ownScopes(handler)];
  return (outer ?? inner) && [...new Set([...(outer ?? []), ...(inner ?? [])])];
}

/** Whether the decorator was written on the method that `prototype[key]` is, whatever became of it. */
export function wasDecorated(prototype: object | null, key: string): boolean {
  if (!prototype) return false;
  return Object.hasOwn(prototype, key)
    ? Reflect.hasOwnMetadata(SCOPES, prototype, key)
    : wasDecorated(Object.getPrototypeOf(prototype), key);
}
