import type { IncomingMessage } from 'node:http';

/** Express's request, or Fastify's with the raw one inside. */
export interface HttpRequest extends Pick<IncomingMessage, 'headers' | 'method'> {
  readonly body?: unknown;
  readonly raw?: IncomingMessage;
  readonly params: Record<string, string | undefined>;
  readonly query: Record<string, unknown>;
  readonly user?: { readonly id?: string | number };
}

export function isJsonType(type = ''): boolean {
  return type === 'application/json' || /^application\/(?:[^\s;]+\+)?json\s*(?:;|$)/i.test(type);
}

export function rawOf(request: HttpRequest): IncomingMessage {
  return request.raw ?? (request as unknown as IncomingMessage);
}

/** Goes by the headers, so it is also true of a chunked or HTTP/2 body that turns out to be empty. */
export function sentBytes(request: HttpRequest): boolean {
  const { headers } = request;
  const length = headers['content-length'];
  // serverless-http gives a number.
  if (length !== undefined) return Number(length) !== 0;
  // HTTP/2 needs neither header.
  const { stream } = rawOf(request) as { stream?: { endAfterHeaders?: boolean } };
  return headers['transfer-encoding'] !== undefined || stream?.endAfterHeaders === false;
}
