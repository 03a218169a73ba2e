// Reads the body of an admin request. The host's parser would refuse YAML and large bodies, and would
// work before the caller is known, so the body is claimed ahead of it and read here after `auth`.

import type { IncomingMessage, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { z } from 'zod';
import { toDefinition } from '../../components/definition.js';
import { IssueCollector } from '../../issues/issue-collector.js';
import { InvalidRuleSetError } from '../../issues/issue.js';
import { isList, isObject, member } from '../../json/json-value.js';
import { inSlices } from '../../runtime/slices.js';
import { decodeInSteps } from '../../text/decode.js';
import { parseJsonInSteps } from '../../text/read-json.js';
import { readYamlInSteps, type YamlOptions } from '../../text/read-yaml.js';
import { STRIDE, type Steps } from '../../text/steps.js';
import { TextFault } from '../../text/text-document.js';
import { isJsonType, rawOf, sentBytes, type HttpRequest } from '../http-request.js';
import { adminError, badRequest } from './admin-errors.js';

/** No parser of the host's takes this type, so the body stays unread until the caller is known. */
export const CLAIMED_TYPE = 'x-json-validation/unread';
const YAML_TYPE = /^(?:application|text)\/(?:x-|[^\s;]+\+)?yaml\s*(?:;|$)/i;

interface Claim {
  readonly type: string;
  readonly maxBytes: number;
  readonly collect: () => Promise<Buffer>;
}

const claims = new WeakMap<IncomingMessage, Claim>();

export function claimBody(
  request: IncomingMessage,
  response: ServerResponse,
  maxBytes: number,
): void {
  let collecting: Promise<Buffer> | undefined;
  const collect = () => (collecting ??= collectBytes(request, maxBytes));
  claims.set(request, { type: request.headers['content-type'] ?? '', maxBytes, collect });
  request.headers['content-type'] = CLAIMED_TYPE;
  // If something of the host's starts the stream, the bytes would flow past unseen. Node also starts
  // it after an answer, to drop what is left.
  request.once('resume', () => {
    if (!response.writableEnded) collect().catch(() => undefined);
  });
}

/** The body of an admin request. Several YAML documents make a list. */
export async function readBody(request: HttpRequest, options?: YamlOptions): Promise<unknown> {
  const claim = claims.get(rawOf(request));
  const type = claim?.type ?? request.headers['content-type'] ?? '';
  const format = isJsonType(type) ? 'json' : YAML_TYPE.test(type) ? 'yaml' : undefined;
  if (!sentBytes(request)) throw badRequest('', 'the body is empty');
  if (!format) throw adminError(415, 'Send Content-Type: application/json or application/yaml');

  // Under a path that could not be foreseen, the host's parser has been there first.
  if (!claim) return request.body;
  const bytes = await inflate(claim, request.headers['content-encoding']?.toLowerCase());
  try {
    return await inSlices(parseBody(bytes, format, options));
  } catch (error) {
    throw error instanceof TextFault ? badRequest('', error.message) : error;
  }
}

function* parseBody(bytes: Buffer, format: 'json' | 'yaml', options?: YamlOptions): Steps<unknown> {
  const text = yield* decodeInSteps(bytes);
  yield;
  if (format === 'json') return yield* parseJsonInSteps(text);
  const documents = yield* readYamlInSteps(text, options);
  if (documents.length === 0) throw badRequest('', 'the body is empty');
  if (documents.length === 1) return documents[0]!.value;
  const list: unknown[] = [];
  for (const { value } of documents)
    for (const element of isList(value) ? value : [value])
      if (list.push(element) % STRIDE === 0) yield;
  return list;
}

/** The body as an object with these fields. */
export async function readFieldsOf<Schema extends z.ZodType>(
  request: HttpRequest,
  schema: Schema,
  options?: YamlOptions,
): Promise<z.output<Schema>> {
  const body = await readBody(request, options);
  if (!isObject(body)) throw badRequest('', 'the body must be an object');
  const issues = new IssueCollector();
  const parsed = toDefinition(schema).parse(body, issues);
  if (issues.all.length > 0) throw new InvalidRuleSetError(issues.all, 'request');
  return parsed as z.output<Schema>;
}

function tooLarge(maxBytes: number): Error {
  return adminError(413, `The request is larger than ${maxBytes} bytes (limits.maxRequestBytes)`);
}

async function inflate({ collect, maxBytes }: Claim, encoding = 'identity'): Promise<Buffer> {
  if (encoding === 'identity') return collect();
  if (encoding !== 'gzip')
    throw adminError(415, 'Send the body plain or with Content-Encoding: gzip');
  return promisify(gunzip)(await collect(), { maxOutputLength: maxBytes }).catch(
    (error: unknown) => {
      throw member(error, 'code') === 'ERR_BUFFER_TOO_LARGE'
        ? tooLarge(maxBytes)
        : badRequest('', 'the body is not valid gzip');
    },
  );
}

function collectBytes(raw: IncomingMessage, maxBytes: number): Promise<Buffer> {
  if (Number(raw.headers['content-length']) > maxBytes) return Promise.reject(tooLarge(maxBytes));
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    // What is too much is read and dropped: closing the stream would lose the answer too.
    raw.on('data', (chunk: Buffer) => {
      if (size > maxBytes) return;
      if ((size += chunk.length) > maxBytes) reject(tooLarge(maxBytes));
      else chunks.push(Buffer.from(chunk));
    });
    raw.on('end', () => resolve(Buffer.concat(chunks)));
    raw.on('error', () => reject(badRequest('', 'the body was cut short')));
  });
}
