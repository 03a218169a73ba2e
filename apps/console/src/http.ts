// Requests to the admin API, which ask for a token when they get 401.
import type { Issue } from 'nestjs-json-validation';
import { askToken } from './sign-in';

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

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;

export function signOut(): void {
  sessionStorage.removeItem(TOKEN);
  location.reload();
}

export async function send(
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
      // Another request has had its answer meanwhile.
      if (sessionStorage.getItem(TOKEN) !== token) continue;
      asking ??= askToken(token !== null).finally(() => (asking = undefined));
      const entered = await asking;
      if (entered) {
        sessionStorage.setItem(TOKEN, entered);
        continue;
      }
    }
    const answer = (await response.json().catch(() => ({}))) as {
      message?: string;
      issues?: Issue[];
    };
    const message = answer.message ?? `The server answered ${response.status}`;
    throw new ApiError(response.status, message, answer.issues);
  }
}
