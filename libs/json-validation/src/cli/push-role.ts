// Finds out beforehand whether the token's role allows a push. The server decides in the end, but a
// push is several requests, and its lists would be saved before its rule sets were refused.

import { isDeepStrictEqual } from 'node:util';
import { member } from '../base/json/json-value.js';
import { soundField } from '../language/rule-sets/rule-set-fields.js';
import type { RuleSet } from '../language/rule-sets/rule-set.js';
import { someOf } from '../storage/store-errors.js';
import { ServerError, type AdminClient } from './admin-client.js';
import type { ListChange, ServerLists } from './push-lists.js';

interface Intended {
  readonly ruleSets: readonly RuleSet[];
  readonly deleted: readonly string[];
  readonly lists: readonly ListChange[];
}

const isEnforced = (ruleSet: unknown) =>
  ruleSet !== undefined && (soundField(ruleSet, 'mode') ?? 'enforce') === 'enforce';

/** Undefined if the role allows it, or if the server is too old to have roles. */
export async function whyBeyondRole(
  { ruleSets, deleted, lists }: Intended,
  stored: ReadonlyMap<string, unknown>,
  serverLists: ServerLists,
  client: AdminClient,
): Promise<string | undefined> {
  const me = await client.request('GET /me').catch((error: unknown) => {
    if (!(error instanceof ServerError) || error.status !== 404) throw error;
  });
  const role = member(me, 'role');
  if (role === 'viewer') return "the token is a viewer's, and a viewer may change nothing";
  if (role !== 'author') return undefined;

  const wasEnforced = (name: string) => isEnforced(stored.get(name));
  const names = [
    ...ruleSets
      .filter((one) => !isDeepStrictEqual(one, stored.get(one.name)))
      .filter((one) => isEnforced(one) || wasEnforced(one.name))
      .map(({ name }) => name),
    ...deleted.filter(wasEnforced),
    ...lists
      .filter(({ change }) => change !== 'unchanged')
      .map(({ list }) => list.name)
      .filter((name) => serverLists.get(name)?.usedBy.some(wasEnforced)),
  ];
  if (names.length === 0) return undefined;
  return `the token is an author's, and only an admin may write ${someOf(names)}. An author may write rule sets that are in \`audit\` or \`off\` mode before and after, and lists that no enforced rule set uses`;
}
