// Reads the body of an admin request. The host's parser would refuse YAML and large bodies, and would
// work before the caller is known, so the body is claimed ahead of it and read here after `auth`.

import type { IncomingMessage, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { z } from 'zod';
import { IssueCollector } from '../../base/issues/issue-collector.js';
import { InvalidRuleSetError } from '../../base/issues/issue.js';
import { isList, isObject, member } from '../../base/json/json-value.js';
import { DEFAULT_LIMITS, type Limits } from '../../base/runtime/limits.js';
import { inSlices } from '../../base/runtime/slices.js';
import { decodeInSteps } from '../../base/text/decode.js';
import { parseJsonInSteps } from '../../base/text/read-json.js';
import { parseLongJson } from '../../base/text/read-long-json.js';
import { readYamlInSteps, type YamlOptions } from '../../base/text/read-yaml.js';
import { STRIDE, type Steps } from '../../base/text/steps.js';
import { TextFault } from '../../base/text/text-document.js';
import { toDefinition } from '../../language/components/definition.js';
import { tooManyEntries } from '../../language/lists/load-list.js';
import { isJsonType, rawOf, sentBytes, type HttpRequest } from '../transports/http-request.js';
import { adminError, badRequest } from './admin-errors.js';

/** No parser of the host's takes this type, so the body stays unread until the caller is known. */
export const CLAIMED_TYPE = 'x-json-validation/unread';
const YAML_TYPE = /^(?:application|text)\/(?:x-|[^\s;]+\+)?yaml\s*(?:;|$)/i;
const GZIP_MARK = Buffer.from([0x1f, 0x8b]);

/** A million entries with a time and a short note each. */
const MAX_LIST_BYTES = 128 * 2 ** 20;
/** Bytes of a list's JSON that are parsed in one step. */
const SHORT_JSON = 2 ** 20;

/** What a route's body may hold. */
interface BodyLimits {
  readonly maxBytes: number;
  /** Only for a body that holds a list's entries. */
  readonly maxListEntries?: number;
}

interface Claim {
  readonly type: string;
  readonly limits: BodyLimits;
  /** Gives undefined if the host has read the stream first. */
  readonly collect: () => Promise<Buffer | undefined>;
}

const claims = new WeakMap<IncomingMessage, Claim>();

export function bodyLimitsOf(
  takesEntries: boolean,
  { maxRequestBytes, maxListEntries }: Limits,
): BodyLimits {
  if (!takesEntries) return { maxBytes: maxRequestBytes };
  // A host that has lowered the limit means it for every route.
  const isLowered = maxRequestBytes < DEFAULT_LIMITS.maxRequestBytes;
  return { maxBytes: Math.max(maxRequestBytes, isLowered ? 0 : MAX_LIST_BYTES), maxListEntries };
}

export function claimBody(
  request: IncomingMessage,
  response: ServerResponse,
  limits: BodyLimits,
): void {
  let collecting: Promise<Buffer | undefined> | undefined;
  const collect = () => (collecting ??= collectBytes(request, limits.maxBytes));
  claims.set(request, { type: request.headers['content-type'] ?? '', limits, collect });
  request.headers['content-type'] = CLAIMED_TYPE;
  // If something of the host's starts the stream, the bytes would flow past unseen. Node also starts
  // it after an answer, to drop what is left.
  const keepUp = () => {
    if (!response.writableEnded) collect().catch(() => undefined);
  };
  if (request.readableFlowing) keepUp();
  else request.once('resume', keepUp);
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
  const sent = await claim.collect();
  const body = sent ?? keptByHost(request);
  if (!Buffer.isBuffer(body)) return body;
  // A host's parser inflates what it reads, and leaves the header as it was.
  const isPlain = !sent && !body.subarray(0, 2).equals(GZIP_MARK);
  const encoding = isPlain ? undefined : request.headers['content-encoding']?.toLowerCase();
  const bytes = await inflate(body, claim.limits.maxBytes, encoding);
  try {
    return await inSlices(parseBody(bytes, format, claim.limits, options));
  } catch (error) {
    throw error instanceof TextFault ? badRequest('', error.message) : error;
  }
}

/** What the host has kept of a body that it read: the bytes if it has them, or else the parsed value. */
function keptByHost(request: HttpRequest): unknown {
  const kept = ['rawBody', 'body']
    .flatMap((key) => [Reflect.get(request, key), Reflect.get(rawOf(request), key)] as unknown[])
    .find((value) => value !== undefined);
  if (kept === undefined)
    throw adminError(
      500,
      'The application read the body before the admin API, and did not keep it',
    );
  return typeof kept === 'string' ? Buffer.from(kept) : kept;
}

function* parseBody(
  bytes: Buffer,
  format: 'json' | 'yaml',
  { maxListEntries }: BodyLimits,
  options?: YamlOptions,
): Steps<unknown> {
  if (format === 'json' && maxListEntries !== undefined && bytes.length > SHORT_JSON) {
    const tooMany = () => badRequest('', tooManyEntries({ maxListEntries }));
    return yield* parseLongJson(bytes, maxListEntries, tooMany);
  }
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

async function inflate(bytes: Buffer, maxBytes: number, encoding = 'identity'): Promise<Buffer> {
  if (bytes.length > maxBytes) throw tooLarge(maxBytes);
  if (encoding === 'identity') return bytes;
  if (encoding !== 'gzip')
    throw adminError(415, 'Send the body plain or with Content-Encoding: gzip');
  return promisify(gunzip)(bytes, { maxOutputLength: maxBytes }).catch((error: unknown) => {
    throw member(error, 'code') === 'ERR_BUFFER_TOO_LARGE'
      ? tooLarge(maxBytes)
      : badRequest('', 'the body is not valid gzip');
  });
}

function collectBytes(raw: IncomingMessage, maxBytes: number): Promise<Buffer | undefined> {
  if (Number(raw.headers['content-length']) > maxBytes) return Promise.reject(tooLarge(maxBytes));
  if (raw.readableDidRead || raw.readableEnded) return Promise.resolve(undefined);
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    // What is too much is read and dropped: closing the stream would lose the answer too.
    raw.on('data', (chunk: Buffer) => {
      if (size > maxBytes) return;
      if ((size += chunk.length) > maxBytes) reject(tooLarge(maxBytes));
      else chunks.push(Buffer.from(chunk));
    });
    raw.on('end', () => size <= maxBytes && resolve(inSlices(joined(chunks.splice(0), size))));
    raw.on('error', () => reject(badRequest('', 'the body was cut short')));
    // A listener alone does not start a stream that the host has paused.
    raw.resume();
  });
}

/** `Buffer.concat` of a long list's bytes would hold the event loop. */
function* joined(chunks: readonly Buffer[], size: number): Steps<Buffer> {
  const whole = Buffer.allocUnsafe(size);
  let offset = 0;
  for (const chunk of chunks) {
    offset += chunk.copy(whole, offset);
    yield;
  }
  return whole;
}
