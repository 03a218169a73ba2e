// The admin API's routes. Drafts and payloads are sent as typed, so that the server sees duplicate keys and long numbers.
import type { Explanation, RuleSet, Warning } from 'nestjs-json-validation';
import type { ActivityEvent, Handler, HistoryEntry, Impact, Status, Stored } from './answers';
import { ApiError, send } from './http';
import { encodeSegment, queryOf, type Query } from './router';
import type { Schema } from './schema';

/** A change to the stored rule sets. Each of `ruleSets` is JSON text. */
export interface Change {
  ruleSets: string[];
  remove?: string[];
}

/** A payload and a context, as JSON text. */
export interface Input {
  payload: string;
  context: string;
}

const json = async <T>(response: Promise<Response>) => (await (await response).json()) as T;
const pathOf = (name: string) => `/rule-sets/${encodeSegment(name)}`;
/** Revision 0 means that there must be no such rule set yet. */
const expecting = (revision: number): Record<string, string> =>
  revision === 0 ? { 'If-None-Match': '*' } : { 'If-Match': `"${revision}"` };

async function stored(pending: Promise<Response>): Promise<Stored> {
  const response = await pending;
  return {
    ruleSet: (await response.json()) as RuleSet,
    revision: Number(/\d+/.exec(response.headers.get('ETag') ?? '')),
  };
}

/** Posts drafts. The faults of the first one then point into it, as they do on a save. */
async function postDrafts<T>(path: string, body: string): Promise<T> {
  try {
    return await json<T>(send('POST', path, body));
  } catch (error) {
    if (error instanceof ApiError)
      for (const issue of error.issues) issue.pointer = issue.pointer.replace(/^\/ruleSets\/0/, '');
    throw error;
  }
}

export const api = {
  schema: () => json<Schema>(send('GET', '/schema')),
  /** The server leaves `activity` out while it has its defaults. */
  async status(): Promise<Status> {
    const status = await json<Omit<Status, 'activity'>>(send('GET', '/status'));
    return {
      activity: { keep: 1000, payloads: false, sampleRate: 0.1, shared: false, dropped: 0 },
      ...status,
    };
  },
  handlers: () => json<Handler[]>(send('GET', '/handlers')),
  list: () => json<RuleSet[]>(send('GET', '')),
  get: (name: string) => stored(send('GET', pathOf(name))),
  revisions: (name: string, limit: number, before?: number) =>
    json<HistoryEntry[]>(send('GET', `${pathOf(name)}/revisions${queryOf({ limit, before })}`)),
  save: (name: string, text: string, revision: number) =>
    stored(send('PUT', pathOf(name), text, expecting(revision))),
  saveAll: (text: string) => send('PUT', '', text, { Prefer: 'return=minimal' }),
  remove: (name: string, revision: number) =>
    send('DELETE', pathOf(name), undefined, expecting(revision)),
  rollback: (name: string, to: number, revision: number) =>
    stored(send('POST', `${pathOf(name)}/rollback`, `{"revision":${to}}`, expecting(revision))),

  /** Without a draft, gives the warnings of the live rule sets. */
  async lint(draft?: string): Promise<Warning[]> {
    const body = draft === undefined ? '{}' : `{"ruleSets":[${draft}]}`;
    return (await postDrafts<{ warnings: Warning[] }>('/lint', body)).warnings;
  },

  check: (
    { payload, context }: Input,
    against: { handler: string } | { scopes: readonly string[]; ruleSets?: RuleSet[] },
  ) =>
    postDrafts<Explanation>(
      '/check',
      `{"payload":${payload},"context":${context.trim() || 'null'},${JSON.stringify(against).slice(1)}`,
    ),

  impact: ({ ruleSets, remove = [] }: Change) =>
    postDrafts<Impact>(
      '/impact',
      `{"ruleSets":[${ruleSets.join(',')}],"remove":${JSON.stringify(remove)}}`,
    ),

  activity: (query: Query) => json<ActivityEvent[]>(send('GET', `/activity${queryOf(query)}`)),

  async event(id: string): Promise<ActivityEvent> {
    const [event] = await api.activity({ id });
    if (event) return event;
    throw new Error(`No event has the id “${id}”. Only the newest events are kept.`);
  },

  async sample(limit: number): Promise<unknown[]> {
    const text = await (await send('GET', `/activity/sample?limit=${limit}`)).text();
    return text.split('\n').flatMap((line): unknown[] => (line ? [JSON.parse(line)] : []));
  },
};
