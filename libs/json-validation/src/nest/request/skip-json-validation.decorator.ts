import { SKIPPED } from '../options/decorator-options.js';

/** Leaves one handler out of the `@ValidateJsonContent()` on its class. */
export function SkipJsonValidation(): MethodDecorator {
  return (target, key, descriptor: PropertyDescriptor | undefined) => {
    if (typeof descriptor?.value !== 'function')
      throw new TypeError('@SkipJsonValidation goes on a method');
    Reflect.defineMetadata(SKIPPED, true, descriptor.value as object);
    // A decorator above this one may replace the method, and the explorer must be able to tell.
    Reflect.defineMetadata(SKIPPED, true, target, key);
  };
}
