// Reads admin requests and answers them, the same on Express and Fastify. Handlers take `@Req()` and
// `@Res()` alone, so that the host's global pipes and interceptors cannot reshape the API.

import { Inject, Injectable, type ExecutionContext } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { scalarText, type JsonObject } from '../../json/json-value.js';
import type { Write } from '../../storage/rule-set-writer.js';
import type { HttpRequest } from '../http-request.js';
import { SETTINGS, type Settings } from '../settings.js';
import { badRequest } from './admin-errors.js';

/** A proxy that compresses may make a tag weak, or add its coding, as in `"2-gzip"`. */
const ENTITY_TAG = /^(?:W\/)?"([1-9]\d*)(?:[-;+]+(?:gzip|br|deflate|zstd|compress))*"$/;

@Injectable()
export class AdminHttp {
  private readonly admitted = new WeakMap<HttpRequest, ExecutionContext>();

  constructor(
    private readonly host: HttpAdapterHost,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Keeps the context for the `author` option: Nest gives it to guards, but not to handlers. */
  admit(context: ExecutionContext): void {
    this.admitted.set(context.switchToHttp().getRequest(), context);
  }

  /** Who writes, and on what condition. */
  async write(request: HttpRequest): Promise<Write> {
    const { author: authorOf } = this.settings;
    const author = scalarText(
      authorOf
        ? await authorOf(this.admitted.get(request)!)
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
    this.setHeaders(response, {
      'Cache-Control': 'no-store',
      'X-Content-Type-Options': 'nosniff',
      ...headers,
    });
    this.host.httpAdapter.reply(response, body, status);
  }

  json(response: unknown, body: unknown, { status = 200, revision = 0 } = {}): void {
    this.send(response, status, JSON.stringify(body), {
      'Content-Type': 'application/json; charset=utf-8',
      ...(revision > 0 && { ETag: `"${revision}"` }),
    });
  }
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
