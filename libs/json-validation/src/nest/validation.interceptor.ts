// The interceptors that `@ValidateJsonContent()` binds. Nest runs them after guards and before pipes.

import {
  Injectable,
  Optional,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
  type OnModuleInit,
} from '@nestjs/common';
import type { Observable } from 'rxjs';
import { ownScopes, scopesOf } from './handler-scopes.js';
import { RequestValidator } from './request-validator.js';

@Injectable()
export class HandlerInterceptor implements NestInterceptor, OnModuleInit {
  /** By class and handler; null where the other interceptor does the checking. */
  private readonly scopes = new Map<object, WeakMap<object, readonly string[] | null>>();

  // Optional, so that a unit test can compile a decorated controller without the module.
  constructor(@Optional() private readonly validator?: RequestValidator) {}

  onModuleInit(): void {
    this.requireValidator();
  }

  intercept(
    context: ExecutionContext,
    next: CallHandler,
  ): Observable<unknown> | Promise<Observable<unknown>> {
    const scopes = this.scopesFor(context.getClass(), context.getHandler());
    return scopes
      ? this.requireValidator().validate({ execution: context, scopes, next })
      : next.handle();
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

  private scopesFor(type: object, handler: object): readonly string[] | null {
    let handlers = this.scopes.get(type);
    if (!handlers) this.scopes.set(type, (handlers = new WeakMap()));
    let scopes = handlers.get(handler);
    if (scopes === undefined)
      handlers.set(
        handler,
        (scopes = this.checks(handler) ? (scopesOf(type, handler) ?? []) : null),
      );
    return scopes;
  }
}

/** Leaves a handler with a decorator of its own to that one, so that it is checked once. */
@Injectable()
export class ClassInterceptor extends HandlerInterceptor {
  // Nest does not pass `@Optional` down to a subclass.
  // oxlint-disable-next-line no-useless-constructor
  constructor(@Optional() validator?: RequestValidator) {
    super(validator);
  }

  protected override checks(handler: object): boolean {
    return ownScopes(handler) === undefined;
  }
}
