// The admin API's routes. Drafts and payloads are sent as typed, so that the server sees duplicate keys and long numbers.
import type { ListEntry, RuleSet, SharedList, Warning } from 'nestjs-json-validation';
import type { ActivityEvent, AdminApi, Answer, Status, Stored } from './answers';
import { ApiError, send } from './http';
import { encodeSegment, queryOf, type Query } from './router';
import type { Schema } from './schema';

/** A change to the stored rule sets. Each of `ruleSets` is JSON text. */
export interface Change {
  ruleSets: string[];
  remove?: string[];
  lists?: ListDraft[];
}

export interface ListPatch {
  name: string;
  add?: readonly ListEntry[];
  remove?: readonly ListEntry[];
}

export type ListDraft = SharedList | ListPatch;

/** A payload and a context, as JSON text. */
export interface Input {
  payload: string;
  context: string;
  /** The time to try them at, unless it is the present. */
  now?: string | number;
}

interface Sent<Id extends keyof AdminApi> {
  name?: string;
  query?: AdminApi[Id]['query'];
  body?: string;
  headers?: Record<string, string>;
}

function request<Id extends keyof AdminApi>(route: Id, sent: Sent<Id> = {}): Promise<Response> {
  const [method, pattern] = route.split(' ') as [string, string];
  const path = pattern === '/' ? '' : pattern.replace(':name', () => encodeSegment(sent.name!));
  return send(method, path + queryOf((sent.query ?? {}) as Query), sent.body, sent.headers);
}

async function json<Id extends keyof AdminApi>(route: Id, sent?: Sent<Id>): Promise<Answer<Id>> {
  return (await (await request(route, sent)).json()) as Answer<Id>;
}

/** Revision 0 means that there must be no such rule set yet. */
const expecting = (revision: number): Record<string, string> =>
  revision === 0 ? { 'If-None-Match': '*' } : { 'If-Match': `"${revision}"` };

/** Where there is no revision, Express may send an ETag of its own, such as `W/"4f-hash"`. */
const revisionOf = ({ headers }: Response) =>
  Number(/"(\d+)"/.exec(headers.get('ETag') ?? '')?.[1] ?? 0);

async function stored(pending: Promise<Response>): Promise<Stored> {
  const response = await pending;
  return {
    ruleSet: (await response.json()) as RuleSet,
    revision: revisionOf(response),
  };
}

/** Posts drafts. The faults of the first one then point into it, as they do on a save. */
async function postDrafts<Id extends keyof AdminApi>(route: Id, body: string): Promise<Answer<Id>> {
  try {
    return await json(route, { body });
  } catch (error) {
    if (error instanceof ApiError)
      for (const issue of error.issues) issue.pointer = issue.pointer.replace(/^\/ruleSets\/0/, '');
    throw error;
  }
}

export const api = {
  schema: () => json('GET /schema') as Promise<Schema>,
  /** The server leaves `activity` out while it has its defaults. */
  async status(): Promise<Status> {
    const usual = { keep: 1000, payloads: false, sampleRate: 0.1, shared: false, dropped: 0 };
    const { activity = usual, ...status } = await json('GET /status');
    return { ...status, activity };
  },
  me: () => json('GET /me'),
  changes: (limit: number, before?: number) => json('GET /changes', { query: { limit, before } }),
  fixed: () => json('GET /fixed'),
  handlers: () => json('GET /handlers'),
  facts: () => json('GET /facts'),
  list: () => json('GET /'),
  get: (name: string) => stored(request('GET /rule-sets/:name', { name })),
  revisions: (name: string, limit: number, before?: number) =>
    json('GET /rule-sets/:name/revisions', { name, query: { limit, before } }),
  save: (name: string, body: string, revision: number) =>
    stored(request('PUT /rule-sets/:name', { name, body, headers: expecting(revision) })),
  saveAll: (body: string) => request('PUT /', { body, headers: { Prefer: 'return=minimal' } }),
  remove: (name: string, revision: number) =>
    request('DELETE /rule-sets/:name', { name, headers: expecting(revision) }),
  rollback(name: string, to: number, revision: number) {
    const sent = { name, body: `{"revision":${to}}`, headers: expecting(revision) };
    return stored(request('POST /rule-sets/:name/rollback', sent));
  },

  lists: () => json('GET /lists'),
  async entries(name: string, query: AdminApi['GET /lists/:name']['query']) {
    const response = await request('GET /lists/:name', { name, query });
    const list = (await response.json()) as SharedList & { entries: ListEntry[] };
    return { ...list, revision: revisionOf(response) };
  },
  listRevisions: (name: string, limit: number, before?: number) =>
    json('GET /lists/:name/revisions', { name, query: { limit, before } }),
  /** A list that could not be loaded has no known revision. */
  saveList(list: SharedList, revision: number | undefined) {
    const headers = revision === undefined ? {} : expecting(revision);
    return request('PUT /lists/:name', { name: list.name, body: JSON.stringify(list), headers });
  },
  changeList: ({ name, ...patch }: ListPatch) =>
    json('PATCH /lists/:name', { name, body: JSON.stringify(patch) }),
  removeList: (name: string, revision: number) =>
    request('DELETE /lists/:name', { name, headers: expecting(revision) }),
  rollbackList(name: string, to: number, revision: number) {
    const sent = { name, body: `{"revision":${to}}`, headers: expecting(revision) };
    return request('POST /lists/:name/rollback', sent);
  },

  /** Without a draft, gives the warnings of the live rule sets. */
  async lint(draft?: string): Promise<Warning[]> {
    const body = draft === undefined ? '{}' : `{"ruleSets":[${draft}]}`;
    return (await postDrafts('POST /lint', body)).warnings;
  },

  check: (
    { payload, context, now }: Input,
    against: { handler: string } | { scopes: readonly string[]; ruleSets?: RuleSet[] },
  ) =>
    postDrafts(
      'POST /check',
      `{"payload":${payload.trim() || '{}'},"context":${context.trim() || 'null'},${JSON.stringify({ ...against, now }).slice(1)}`,
    ),

  impact: ({ ruleSets, remove = [], lists = [] }: Change) =>
    postDrafts(
      'POST /impact',
      `{"ruleSets":[${ruleSets.join(',')}],${JSON.stringify({ remove, lists }).slice(1)}`,
    ),

  activity: (query: AdminApi['GET /activity']['query']) => json('GET /activity', { query }),

  async event(id: string): Promise<ActivityEvent> {
    const [event] = await api.activity({ id });
    if (event) return event;
    throw new Error(`No event has the id “${id}”. Only the newest events are kept.`);
  },

  async sample(limit: number): Promise<unknown[]> {
    const text = await (await request('GET /activity/sample', { query: { limit } })).text();
    return text.split('\n').flatMap((line): unknown[] => (line ? [JSON.parse(line)] : []));
  },
};
