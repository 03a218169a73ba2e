import { Replica } from '../../libs/json-validation/src/storage/replica.js';
import { ListWriter } from '../../libs/json-validation/src/storage/list-writer.js';
import { listKey } from '../../libs/json-validation/src/storage/reserved-names.js';
import { startHost } from './host.js';
import { NEVER } from './stores.js';

/** Refuses a body whose `user` is in the list. */
export const blocking = (list, more = {}) => ({
  name: `not in ${list}`,
  rules: [{ id: 'field-not-in-rule', jsonPath: '$.user', list }],
  ...more,
});

export const users = (count, prefix = 'user') =>
  Array.from({ length: count }, (_, i) => `${prefix}-${i}`);

/** A host with short ways to its lists. It polls only if the options say so. */
export async function listHost(repository, options = {}, more?) {
  const host = await startHost({ repository, pollIntervalMs: NEVER, ...options }, more);
  const writer = host.app.get(ListWriter);
  const replica = host.app.get(Replica);
  const synced = (read) => async (name) => (await replica.sync(), read(name));
  return {
    ...host,
    writer,
    replica,
    put: async (name, entries, more = {}, write = {}) =>
      writer.save(
        await writer.load({ name, type: 'exact-text', ...(entries && { entries }), ...more }),
        write,
      ),
    patch: (name, patch, write = {}) => writer.change(name, patch, write),
    save: (ruleSet) => host.admin('PUT', `/rule-sets/${encodeURIComponent(ruleSet.name)}`, ruleSet),
    /** Undefined unless the list is in force. */
    entries: synced((name) => {
      const entries = replica.ruleSets.engine.lists.get(name)?.entries;
      return (
        entries && [...entries].sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1))
      );
    }),
    /** Whether a request of this user gets through. */
    admits: synced(async (user) => (await host.statusOf({ user })) === 200),
    async history(name, range?) {
      const all = [];
      for await (const revision of writer.history(name, range)) all.push(revision);
      return all;
    },
    /** What the repository holds for a list, newest first. */
    rows: (name) => replica.repository.history(listKey(name)),
  };
}
