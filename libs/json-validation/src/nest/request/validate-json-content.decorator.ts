import { UseFilters, UseInterceptors } from '@nestjs/common';
import { optionsChecker, parsedText, scopeList } from '../../base/issues/options.js';
import { isObject } from '../../base/json/json-value.js';
import { parseDocumentPath } from '../../engine/evaluation/documents.js';
import { decoratorsAsk, joinOptions, OPTIONS, ownOptions } from '../options/decorator-options.js';
import { RefusalFilter } from '../transports/refusal.filter.js';
import { ClassInterceptor, HandlerInterceptor } from './validation.interceptor.js';

const checkOptions = optionsChecker('@ValidateJsonContent', (z) =>
  z.strictObject({
    scopes: scopeList(z).default([]),
    at: parsedText(z, parseDocumentPath).optional(),
    bodyless: z.enum(['skip', 'check']).optional(),
    afterPipes: z.boolean().optional(),
    schema: z
      .custom<object>(
        (schema) => isObject(schema) || typeof schema === 'function',
        'must be a zod schema, a class or a JSON Schema',
      )
      .optional(),
  }),
);

/**
 * Checks a handler's payload, or that of every handler in a class, against the rule sets: after
 * guards, and before pipes unless `afterPipes` is on.
 */
export function ValidateJsonContent(
  options: {
    /** Rule sets that have scopes apply only where one of them is named. */
    scopes?: readonly string[];
    /** A path such as `$[*]` or `$.input`. Each object there is checked as a document of its own. */
    at?: string;
    /** `'check'` runs the rules on a GET or DELETE without a body too. Default: as the module says. */
    bodyless?: 'skip' | 'check';
    /** Check what the handler is about to get, once pipes have converted it. Default: as the module says. */
    afterPipes?: boolean;
    /**
     * The shape of the checked document: a zod schema, a class or a JSON Schema. It validates nothing.
     * Default: that of the `@Body()` parameter.
     */
    schema?: object;
  } = {},
): ClassDecorator & MethodDecorator {
  const own = checkOptions(options);
  if (own.afterPipes) decoratorsAsk.afterPipes = true;

  return (target: object, key?: string | symbol, descriptor?: PropertyDescriptor) => {
    if (key !== undefined && typeof descriptor?.value !== 'function')
      throw new TypeError('@ValidateJsonContent goes on a class or a method');
    const decorated: object = descriptor?.value ?? target;
    // A second decorator, or one on a base class, has already brought the interceptor.
    const earlier = ownOptions(decorated);
    Reflect.defineMetadata(OPTIONS, joinOptions(earlier, own), decorated);
    // A decorator above this one may replace the method, and the explorer must be able to tell.
    if (key !== undefined) Reflect.defineMetadata(OPTIONS, true, target, key);
    if (earlier) return;
    UseInterceptors(descriptor ? HandlerInterceptor : ClassInterceptor)(target, key!, descriptor!);
    UseFilters(RefusalFilter)(target, key!, descriptor!);
  };
}
