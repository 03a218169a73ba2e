import type { Explanation, Issue, Revision, RuleSet } from 'nestjs-json-validation';
import { askToken } from './dialogs';
import type { Schema } from './schema';

export interface Tally {
  passed: number;
  refused: number;
  audited: number;
  errors: number;
}

export interface Status {
  revision: number;
  stale: boolean;
  broken: { name: string }[];
  unusedScopes: string[];
  counters: Tally & { checked: number; ruleSets: Record<string, Tally> };
}

export interface Stored {
  ruleSet: RuleSet;
  revision: number;
}

export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly issues: Issue[] = [],
  ) {
    super(message);
  }
}

const BASE = location.pathname.replace(/\/ui\/?$/i, '');
const TOKEN = `json-validation token ${BASE}`;
let asking: Promise<string | undefined> | undefined;

async function send(
  method: string,
  path: string,
  body?: string,
  headers: Record<string, string> = {},
): Promise<Response> {
  for (;;) {
    const token = sessionStorage.getItem(TOKEN);
    const response = await fetch(BASE + path, {
      method,
      body,
      headers: {
        ...headers,
        ...(body && { 'Content-Type': 'application/json' }),
        ...(token && { Authorization: `Bearer ${token}` }),
      },
    }).catch(() => Promise.reject(new ApiError(0, 'The server cannot be reached')));
    if (response.ok) return response;
    if (response.status === 401) {
      const entered = await (asking ??= askToken(token !== null).finally(
        () => (asking = undefined),
      ));
      if (entered) {
        sessionStorage.setItem(TOKEN, entered);
        continue;
      }
    }
    const answer = (await response.json().catch(() => ({}))) as {
      message?: string;
      issues?: Issue[];
    };
    throw new ApiError(
      response.status,
      answer.message ?? `The server answered ${response.status}`,
      answer.issues,
    );
  }
}

const json = async <T>(response: Promise<Response>) => (await (await response).json()) as T;
const pathOf = (name: string) => `/rule-sets/${encodeURIComponent(name)}`;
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

/** Drafts and payloads are sent as typed, so that the server sees duplicate keys and long numbers. */
export const api = {
  schema: () => json<Schema>(send('GET', '/schema')),
  status: () => json<Status>(send('GET', '/status')),
  list: () => json<RuleSet[]>(send('GET', '')),
  get: (name: string) => stored(send('GET', pathOf(name))),
  revisions: (name: string) =>
    json<Omit<Revision, 'name'>[]>(send('GET', `${pathOf(name)}/revisions`)),
  save: (name: string, text: string, revision: number) =>
    stored(send('PUT', pathOf(name), text, expecting(revision))),
  remove: (name: string, revision: number) =>
    send('DELETE', pathOf(name), undefined, expecting(revision)),
  rollback: (name: string, to: number, revision: number) =>
    stored(
      send(
        'POST',
        `${pathOf(name)}/rollback`,
        JSON.stringify({ revision: to }),
        expecting(revision),
      ),
    ),

  /** The faults of a draft point into the draft. */
  async check(draft: RuleSet, payload: string, context = 'null'): Promise<Explanation> {
    const scopes = Array.isArray(draft.scopes)
      ? draft.scopes.filter((scope) => scope && typeof scope === 'string')
      : [];
    const body = `{"payload":${payload},"context":${context},"scopes":${JSON.stringify(scopes)},"ruleSets":[${JSON.stringify(draft)}]}`;
    try {
      return await json<Explanation>(send('POST', '/check', body));
    } catch (error) {
      if (error instanceof ApiError)
        for (const issue of error.issues) issue.pointer = issue.pointer.replace('/ruleSets/0', '');
      throw error;
    }
  },
};
