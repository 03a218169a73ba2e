// What an admin route answers, and how that is sent, the same on Express and Fastify.

import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { Slices } from '../../base/runtime/slices.js';
import { StoreUnavailableError } from '../../storage/store-errors.js';
import { log } from '../options/log.js';

const ALWAYS = { 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' };
const JSON_TYPE = { 'Content-Type': 'application/json; charset=utf-8' };
const LINES_TYPE = { 'Content-Type': 'application/x-ndjson; charset=utf-8' };
const LIST = { open: '[', between: ',', after: '', close: ']' };
const LINES = { open: '', between: '', after: '\n', close: '' };
/** A list is sent in pieces of at least this many characters. */
const PIECE = 2 ** 18;

export interface Reply<Json = never> {
  readonly status?: number;
  readonly headers?: Record<string, string>;
  readonly body?: string | AsyncGenerator<string, string>;
  /** Never set. It carries the type of the body to the route's declaration. */
  readonly json?: Json;
}

export const NO_CONTENT: Reply = { status: 204 };

export function json<T>(value: T, { status = 200, revision = 0 } = {}): Reply<T> {
  return { status, headers: jsonHeaders(revision), body: JSON.stringify(value) };
}

/** An object whose last member is `entries`, which is sent as by `jsonList`. */
export function jsonWithEntries<Head extends object, Entry>(
  head: Head,
  entries: Iterable<Entry>,
  revision: number,
): Reply<Head & { entries: Entry[] }> {
  const open = JSON.stringify({ ...head, entries: [] }).slice(0, -2);
  const body = piecesOf(entries, (entry) => entry, { ...LIST, open, close: ']}' });
  return { headers: jsonHeaders(revision), body };
}

function jsonHeaders(revision: number): Record<string, string> {
  return { ...JSON_TYPE, ...(revision > 0 && { ETag: `"${revision}"` }) };
}

/** A list of any length, whose items are read only as fast as the client takes them. */
export function jsonList<T, Json>(
  items: Iterable<T> | AsyncIterable<T>,
  toJson: (item: T) => Json,
): Reply<Json[]> {
  return { headers: JSON_TYPE, body: piecesOf(items, toJson, LIST) };
}

export function jsonLines(items: AsyncIterable<unknown>): Reply {
  return { headers: LINES_TYPE, body: piecesOf(items, (item) => item, LINES) };
}

export async function sendReply(
  adapter: AbstractHttpAdapter,
  response: unknown,
  { status = 200, headers, body }: Reply<unknown>,
): Promise<void> {
  // A failure up to here still gets its own status.
  const content = typeof body === 'object' ? await textOrStream(body) : body;
  for (const [name, value] of Object.entries({ ...ALWAYS, ...headers }))
    adapter.setHeader(response, name, value);
  if (!(content instanceof Readable)) return void adapter.reply(response, content, status);

  // A later failure breaks the connection, so that no client takes a part for the whole.
  const breakOff = () => content.destroy();
  if (adapter.getType() === 'fastify') {
    adapter.reply(response, content, status);
    // Fastify would answer a second time if the handler returned before the headers are out.
    await finished((response as { raw: ServerResponse }).raw).catch(breakOff);
  } else {
    adapter.status(response, status);
    await pipeline(content, response as ServerResponse).catch(breakOff);
  }
}

async function textOrStream(pieces: AsyncGenerator<string, string>): Promise<string | Readable> {
  const first = await pieces.next();
  if (first.done) return first.value;
  async function* all() {
    yield first.value;
    try {
      yield yield* pieces;
    } catch (error) {
      if (error instanceof StoreUnavailableError) log.error(error.message);
      throw error;
    }
  }
  return Readable.from(all(), { objectMode: false });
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
