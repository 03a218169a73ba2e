// What `@ValidateJsonContent()` notes on classes and methods.

import type { Path } from '../../language/paths/path.js';

/** Set on each decorated class and method, even if it has no options. */
export const OPTIONS = 'json-validation:options';

/** Set on each method that has `@SkipJsonValidation()`. */
export const SKIPPED = 'json-validation:skipped';

/** Of all decorators in the process. The class of a provider with a factory is not known in time. */
export const decoratorsAsk = { afterPipes: false };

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

export function isSkipped(method: object): boolean {
  return Reflect.hasMetadata(SKIPPED, method);
}

/** Whether the decorator is on the method, or on its class and not skipped. */
export function isCovered(type: object, method: object): boolean {
  return ownOptions(method) !== undefined || (ownOptions(type) !== undefined && !isSkipped(method));
}

/** What the decorators on a class and on its method come to. */
export function decoratorOptionsOf(type: object, method: object): DecoratorOptions {
  return joinOptions(isSkipped(method) ? undefined : ownOptions(type), ownOptions(method));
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

/** Whether a decorator was written on the method that `prototype[key]` is, whatever became of it. */
export function wasDecorated(prototype: object | null, key: string, mark: string): boolean {
  if (!prototype) return false;
  return Object.hasOwn(prototype, key)
    ? Reflect.hasOwnMetadata(mark, prototype, key)
    : wasDecorated(Object.getPrototypeOf(prototype), key, mark);
}
