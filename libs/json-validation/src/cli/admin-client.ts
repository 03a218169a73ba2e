import { InvalidRuleSetError, type Issue } from '../base/issues/issue.js';
import { messageOf } from '../base/issues/message-of.js';
import { isList, member } from '../base/json/json-value.js';
import { cut } from '../base/json/quote.js';
import type { AdminApi } from '../nest/admin/routes/all.routes.js';
import { UsageError } from './terminal.js';

const TIMEOUT_MS = 120_000;

/** The server answered, and did not do what was asked. */
export class ServerError extends UsageError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** The admin API of a running server. */
export class AdminClient {
  readonly url: string;

  constructor(
    address: string,
    private readonly token = process.env.JSON_VALIDATION_TOKEN?.trim(),
  ) {
    const url = URL.canParse(address) ? new URL(address) : undefined;
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search) {
      throw new UsageError(
        '--url must be like https://example.com/jsonvalidation, with no credentials or query',
      );
    }
    // `fetch` would quote the token in its complaint.
    if (token && !/^[ -~]+$/.test(token))
      throw new UsageError('JSON_VALIDATION_TOKEN holds characters that a header cannot');
    this.url = url.origin + (url.pathname.replace(/\/+$/, '') || '/jsonvalidation');
  }

  /**
   * Throws InvalidRuleSetError for the server's faults, and UsageError for any other failure. The
   * answer has no type, since the address may be that of anything.
   */
  async request<Id extends keyof AdminApi>(
    route: Id,
    body?: AdminApi[Id]['fields'],
    query?: AdminApi[Id]['query'],
    name = '',
  ): Promise<unknown> {
    const [method, path] = route.replace(':name', encodeURIComponent(name)).split(' ');
    const url = new URL(path === '/' ? this.url : this.url + path);
    for (const [key, value] of Object.entries(query ?? {}))
      url.searchParams.set(key, String(value));
    const headers = {
      'Content-Type': 'application/json',
      Prefer: 'return=minimal',
      // While the command is busy with files, the server may close an idle connection unnoticed.
      Connection: 'close',
      ...(this.token && { Authorization: `Bearer ${this.token}` }),
    };
    let response: Response;
    let text: string;
    try {
      // Following a redirect could take the rules, or the token, somewhere else.
      response = await fetch(url, {
        method,
        headers,
        body: JSON.stringify(body),
        redirect: 'manual',
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      text = await response.text();
    } catch (error) {
      throw new UsageError(
        `cannot reach ${this.url}: ${messageOf(member(error, 'cause') ?? error)}`,
      );
    }
    const answer = parseOrUndefined(text);
    if (response.status === 204 || (response.ok && answer !== undefined)) return answer;
    const issues = member(answer, 'issues');
    if (response.status === 400 && isList(issues)) throw new InvalidRuleSetError(issues as Issue[]);
    const hint = response.status === 401 ? ' (set JSON_VALIDATION_TOKEN)' : '';
    const reason = answer === undefined ? 'this is not the admin API' : messageOf(answer);
    throw new ServerError(
      response.status,
      `${this.url} answered ${response.status}: ${cut(reason, 400)}${hint}`,
    );
  }
}

function parseOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
