import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { member } from '../../json/json-value.js';
import { decode } from '../../text/decode.js';
import { readDocuments } from '../../text/read-text.js';
import { TextFault } from '../../text/text-document.js';
import { isJsonType, rawOf, sentBytes, type HttpRequest } from '../http-request.js';
import { adminError, badRequest } from './admin-errors.js';

/** No parser of the host's takes this type, so the body stays unread until the caller is known. */
export const CLAIMED_TYPE = 'x-json-validation/unread';
const YAML_TYPE = /^(?:application|text)\/(?:x-|[^\s;]+\+)?yaml\s*(?:;|$)/i;

const claims = new WeakMap<IncomingMessage, { type: string; read: () => Promise<Buffer> }>();

export function claimBody(request: IncomingMessage, maxBytes: number): void {
  let reading: Promise<Buffer> | undefined;
  const read = () => (reading ??= readBytes(request, maxBytes));
  claims.set(request, { type: request.headers['content-type'] ?? '', read });
  request.headers['content-type'] = CLAIMED_TYPE;
  // If something of the host's starts the stream, the bytes would flow past unseen.
  request.once('resume', () => void read().catch(() => undefined));
}

/** The body of an admin request. Several YAML documents make a list. */
export async function readBody(request: HttpRequest): Promise<unknown> {
  const claim = claims.get(rawOf(request));
  const type = claim?.type ?? request.headers['content-type'] ?? '';
  const format = isJsonType(type) ? 'json' : YAML_TYPE.test(type) ? 'yaml' : undefined;
  if (!sentBytes(request)) throw badRequest('', 'the body is empty');
  if (!format) throw adminError(415, 'Send Content-Type: application/json or application/yaml');

  // Under a path that could not be foreseen, the host's parser has been there first.
  if (!claim) return request.body;
  const bytes = await claim.read();
  try {
    const values = readDocuments(decode(bytes), format).map(({ value }) => value);
    if (values.length === 0) throw badRequest('', 'the body is empty');
    return values.length === 1 ? values[0] : values.flat();
  } catch (error) {
    throw error instanceof TextFault ? badRequest('', error.message) : error;
  }
}

async function readBytes(raw: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const tooLarge = () =>
    adminError(413, `The request is larger than ${maxBytes} bytes (limits.maxRequestBytes)`);
  const encoding = raw.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding !== 'identity' && encoding !== 'gzip')
    throw adminError(415, 'Send the body plain or with Content-Encoding: gzip');
  if (Number(raw.headers['content-length']) > maxBytes) throw tooLarge();

  const bytes = await new Promise<Buffer>((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    // What is too much is read and dropped: closing the stream would lose the answer too.
    raw.on('data', (chunk: Buffer) => {
      if (size > maxBytes) return;
      if ((size += chunk.length) > maxBytes) reject(tooLarge());
      else chunks.push(Buffer.from(chunk));
    });
    raw.on('end', () => resolve(Buffer.concat(chunks)));
    raw.on('error', () => reject(badRequest('', 'the body was cut short')));
  });
  if (encoding === 'identity') return bytes;
  return promisify(gunzip)(bytes, { maxOutputLength: maxBytes }).catch((error: unknown) => {
    throw member(error, 'code') === 'ERR_BUFFER_TOO_LARGE'
      ? tooLarge()
      : badRequest('', 'the body is not valid gzip');
  });
}
