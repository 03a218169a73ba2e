import { UseFilters, UseInterceptors } from '@nestjs/common';
import { optionsChecker, scopeList } from '../issues/options.js';
import { ownScopes, SCOPES } from './handler-scopes.js';
import { RefusalFilter } from './refusal.filter.js';
import { ClassInterceptor, HandlerInterceptor } from './validation.interceptor.js';

const checkOptions = optionsChecker('@ValidateJsonContent', (z) =>
  z.strictObject({ scopes: scopeList(z).optional() }),
);

/**
 * Checks a handler's payload, or that of every handler in a class, against the rule sets: after
 * guards and before pipes. Rule sets that have `scopes` apply only where one of them is named.
 */
export function ValidateJsonContent(
  options: { scopes?: readonly string[] } = {},
): ClassDecorator & MethodDecorator {
  const { scopes = [] } = checkOptions(options);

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
