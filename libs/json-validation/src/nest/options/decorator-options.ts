// What `@ValidateJsonContent()` notes on classes and methods.

import type { Path } from '../../language/paths/path.js';

/** Set on each decorated class and method, even if it has no options. */
export const OPTIONS = 'json-validation:options';

export interface DecoratorOptions {
  readonly scopes: readonly string[];
  readonly at?: Path | undefined;
  readonly bodyless?: 'skip' | 'check' | undefined;
  /** Undefined leaves it to the module's option. */
  readonly afterPipes?: boolean | undefined;
  readonly schema?: object | undefined;
}

export function ownOptions(target: object): DecoratorOptions | undefined {
  return Reflect.getMetadata(OPTIONS, target) as DecoratorOptions | undefined;
}

/** Scopes add up. Of any other option, the inner one wins. */
export function joinOptions(
  outer: DecoratorOptions | undefined,
  inner: DecoratorOptions | undefined,
): DecoratorOptions {
  return {
    scopes: [...new Set([...(outer?.scopes ?? []), ...(inner?.scopes ?? [])])],
    at: inner?.at ?? outer?.at,
    bodyless: inner?.bodyless ?? outer?.bodyless,
    afterPipes: inner?.afterPipes ?? outer?.afterPipes,
    schema: inner?.schema ?? outer?.schema,
  };
}

/** Whether the decorator was written on the method that `prototype[key]` is, whatever became of it. */
export function wasDecorated(prototype: object | null, key: string): boolean {
  if (!prototype) return false;
  return Object.hasOwn(prototype, key)
    ? Reflect.hasOwnMetadata(OPTIONS, prototype, key)
    : wasDecorated(Object.getPrototypeOf(prototype), key);
}
