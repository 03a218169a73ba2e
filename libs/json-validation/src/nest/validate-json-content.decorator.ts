import { UseFilters, UseInterceptors } from '@nestjs/common';
import { unknownName } from '../issues/unknown-name.js';
import { isObject } from '../json/json-value.js';
import { isScopeList } from '../validator/engine.js';
import { ownScopes, SCOPES } from './handler-scopes.js';
import { RefusalFilter } from './refusal.js';
import { ClassInterceptor, HandlerInterceptor } from './validation.interceptor.js';

/**
 * Checks a handler's payload, or that of every handler in a class, against the rule sets: after
 * guards and before pipes. Rule sets that have `scopes` apply only where one of them is named.
 */
export function ValidateJsonContent(
  options: { scopes?: readonly string[] } = {},
): ClassDecorator & MethodDecorator {
  if (!isObject(options))
    throw new TypeError("@ValidateJsonContent takes options such as { scopes: ['orders'] }");
  const unknown = Object.keys(options).find((key) => key !== 'scopes');
  if (unknown !== undefined)
    throw new TypeError(`@ValidateJsonContent: ${unknownName('option', unknown, ['scopes'])}`);
  const { scopes = [] } = options;
  if (!isScopeList(scopes))
    throw new TypeError('@ValidateJsonContent: option `scopes` must be a list of names');

  return (target: object, key?: string | symbol, descriptor?: PropertyDescriptor) => {
    if (key !== undefined && typeof descriptor?.value !== 'function')
      throw new TypeError('@ValidateJsonContent goes on a class or a method');
    const decorated: object = descriptor?.value ?? target;
    // A second decorator, or one on a base class, has already brought the interceptor.
    const earlier = ownScopes(decorated);
    Reflect.defineMetadata(SCOPES, [...(earlier ?? []), ...scopes], decorated);
    // A decorator above this one may replace the method, and the explorer must be able to tell.
    if (key !== undefined) Reflect.defineMetadata(SCOPES, true, target, key);
    if (earlier) return;
    UseInterceptors(descriptor ? HandlerInterceptor : ClassInterceptor)(target, key!, descriptor!);
    UseFilters(RefusalFilter)(target, key!, descriptor!);
  };
}
