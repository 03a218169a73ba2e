import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InMemoryRuleSetRepository } from 'nestjs-json-validation';
import { SqliteRuleSetRepository } from 'nestjs-json-validation/sqlite';
import { describe, expect, it, vi } from 'vitest';
import { folderWith, ROOT } from '../support/files.js';
import { send } from '../support/host.js';
import { startDemo } from '../support/processes.js';
import { requiring } from '../support/rules.js';
import { blocking, listHost, users } from '../support/stored-lists.js';
import {
  errorsOf,
  eventually,
  plain,
  postgres,
  statusOf,
  STORES,
  usePostgres,
} from '../support/stores.js';

usePostgres();

const TABLE = 'json_validation_revisions';
const DECLARED = {
  lists: [{ name: 'l', type: 'exact-text' }],
  ruleSets: [blocking('l', { name: 'fixed' })],
};

describe.each(['sqlite', 'postgres'])('a list in %s', (kind) => {
  it('is as it was after kill -9 in the middle of a large write', async () => {
    const folder = folderWith();
    const env = kind === 'postgres' ? { DATABASE_URL: await postgres.newDatabase() } : {};
    const written = async () =>
      env.DATABASE_URL
        ? (await postgres.query(env.DATABASE_URL, `select pg_total_relation_size('${TABLE}') as n`))
            .rows[0].n
        : statSync(join(folder, 'data/rules.db-wal')).size;
    const list = (entries) => ({ name: 'l', type: 'exact-text', entries });
    const demo = await startDemo(folder, env);
    const url = `${demo.url}/jsonvalidation/lists/l`;
    await send(url, 'PUT', list(['a']));
    const { headers } = await send(url, 'PATCH', { add: ['b'] });

    const large = list(users(100_000, 'x'.repeat(120)));
    const put = { outcome: undefined };
    const ended = send(url, 'PUT', large).then(
      ({ status }) => (put.outcome = status),
      () => (put.outcome = 'cut off'),
    );
    while (!put.outcome && (await written()) < 300_000) await sleep(1);
    await demo.kill();
    expect(await ended).toBe('cut off');

    const again = `${(await startDemo(folder, env)).url}/jsonvalidation/lists/l`;
    expect(await send(again, 'GET')).toMatchObject({
      body: list(['a', 'b']),
      headers: { etag: headers.etag },
    });
    expect((await send(again, 'PATCH', { add: ['c'] })).status).toBeLessThan(300);
  });

  it.each([
    ['built-in', (repository) => repository],
    ['plain', plain],
  ])(
    'follows a restore whose revision numbers are used again, on a %s repository',
    async (_which, wrap) => {
      const store = await STORES[kind]();
      const writer = await listHost(store.connect());
      const host = await listHost(wrap(writer.replica.repository));
      const follower = wrap === plain ? host : await listHost(store.connect());
      const { revision } = await writer.put('l', ['a', 'b', 'c']);
      const lost = await writer.patch('l', { add: ['lost'] });
      await writer.put('gone', ['a']);
      expect(await follower.entries('l')).toContain('lost');

      await store.execute(
        `delete from ${TABLE} where revision > ${revision}; update json_validation_state set revision = ${revision}`,
      );
      expect(await writer.patch('l', { add: ['new'] })).toEqual(lost);
      for (const user of ['x', 'y']) await writer.patch('l', { add: [user] });
      expect(await follower.entries('l')).toEqual(['a', 'b', 'c', 'new', 'x', 'y']);
      expect(await follower.entries('gone')).toBeUndefined();
    },
  );

  describe('that is damaged', () => {
    /** A full copy in several parts, and two changes. Gives the number of each row, oldest first. */
    async function stored() {
      const store = await STORES[kind]();
      const early = await listHost(store.connect());
      const first = await early.put('l', users(8000));
      await early.patch('l', { add: ['x'] });
      await early.patch('l', { add: ['y'] });
      await early.save(blocking('l'));
      const rows = (await early.rows('l')).map(({ revision }) => revision).reverse();
      return { store, early, first, rows };
    }
    const set = (text, revision) =>
      `update ${TABLE} set rule_set = ${text} where revision = ${revision}`;
    const drop = (...revisions) => `delete from ${TABLE} where revision in (${revisions.join()})`;

    it.each([
      ['a part that is cut short', (rows) => set('substr(rule_set, 1, 500)', rows[1])],
      ['an entry that is altered', (rows) => set("replace(rule_set, 'user-7', 'user-9')", rows[0])],
      ['a missing part', (rows) => drop(rows[1])],
      ['a missing change', (rows) => drop(rows.at(-3), rows.at(-4))],
      ['a missing newest header', (rows) => drop(rows.at(-2))],
      ['a missing start', (rows) => drop(...rows.slice(0, -4))],
      ['no readable row', (rows) => `${set("'{'", rows[0])} or revision <= ${rows.at(-1)}`],
    ])('by %s is never half there or empty, and can be replaced', async (_how, damage) => {
      const { store, early, rows } = await stored();
      await store.execute(damage(rows));
      const hosts = [await listHost(store.connect()), await listHost(store.connect(), DECLARED)];
      for (const host of hosts) {
        expect([await host.admits('user-7'), await host.admits('other')]).toEqual([false, false]);
        expect(host.replica.lists.broken).toMatchObject([{ name: 'l' }]);
        expect(errorsOf(host).join()).toContain('Stored list `l` is not in force here');
        await expect(host.patch('l', { add: ['z'] })).rejects.toThrow('must be replaced');
      }
      // It still has every entry, so to it the same list would seem to be no change.
      await early.put('l', await early.entries('l'));
      for (const host of hosts) {
        expect([await host.admits('user-7'), await host.admits('other')]).toEqual([false, true]);
        expect([host.replica.lists.broken, (await statusOf(host)).broken]).toEqual([[], []]);
      }
    });

    it('holds up no other change, and can be rolled back', async () => {
      const { store, early, first, rows } = await stored();
      await store.execute(set("'{}'", rows.at(-4)));
      const host = await listHost(store.connect());
      expect((await host.save(blocking('l', { mode: 'off' }))).status).toBe(200);
      expect(await host.admits('user-7')).toBe(true);
      await early.save(requiring('other'));
      expect(await host.admits('user-7')).toBe(false);
      expect((await host.history('l')).map(({ damaged }) => damaged)).toEqual([
        undefined,
        true,
        undefined,
      ]);
      await expect(host.writer.rollback('l', rows.at(-1), {})).rejects.toThrow('is damaged');
      await host.writer.rollback('l', first.revision, {});
      expect(await host.entries('l')).toEqual(users(8000).sort());
    });

    it('loads by itself once the row is restored', async () => {
      const { store, rows } = await stored();
      await store.execute(set("'x' || rule_set", rows[0]));
      const host = await listHost(store.connect());
      expect(await host.admits('other')).toBe(false);
      await store.execute(set('substr(rule_set, 2)', rows[0]));
      await eventually(() => host.statusOf({ user: 'other' })).toBe(200);
    });
  });

  it('that the first release with lists stored opens whole', async () => {
    const fixture = join(ROOT, 'test/fixtures/format-1-lists');
    const file = join(folderWith(), 'rules.db');
    const store = kind === 'postgres' && (await STORES.postgres());
    if (store) await store.execute(readFileSync(`${fixture}.sql`, 'utf8'));
    else copyFileSync(`${fixture}.db`, file);
    const host = await listHost(store ? store.connect() : new SqliteRuleSetRepository({ file }));

    for (const { name, entries, history } of JSON.parse(readFileSync(`${fixture}.json`, 'utf8'))) {
      expect(await host.entries(name)).toEqual(entries);
      expect(await host.history(name)).toMatchObject(history);
    }
    expect([
      await host.admits('me@mail.spam.example'),
      await host.admits('me@fine.example'),
    ]).toEqual([false, true]);
    await expect(host.writer.remove('Throwaway mail', {})).rejects.toThrow('rule sets use it');
    await host.writer.rollback('Retired', (await host.history('Retired'))[1].revision, {});
    expect(await host.entries('Retired')).toEqual(['Müller']);
    expect(errorsOf(host)).toEqual([]);
  });
});

