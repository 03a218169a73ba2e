import { Inject, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { scalarText } from '../../json/json-value.js';
import type { Write } from '../../storage/rule-set-writer.js';
import type { HttpRequest } from '../http-request.js';
import { SETTINGS, type Settings } from '../settings.js';
import { readBody } from './admin-body.js';
import { badRequest } from './admin-errors.js';

/** One admin request and its answer, the same on Express and Fastify. */
export class Exchange {
  readonly request: HttpRequest;
  /** The rule set that the path names. */
  name: string;

  constructor(
    readonly context: ExecutionContext,
    private readonly host: HttpAdapterHost,
    private readonly settings: Settings,
  ) {
    this.request = context.switchToHttp().getRequest<HttpRequest>();
    this.name = this.request.params.name ?? '';
  }

  body(): Promise<unknown> {
    return readBody(this.request);
  }

  query(name: string, form: RegExp, what: string): string | undefined {
    const value = this.request.query[name];
    if (value === undefined || (typeof value === 'string' && form.test(value))) return value;
    throw badRequest('', `the query parameter \`${name}\` must be ${what}`);
  }

  async write(): Promise<Write> {
    const { author: authorOf } = this.settings;
    const author = scalarText(authorOf ? await authorOf(this.context) : this.request.user?.id);
    const { 'if-match': match, 'if-none-match': noneMatch } = this.request.headers;
    if (match === undefined && noneMatch === undefined) return { author };
    const precondition = (revision: number) =>
      (match === undefined || names(match, revision)) &&
      (noneMatch === undefined || !names(noneMatch, revision));
    return { author, precondition };
  }

  /** Answers directly, so that the host's response interceptors cannot reshape the API. */
  send(status: number, body?: string, headers: Record<string, string> = {}): void {
    const response: unknown = this.context.switchToHttp().getResponse();
    const { httpAdapter } = this.host;
    const all = { 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff', ...headers };
    for (const [name, value] of Object.entries(all)) httpAdapter.setHeader(response, name, value);
    httpAdapter.reply(response, body, status);
  }

  json(status: number, body: unknown, revision?: number): void {
    const tag = revision === undefined ? undefined : { ETag: `"${revision}"` };
    this.send(status, JSON.stringify(body), {
      'Content-Type': 'application/json; charset=utf-8',
      ...tag,
    });
  }
}

/** Whether a list of entity tags names a revision. A proxy that compresses may have made a tag weak. */
function names(tags: string, revision: number): boolean {
  return (
    revision !== 0 &&
    tags
      .split(',')
      .some((tag) => tag.trim() === '*' || tag.trim().replace(/^W\//, '') === `"${revision}"`)
  );
}

const EXCHANGE = Symbol('exchange');
type Carrier = { [EXCHANGE]?: Exchange };

/** Makes each request's Exchange. A guard is the first place where Nest gives the ExecutionContext. */
@Injectable()
export class ExchangeOpener implements CanActivate {
  constructor(
    private readonly host: HttpAdapterHost,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  canActivate(context: ExecutionContext): boolean {
    context.switchToHttp().getResponse<Carrier>()[EXCHANGE] = new Exchange(
      context,
      this.host,
      this.settings,
    );
    return true;
  }
}

/** Handlers take `@Res()` alone: no pipe of the host's touches it, and Nest leaves the answer to us. */
export function exchangeOf(response: unknown): Exchange {
  return (response as Carrier)[EXCHANGE]!;
}
