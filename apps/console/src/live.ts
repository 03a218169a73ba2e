// What is in force on the server. The status is polled, and the rest is read again at each new revision.
import type { RuleSet, Warning } from 'nestjs-json-validation';
import type { Fact, Fixed, Handler, ListSummary, Me, Status } from './answers';
import { api } from './api';
import { ApiError } from './http';
import type { Schema } from './schema';
import { Store } from './store';
import { messageOf } from './words';

const POLL_MS = 3000;

interface Live {
  schema: Schema;
  /** Undefined until the console has started. */
  status?: Status;
  me: Me;
  ruleSets: RuleSet[];
  /** Empty unless the application has `showFixed`. */
  fixed: Fixed[];
  lists: ListSummary[];
  handlers: Handler[];
  facts: Fact[];
  warnings: Warning[];
  failure?: string;
}

export const live = new Store<Live>({
  schema: {},
  me: { author: null, role: 'viewer' },
  fixed: [],
  ruleSets: [],
  lists: [],
  handlers: [],
  facts: [],
  warnings: [],
});

let signedOut = false;
let linted: number | undefined;
let queue = Promise.resolve();
let waiting = 0;

async function read(): Promise<void> {
  try {
    const status = await api.status();
    // The token, or the role that goes with it, may change at any time.
    const me = await api.me();
    if (!live.state.status) {
      const [schema, facts] = await Promise.all([api.schema(), api.facts()]);
      live.set({ schema, facts });
    }
    if (status.revision !== live.state.status?.revision) {
      const [listed, handlers, lists, fixed] = await Promise.all([
        api.list(),
        api.handlers(),
        api.lists(),
        api.fixed(),
      ]);
      // A broken rule set may hold anything.
      live.set({
        handlers,
        lists,
        fixed,
        ruleSets: listed.filter((one) => typeof one?.name === 'string'),
      });
    }
    signedOut = false;
    live.set({ status, me, failure: undefined });
    if (linted !== status.revision) void readWarnings(status.revision);
  } catch (error) {
    // Having cancelled the sign-in, the user is not asked again until the next action.
    signedOut = error instanceof ApiError && error.status === 401;
    live.set({ failure: messageOf(error) });
  }
}

/** Linting thousands of rule sets takes a while, so nothing waits for it. */
async function readWarnings(revision: number): Promise<void> {
  linted = revision;
  const warnings = await api.lint().catch(() => undefined);
  if (linted !== revision) return;
  if (warnings) live.set({ warnings });
  else linted = undefined;
}

/** Reads take turns, so that an older answer never replaces a newer one. */
export function refresh(): Promise<void> {
  waiting++;
  return (queue = queue.then(read).finally(() => waiting--));
}

export function followServer(): void {
  void refresh();
  setInterval(() => void (document.hidden || signedOut || waiting || refresh()), POLL_MS);
}

export function keepsPayloads(): boolean {
  const activity = live.state.status?.activity;
  return Boolean(activity && activity.payloads);
}

export function isStored(name: string): boolean {
  return live.state.ruleSets.some((one) => one.name === name);
}

export function hasPage(name: string): boolean {
  return isStored(name) || live.state.fixed.some(({ ruleSet }) => ruleSet.name === name);
}

export function scopesOf(ruleSet: Partial<RuleSet> | undefined): string[] {
  const scopes: unknown = ruleSet?.scopes;
  return Array.isArray(scopes) ? scopes.filter((one) => one && typeof one === 'string') : [];
}

/** The handlers on which a rule set with these scopes applies. */
export function handlersIn(scopes: readonly string[]): Handler[] {
  return live.state.handlers.filter(
    (handler) => scopes.length === 0 || handler.scopes.some((scope) => scopes.includes(scope)),
  );
}

export function knownScopes(): string[] {
  return [...new Set(live.state.handlers.flatMap(({ scopes }) => scopes))].sort();
}
