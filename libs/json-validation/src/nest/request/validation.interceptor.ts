// The interceptors that `@ValidateJsonContent()` binds. Nest runs them after guards and before pipes,
// so under `afterPipes` they only arrange the check.

import {
  Injectable,
  Optional,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
  type OnModuleInit,
  type Type,
} from '@nestjs/common';
import type { Observable } from 'rxjs';
import { handlerOptionsOf, type HandlerOptions } from '../handlers/handler-options.js';
import { isSkipped, ownOptions } from '../options/decorator-options.js';
import { RequestValidator } from './request-validator.js';

@Injectable()
export class HandlerInterceptor implements NestInterceptor, OnModuleInit {
  /** By class and handler; null where the other interceptor does the checking. */
  private readonly options = new Map<object, WeakMap<object, HandlerOptions | null>>();

  // Optional, so that a unit test can compile a decorated controller without the module.
  constructor(@Optional() private readonly validator?: RequestValidator) {}

  onModuleInit(): void {
    this.requireValidator();
  }

  intercept(
    context: ExecutionContext,
    next: CallHandler,
  ): Observable<unknown> | Promise<Observable<unknown>> {
    const options = this.optionsFor(context.getClass(), context.getHandler());
    if (!options) return next.handle();
    return this.requireValidator().validate({ execution: context, options }, next);
  }

  protected checks(_handler: object): boolean {
    return true;
  }

  private requireValidator(): RequestValidator {
    if (!this.validator)
      throw new Error(
        '@ValidateJsonContent() needs JsonValidationModule.forRoot() among the imports of the root module',
      );
    return this.validator;
  }

  private optionsFor(type: Type, handler: object): HandlerOptions | null {
    let handlers = this.options.get(type);
    if (!handlers) this.options.set(type, (handlers = new WeakMap()));
    let options = handlers.get(handler);
    if (options === undefined)
      handlers.set(
        handler,
        (options = this.checks(handler) ? handlerOptionsOf(type, handler) : null),
      );
    return options;
  }
}

/** Leaves out a skipped handler, and one with a decorator of its own, so that it is checked once. */
@Injectable()
export class ClassInterceptor extends HandlerInterceptor {
  // Nest does not pass `@Optional` down to a subclass.
  // oxlint-disable-next-line no-useless-constructor
  constructor(@Optional() validator?: RequestValidator) {
    super(validator);
  }

  protected override checks(handler: object): boolean {
    return ownOptions(handler) === undefined && !isSkipped(handler);
  }
}
