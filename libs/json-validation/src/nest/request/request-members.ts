// What rules see as `$context.request`. Some members take time to work out, so each is read only on demand.

import type { Socket } from 'node:net';
import type { ExecutionContext } from '@nestjs/common';
import { setMember, type JsonObject } from '../../base/json/json-value.js';
import type { ContextPath } from '../../engine/context/context-paths.js';
import type { FactInput } from '../options/json-fact.decorator.js';
import { carrierOf } from '../transports/graphql.transport.js';
import type { HttpRequest } from '../transports/http-request.js';
import type { HandlerCall } from './outcomes.js';

/** What Express's request and Fastify's have, beyond the body. */
interface RoutedRequest extends Partial<HttpRequest> {
  readonly ip?: string;
  readonly socket?: Socket;
  readonly route?: { readonly path?: string };
  readonly routeOptions?: { readonly url?: string };
}

/** Rule authors could probe these, one guess at a time. */
const CREDENTIALS = ['authorization', 'proxy-authorization', 'cookie'];

const MEMBERS: Record<
  keyof FactInput['request'],
  (request: RoutedRequest, call: HandlerCall) => unknown
> = {
  method: ({ method }) => method,
  route: ({ routeOptions, route }) => routeOptions?.url ?? route?.path,
  params: (request, { piped }) => piped?.params ?? request.params,
  query: (request, { piped }) => piped?.query ?? request.query,
  headers({ headers = {} }) {
    const kept: JsonObject = {};
    for (const written of Object.keys(headers)) {
      const name = written.toLowerCase();
      if (!CREDENTIALS.includes(name)) setMember(kept, name, headers[written]);
    }
    return kept;
  },
  // The handshake of a WebSocket has not been through the adapter.
  ip: ({ socket, ip = socket?.remoteAddress }) => ip && withoutMapping(ip),
  user: ({ user }) => user,
};

type Name = keyof typeof MEMBERS;
const NAMES: Record<string, readonly Name[] | undefined> = {
  http: Object.keys(MEMBERS) as Name[],
  graphql: ['headers', 'ip', 'user'],
};

/** The members that the paths lead into, not yet copied. Undefined for a transport that has no request. */
export function requestMembers(
  call: HandlerCall,
  paths: readonly ContextPath[],
): JsonObject | undefined {
  const names = NAMES[call.execution.getType()];
  const request = names && requestOf(call.execution);
  if (!request) return undefined;
  const members: JsonObject = {};
  for (const name of names)
    if (paths.some(([first = name]) => first === name))
      members[name] = MEMBERS[name](request, call);
  // Node forgets an address with its connection, and a caller could hang up to get past a rule on it.
  if ('ip' in members && !members.ip && request.socket?.destroyed)
    Object.defineProperty(members, 'ip', { get: hungUp });
  return members;
}

function hungUp(): never {
  throw new Error("the caller's address is not known, because the connection has closed");
}

function requestOf(execution: ExecutionContext): RoutedRequest | undefined {
  return execution.getType() === 'http' ? execution.getArgByIndex(0) : carrierOf(execution).request;
}

/** An IPv4 address that is mapped into IPv6, in either spelling, is written plainly. */
function withoutMapping(ip: string): string {
  const [, dotted, high, low] =
    /^::ffff:(?:(\d+\.[\d.]+)|([\da-f]{1,4}):([\da-f]{1,4}))$/i.exec(ip) ?? [];
  if (!high || !low) return dotted ?? ip;
  return [high, low]
    .flatMap((group) => [parseInt(group, 16) >> 8, parseInt(group, 16) & 255])
    .join('.');
}
