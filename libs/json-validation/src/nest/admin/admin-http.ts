// Reads admin requests and answers them, the same on Express and Fastify. Handlers take `@Req()` and
// `@Res()` alone, so that the host's global pipes and interceptors cannot reshape the API.

import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import { Inject, Injectable, type ExecutionContext } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { scalarText, type JsonObject } from '../../base/json/json-value.js';
import { Slices } from '../../base/runtime/slices.js';
import type { Write } from '../../storage/rule-set-writer.js';
import { StoreUnavailableError } from '../../storage/store-errors.js';
import { log } from '../options/log.js';
import { SETTINGS, type Settings } from '../options/settings.js';
import type { HttpRequest } from '../transports/http-request.js';
import { badRequest } from './admin-errors.js';

/** A proxy that compresses may make a tag weak, or add its coding, as in `"2-gzip"`. */
const ENTITY_TAG = /^(?:W\/)?"([1-9]\d*)(?:[-;+]+(?:gzip|br|deflate|zstd|compress))*"$/;

const ALWAYS = { 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' };
const JSON_TYPE = { 'Content-Type': 'application/json; charset=utf-8' };
const LINES_TYPE = { 'Content-Type': 'application/x-ndjson; charset=utf-8' };
const LIST = { open: '[', between: ',', after: '', close: ']' };
const LINES = { open: '', between: '', after: '\n', close: '' };
/** A list is sent in pieces of at least this many characters. */
const PIECE = 2 ** 18;

const admitted = new WeakMap<object, ExecutionContext>();

/** Notes that the caller was let in. A handler may take the request or the response alone. */
export function admit(context: ExecutionContext): void {
  const http = context.switchToHttp();
  admitted.set(http.getRequest(), context).set(http.getResponse(), context);
}

/** The context in which a request, or its response, was admitted. Nest gives a handler none. */
export function admissionOf(requestOrResponse: object): ExecutionContext | undefined {
  return admitted.get(requestOrResponse);
}

@Injectable()
export class AdminHttp {
  constructor(
    private readonly host: HttpAdapterHost,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Who writes, and on what condition. */
  async write(request: HttpRequest): Promise<Write> {
    const { author: authorOf } = this.settings;
    const author = scalarText(
      authorOf
        ? await authorOf(admissionOf(request)!)
        : (request.user?.id ?? (request.user as JsonObject | undefined)?.sub),
    );
    const { 'if-match': match, 'if-none-match': noneMatch } = request.headers;
    if (match === undefined && noneMatch === undefined) return { author };
    const precondition = (revision: number) =>
      (match === undefined || names(match, revision)) &&
      (noneMatch === undefined || !names(noneMatch, revision));
    return { author, precondition };
  }

  setHeaders(response: unknown, headers: Record<string, string>): void {
    for (const [name, value] of Object.entries(headers))
      this.host.httpAdapter.setHeader(response, name, value);
  }

  send(
    response: unknown,
    status: number,
    body?: string,
    headers: Record<string, string> = {},
  ): void {
    this.setHeaders(response, { ...ALWAYS, ...headers });
    this.host.httpAdapter.reply(response, body, status);
  }

  json(response: unknown, body: unknown, { status = 200, revision = 0 } = {}): void {
    this.send(response, status, JSON.stringify(body), {
      ...JSON_TYPE,
      ...(revision > 0 && { ETag: `"${revision}"` }),
    });
  }

  /** Answers with a list of any length, whose items are read only as fast as the client takes them. */
  jsonList<T>(
    response: unknown,
    items: Iterable<T> | AsyncIterable<T>,
    toJson: (item: T) => unknown,
  ): Promise<void> {
    return this.inPieces(response, piecesOf(items, toJson, LIST), JSON_TYPE);
  }

  jsonLines(response: unknown, items: AsyncIterable<unknown>): Promise<void> {
    return this.inPieces(
      response,
      piecesOf(items, (item) => item, LINES),
      LINES_TYPE,
    );
  }

  private async inPieces(
    response: unknown,
    pieces: AsyncGenerator<string, string>,
    type: Record<string, string>,
  ): Promise<void> {
    // A failure up to here still gets its own status.
    const first = await pieces.next();
    if (first.done) return this.send(response, 200, first.value, type);

    const body = Readable.from(
      (async function* () {
        yield first.value;
        try {
          yield yield* pieces;
        } catch (error) {
          if (error instanceof StoreUnavailableError) log.error(error.message);
          throw error;
        }
      })(),
      { objectMode: false },
    );
    this.setHeaders(response, { ...ALWAYS, ...type });
    // A later failure breaks the connection, so that no client takes a part for the whole.
    await this.stream(response, body).catch(() => body.destroy());
  }

  private stream(response: unknown, body: Readable): Promise<void> {
    const adapter = this.host.httpAdapter;
    if (adapter.getType() !== 'fastify') {
      adapter.status(response, 200);
      return pipeline(body, response as ServerResponse);
    }
    adapter.reply(response, body, 200);
    // Fastify would answer a second time if the handler returned before the headers are out.
    return finished((response as { raw: ServerResponse }).raw);
  }
}

/** The text of a list. The last piece is returned, not yielded. */
async function* piecesOf<T>(
  items: Iterable<T> | AsyncIterable<T>,
  toJson: (item: T) => unknown,
  { open, between, after, close }: typeof LIST,
): AsyncGenerator<string, string> {
  const slices = new Slices();
  let piece = open;
  let separator = '';
  for await (const item of items) {
    if (piece.length >= PIECE) {
      yield piece;
      piece = '';
    }
    await slices.pause();
    piece += separator + (JSON.stringify(toJson(item)) ?? 'null') + after;
    separator = between;
  }
  return piece + close;
}

/** Whether a list of entity tags names a revision. */
function names(tags: string, revision: number): boolean {
  return (
    revision !== 0 &&
    tags
      .split(',')
      .map((tag) => tag.trim())
      .some((tag) => tag === '*' || ENTITY_TAG.exec(tag)?.[1] === String(revision))
  );
}

export function queryOf(
  request: HttpRequest,
  name: string,
  form: RegExp,
  what: string,
): string | undefined {
  const value = request.query[name];
  if (value === undefined || (typeof value === 'string' && form.test(value))) return value;
  throw badRequest('', `the query parameter \`${name}\` must be ${what}`);
}
