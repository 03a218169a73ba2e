// Nest sends the head of an `@Sse()` response without waiting for interceptors: before they run on
// older versions, and one timer tick later on newer ones. A refusal would then come with a 2xx status.
// So a guard holds back what Nest writes until there is a verdict. The check itself stays in the
// interceptor, because the `context` option may read what the host's own interceptors have set.

import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import {
  UseGuards,
  type CanActivate,
  type ExecutionContext,
  type HttpException,
} from '@nestjs/common';
import { isCovered } from '../options/decorator-options.js';

/** What `@Sse()` and `@UseGuards()` record. */
const SSE = '__sse__';
const GUARDS = '__guards__';

/** Express's response, or Fastify's reply with the raw one inside. */
interface Reply {
  readonly raw?: ServerResponse;
  getHeaders(): OutgoingHttpHeaders;
}

const held = new WeakMap<object, HeldStream>();

class HeldStream {
  private readonly raw: ServerResponse;
  private readonly calls: (() => unknown)[] = [];
  private state: 'held' | 'released' | 'replaced' = 'held';

  constructor(private readonly reply: Reply) {
    const raw = (this.raw = reply.raw ?? (reply as ServerResponse));
    // Under Nest 10, Fastify would otherwise take the route for one that has not answered.
    Object.defineProperty(raw, 'headersSent', {
      configurable: true,
      get: (): unknown =>
        this.hasBegun || Reflect.get(Object.getPrototypeOf(raw), 'headersSent', raw),
    });
    for (const name of ['writeHead', 'flushHeaders', 'write', 'end'] as const) {
      const send = raw[name].bind(raw) as (...args: unknown[]) => unknown;
      Reflect.set(raw, name, (...args: unknown[]) => {
        // Nest opens a stream with a blank line. Anything more is an answer that did not wait for
        // the handler, such as that of a host's interceptor.
        if (name === 'end' || (name === 'write' && String(args[0]).length > 1)) this.release();
        if (this.state === 'released') return send(...args);
        if (this.state === 'held') this.calls.push(() => send(...args));
        return name === 'write' || raw;
      });
    }
  }

  /** Once Nest takes the head for sent, it turns an error into an event, and asks no filter. */
  get hasBegun(): boolean {
    return this.state === 'held' && this.calls.length > 0;
  }

  release(): void {
    if (this.state !== 'held') return;
    this.state = 'released';
    for (const call of this.calls.splice(0)) call();
  }

  /** Sends an error in place of the stream, and drops whatever else Nest writes. */
  replaceWith(error: HttpException): void {
    const [statusCode, body] = [error.getStatus(), error.getResponse()];
    const text = JSON.stringify(typeof body === 'string' ? { statusCode, message: body } : body);
    this.state = 'released';
    this.raw.writeHead(statusCode, {
      ...this.reply.getHeaders(),
      'content-type': 'application/json; charset=utf-8',
    });
    this.raw.end(text);
    this.state = 'replaced';
  }
}

const holdingGuard: CanActivate = {
  canActivate(execution) {
    // Classes can share a method, and only some of them be decorated.
    if (isCovered(execution.getClass(), execution.getHandler())) {
      const reply = execution.getArgByIndex<Reply>(1);
      held.set(reply, new HeldStream(reply));
    }
    return true;
  },
};

/** Call it before Nest registers its routes. It does nothing to a method without `@Sse()`. */
export function holdEventStream(method: object): void {
  const guards = Reflect.getMetadata(GUARDS, method) as unknown[] | undefined;
  if (Reflect.getMetadata(SSE, method) && !guards?.includes(holdingGuard))
    UseGuards(holdingGuard)(method as () => unknown);
}

export function heldStreamOf(execution: ExecutionContext): HeldStream | undefined {
  return held.get(execution.getArgByIndex(1));
}
