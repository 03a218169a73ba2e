import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { JsonObject } from '../../base/json/json-value.js';

/** An answer of ours over HTTP, whose body is sent exactly as it is. */
export class HttpRefusal extends HttpException {
  constructor(status: number, body: JsonObject & { message: string }) {
    // A stack says nothing about a refusal, and takes longer to make than the check.
    const { stackTraceLimit } = Error;
    Reflect.set(Error, 'stackTraceLimit', 0);
    super(body, status);
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

/** Bound to the route, so that it wins over a host's catch-all filter. */
@Catch(HttpRefusal)
export class RefusalFilter implements ExceptionFilter {
  constructor(private readonly host: HttpAdapterHost) {}

  catch(refusal: HttpRefusal, context: ArgumentsHost): void {
    this.host.httpAdapter.reply(
      context.switchToHttp().getResponse(),
      refusal.getResponse(),
      refusal.getStatus(),
    );
  }
}
