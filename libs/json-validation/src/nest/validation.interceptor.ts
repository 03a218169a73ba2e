import {
  Injectable,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import type { Observable } from 'rxjs';
import { Gate } from './gate.js';
import { ownScopes, scopesOf } from './handler-scopes.js';

@Injectable()
export class HandlerInterceptor implements NestInterceptor {
  /** By class and handler; null where the other interceptor does the checking. */
  private readonly scopes = new Map<object, WeakMap<object, readonly string[] | null>>();

  constructor(private readonly gate: Gate) {}

  intercept(
    context: ExecutionContext,
    next: CallHandler,
  ): Observable<unknown> | Promise<Observable<unknown>> {
    const scopes = this.scopesFor(context.getClass(), context.getHandler());
    const admission = scopes ? this.gate.admit(context, scopes) : undefined;
    return admission ? admission.then(() => next.handle()) : next.handle();
  }

  protected checks(_handler: object): boolean {
    return true;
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
  protected override checks(handler: object): boolean {
    return ownScopes(handler) === undefined;
  }
}
