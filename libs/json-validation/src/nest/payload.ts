// Finds the payload in each transport's arguments, and tells JSON from what only passes for it.

import type { IncomingMessage } from 'node:http';
import type { ExecutionContext } from '@nestjs/common';
import { asJson } from '../json/as-json.js';
import { isObject, keysOf } from '../json/json-value.js';

/** Express's request, or Fastify's with the raw one inside. */
export interface HttpRequest extends Pick<IncomingMessage, 'headers' | 'method'> {
  readonly body?: unknown;
  readonly raw?: IncomingMessage;
  readonly params: Record<string, string | undefined>;
  readonly query: Record<string, unknown>;
  readonly user?: { readonly id?: string | number };
}

/** There is nothing to check. */
export const NO_PAYLOAD = Symbol('no payload');
/** Something was sent that rules cannot see into. */
export const NOT_JSON = Symbol('not JSON');

export function isJsonType(type = ''): boolean {
  return type === 'application/json' || /^application\/(?:[^\s;]+\+)?json\s*(?:;|$)/i.test(type);
}

export function rawOf(request: HttpRequest): IncomingMessage {
  return request.raw ?? (request as unknown as IncomingMessage);
}

/** What the rules check on each transport. Undefined is a missing document. */
export function payloadOf(context: ExecutionContext, transport: string): unknown {
  switch (transport) {
    case 'http':
      return bodyOf(context.getArgByIndex<HttpRequest>(0));
    case 'graphql':
      // Scalars such as DateTime have been parsed by now; rules see them as they were sent.
      return asJson(context.getArgByIndex(1));
    case 'rpc':
      return unlessOpaque(context.switchToRpc().getData());
    case 'ws':
      return unlessOpaque(context.switchToWs().getData());
    default:
      return NOT_JSON;
  }
}

function bodyOf(request: HttpRequest): unknown {
  const { headers, body } = request;
  if (!sentBytes(request)) {
    // Express makes `{}` of an empty body. Anything more was put there by the host, for the handler.
    if (body !== undefined && body !== '' && !(isObject(body) && keysOf(body).length === 0))
      return unlessOpaque(body);
    return request.method === 'POST' || request.method === 'PUT' || request.method === 'PATCH'
      ? undefined
      : NO_PAYLOAD;
  }
  if (body === undefined || !isJsonType(headers['content-type'])) return NOT_JSON;
  return typeof body === 'string' && isUnparsed(body, headers) ? NOT_JSON : unlessOpaque(body);
}

export function sentBytes(request: HttpRequest): boolean {
  const { headers } = request;
  const length = headers['content-length'];
  // The first digit nearly always settles it, and more cheaply than the whole number.
  if (length !== undefined) return length[0] !== '0' || Number(length) !== 0;
  // HTTP/2 needs neither header.
  const { stream } = rawOf(request) as { stream?: { endAfterHeaders?: boolean } };
  return headers['transfer-encoding'] !== undefined || stream?.endAfterHeaders === false;
}

/** Tells a JSON string from the text of a body that a host's text parser took despite its type. */
function isUnparsed(body: string, headers: HttpRequest['headers']): boolean {
  const countable =
    !headers['content-encoding'] && !/charset=(?!"?utf-8)/i.test(headers['content-type']!);
  const length = countable ? Number(headers['content-length']) : NaN;
  // As a JSON string it would have needed quotes, and more bytes than were sent.
  if (length < Buffer.byteLength(JSON.stringify(body))) return true;
  return Number.isNaN(length) && /^\s*[[{]/.test(body);
}

function unlessOpaque(value: unknown): unknown {
  if (!isObject(value) || value.constructor === Object) return value;
  const opaque =
    ArrayBuffer.isView(value) ||
    value instanceof ArrayBuffer ||
    typeof value.pipe === 'function' ||
    typeof value.getReader === 'function';
  return opaque ? NOT_JSON : value;
}
