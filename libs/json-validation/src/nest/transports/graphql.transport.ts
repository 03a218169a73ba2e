// A resolver's payload is its arguments, and a refusal is a GraphQL error.

import type { IncomingMessage } from 'node:http';
import { HttpException, type ExecutionContext } from '@nestjs/common';
import { asJson } from '../../base/json/as-json.js';
import type { JsonObject } from '../../base/json/json-value.js';
import { sentArguments } from './graphql-sent.js';
import type { ResolveInfo } from './graphql-types.js';
import type { HttpRequest } from './http-request.js';
import { varyByLanguage, type HttpResponse } from './http-response.js';
import { bodyWithStatus, PAYLOAD, type Refusal, type Transport } from './transport.js';

/**
 * By a rule set's status. Nest's Apollo driver gives these codes too, and calls a status that it has
 * no code for an internal error, so it is told 403 for those.
 */
const CODES = new Map([
  [400, 'BAD_REQUEST'],
  [401, 'UNAUTHENTICATED'],
  [422, 'BAD_USER_INPUT'],
]);

/** Nest does not log an HttpException, and GraphQL servers pass its `extensions` on. */
class GraphQLRefusal extends HttpException {
  readonly extensions: JsonObject;

  constructor(refusal: Refusal) {
    const { status, ownStatus } = refusal;
    const { message, ...details } = bodyWithStatus(refusal);
    const ownCode = ownStatus && CODES.get(ownStatus);
    super({ message, ...details }, ownStatus && !ownCode ? 403 : status);
    const code = ownCode || (status === 503 ? 'SERVICE_UNAVAILABLE' : 'FORBIDDEN');
    this.extensions = { code, ...details };
  }
}

/** What Nest's drivers put in a resolver's context. A host's `context` may give anything else. */
interface ServerContext {
  readonly req?: HttpRequest & {
    readonly res?: HttpResponse;
    /** Over graphql-ws, `req` is that library's context, and this is the handshake. */
    readonly extra?: { readonly request?: IncomingMessage };
  };
  readonly res?: HttpResponse;
  /** Mercurius gives this. */
  readonly reply?: HttpResponse & { readonly request?: HttpRequest };
}

/** The HTTP request and response that carry an operation, as far as its context has them. */
export function carrierOf(execution: ExecutionContext) {
  // A resolver's last two arguments are the context and the info.
  const { req, res, reply } = execution.getArgs<(ServerContext | undefined)[]>().at(-2) ?? {};
  const handshake = req?.extra?.request;
  const request = handshake
    ? { headers: handshake.headers, socket: handshake.socket, ...(req as Partial<HttpRequest>) }
    : (req ?? reply?.request);
  return { request, response: reply ?? res ?? req?.res };
}

/** Nest's number for `@Parent()`. */
const PARENT = 0;

/** A federation reference resolver gets (reference, context, info); Nest tells it the same way. */
const isReference = (execution: ExecutionContext) => execution.getArgs().length === 3;

export const graphqlTransport: Transport = {
  payload(execution, { graphqlArguments }) {
    const args = execution.getArgs<unknown[]>();
    if (isReference(execution)) return asJson(args[0]);
    return graphqlArguments === 'sent'
      ? sentArguments(args[3] as ResolveInfo | undefined)
      : asJson(args[1]);
  },
  payloadParameter: (execution) => (isReference(execution) ? PARENT : PAYLOAD),
  language: (execution) => carrierOf(execution).request?.headers?.['accept-language'],
  async refuse(refusal, execution) {
    const { response } = carrierOf(execution);
    if (refusal.dependsOnLanguage && response && !response.headersSent) varyByLanguage(response);
    throw refusal.exception ?? new GraphQLRefusal(refusal);
  },
};
