// The form that a refusal takes on each transport.

import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { JsonObject } from '../json/json-value.js';

/** An answer of ours over HTTP, whose body is sent exactly as it is. */
export class HttpRefusal extends HttpException {
  constructor(status: number, body: JsonObject & { message: string }) {
    super(body, status);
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

/** Nest does not log an HttpException, and GraphQL servers pass its `extensions` on. */
class GraphQLRefusal extends HttpException {
  readonly extensions: JsonObject;

  constructor(status: number, { message, ...details }: JsonObject & { message: string }) {
    super({ message, ...details }, status);
    this.extensions = { code: status === 503 ? 'SERVICE_UNAVAILABLE' : 'FORBIDDEN', ...details };
  }
}

const TRANSPORTS: Record<string, [peer: string, exception: string]> = {
  rpc: ['@nestjs/microservices', 'RpcException'],
  ws: ['@nestjs/websockets', 'WsException'],
};

/** What to throw on a transport. The optional peers load only if their transport is in use. */
export function refusalFor(
  transport: string,
  status: number,
  body: JsonObject & { message: string },
): Error | Promise<Error> {
  if (transport === 'graphql') return new GraphQLRefusal(status, body);
  const known = TRANSPORTS[transport];
  if (!known) return new HttpRefusal(status, body);
  return import(known[0]).then(
    (peer: Record<string, new (error: object) => Error>) =>
      new peer[known[1]]!({ status: 'error', ...body }),
  );
}