it('a list stays in force while PostgreSQL is away, and then catches up', async () => {
  const store = await STORES.postgres();
  const [a, b] = [await listHost(store.connect()), await listHost(store.connect())];
  await a.put('l', ['a']);
  await a.save(blocking('l'));
  await b.replica.sync();
  await postgres.stop();
  try {
    for (const host of [a, b]) {
      await expect(host.patch('l', { add: ['b'] })).rejects.toThrow('unavailable');
      expect([await host.statusOf({ user: 'a' }), await host.statusOf({ user: 'b' })]).toEqual([
        403, 200,
      ]);
    }
  } finally {
    await postgres.start();
  }
  await a.patch('l', { add: ['b'] });
  await eventually(() => b.statusOf({ user: 'b' })).toBe(403);
});

describe('while a list is read', () => {
  async function behind() {
    const inner = new InMemoryRuleSetRepository();
    const [writer, repository] = [await listHost(inner), plain(inner)];
    await writer.put('l', ['a']);
    await writer.save(blocking('l'));
    const host = await listHost(repository);
    await writer.patch('l', { add: ['b'] });
    return { host, repository };
  }
  const away = () => Promise.reject(new Error('no route'));

  it('an outage leaves the last known entries in force', async () => {
    const { host, repository } = await behind();
    vi.spyOn(repository, 'history').mockImplementationOnce(() => {
      vi.spyOn(repository, 'changesSince').mockImplementationOnce(away);
      return away();
    });
    await expect(host.replica.sync()).rejects.toThrow('no route');
    expect([await host.statusOf({ user: 'a' }), await host.statusOf({ user: 'c' })]).toEqual([
      403, 200,
    ]);
    await eventually(() => host.statusOf({ user: 'b' })).toBe(403);
  });

  it('one failed query is no damage', async () => {
    const { host, repository } = await behind();
    vi.spyOn(repository, 'history').mockImplementationOnce(away);
    expect([await host.entries('l'), errorsOf(host)]).toEqual([['a', 'b'], []]);
  });

  it('a history that keeps failing makes it undecidable until it can be read', async () => {
    const { host, repository } = await behind();
    const history = vi.spyOn(repository, 'history').mockImplementation(away);
    expect([await host.admits('b'), await host.admits('c')]).toEqual([false, false]);
    expect(JSON.stringify(host.replica.lists.broken)).not.toContain('no route');
    history.mockRestore();
    await eventually(() => host.statusOf({ user: 'c' })).toBe(200);
  });
});
