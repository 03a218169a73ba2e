import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { decode } from '../../json/decode.js';
import { member } from '../../json/json-value.js';
import { readDocuments } from '../../json/read-text.js';
import { TextFault } from '../../json/text-document.js';
import { JSON_TYPE, rawOf, sentBytes, type HttpRequest } from '../payload.js';
import { adminError, badRequest } from './admin-errors.js';

/** No parser of the host's takes this type, so the body stays unread until the caller is known. */
export const CLAIMED_TYPE = 'x-json-validation/unread';
const YAML_TYPE = /^(?:application|text)\/(?:x-|[^\s;]+\+)?yaml\s*(?:;|$)/i;

const realTypes = new WeakMap<IncomingMessage, string>();

export function claimBody(request: IncomingMessage): void {
  realTypes.set(request, request.headers['content-type'] ?? '');
  request.headers['content-type'] = CLAIMED_TYPE;
}

/** The body of an admin request. Several YAML documents make a list. */
export async function readBody(request: HttpRequest, maxBytes: number): Promise<unknown> {
  const raw = rawOf(request);
  const type = realTypes.get(raw) ?? raw.headers['content-type'] ?? '';
  const format = JSON_TYPE.test(type) ? 'json' : YAML_TYPE.test(type) ? 'yaml' : undefined;
  if (!sentBytes(request)) throw badRequest('', 'the body is empty');
  if (!format) throw adminError(415, 'Send Content-Type: application/json or application/yaml');

  // A parser of the host's that takes every type has been there first.
  const { body } = request;
  const taken = raw.readableEnded || (body !== undefined && !realTypes.has(raw));
  if (taken && typeof body !== 'string' && !Buffer.isBuffer(body)) return body;
  const bytes = taken ? Buffer.from(body as string) : await readBytes(raw, maxBytes);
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
      else chunks.push(chunk);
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
