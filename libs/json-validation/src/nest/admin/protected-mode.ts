// Without the `auth` option, the admin API serves only a developer on the same machine.

import { rawOf, type HttpRequest } from '../transports/http-request.js';

const LOOPBACK_PEER = /^(?:::1|(?:::ffff:)?127(?:\.\d+){3})$/;
const LOOPBACK_HOST = /^(?:localhost|127(?:\.\d+){3}|\[::1\])(?::\d+)?$/i;
const PROXY_HEADER = /^(?:forwarded|via|x-real-ip|x-forwarded-.*)$/;

export const PROTECTED_MODE_NOTICE =
  'The admin API is in protected mode: it serves only a direct local caller, and only while NODE_ENV is development or test. ' +
  'To open it, pass auth: { token: process.env.RULES_TOKEN } to JsonValidationModule.forRoot()';

/** The peer's address is not enough: a reverse proxy and a page in a local browser both look local. */
export function isDirectAndLocal(request: HttpRequest): boolean {
  const { headers, socket } = rawOf(request);
  const host = String(headers.host ?? headers[':authority']);
  if (!LOOPBACK_PEER.test(socket.remoteAddress ?? '') || !LOOPBACK_HOST.test(host)) return false;
  if (Object.keys(headers).some((name) => PROXY_HEADER.test(name))) return false;
  return (
    headers.origin === undefined ||
    headers.origin === `http://${host}` ||
    headers.origin === `https://${host}`
  );
}
