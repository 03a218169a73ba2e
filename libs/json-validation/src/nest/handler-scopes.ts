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
