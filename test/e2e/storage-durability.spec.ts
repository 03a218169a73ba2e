import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { RuleSetService } from 'nestjs-json-validation';
import { SqliteRuleSetRepository } from 'nestjs-json-validation/sqlite';
import { describe, expect, it, onTestFinished } from 'vitest';
import { folderWith, ROOT } from '../support/files.js';
import { send, startHost } from '../support/host.js';
import { startDemo } from '../support/processes.js';
import { requiring } from '../support/rules.js';
import {
  change,
  errorsOf,
  eventually,
  NEVER,
  opened,
  plain,
  postgres,
  statusOf,
  STORES,
  usePostgres,
} from '../support/stores.js';

usePostgres();

describe.each(['sqlite', 'postgres'])('a %s database', (kind) => {
  it('keeps every acknowledged write through kill -9', async () => {
    const folder = folderWith();
    const env = kind === 'postgres' ? { DATABASE_URL: await postgres.newDatabase() } : {};
    const demo = await startDemo(folder, env);
    const acknowledged = [];
    const writers = [0, 1, 2, 3].map(async (writer) => {
      for (let i = 0; i < 1000; i++) {
        const name = `${writer}-${i}`;
        const { status } = await send(
          `${demo.url}/jsonvalidation/rule-sets/${name}`,
          'PUT',
          requiring(name),
        );
        if (status === 201 && acknowledged.push(name) === 100) void demo.kill();
      }
    });
    await Promise.allSettled(writers);
    const again = await startDemo(folder, env);
    expect(acknowledged.length).toBeGreaterThanOrEqual(100);
    expect((await send(`${again.url}/jsonvalidation`, 'GET')).body.map(({ name }) => name)).toEqual(
      expect.arrayContaining(acknowledged),
    );
    expect((await send(`${again.url}/test`, 'POST', {})).status).toBe(403);
  });

  it('of a newer format is refused untouched', async () => {
    const store = await STORES[kind]();
    await opened(store.connect());
    await store.execute('update json_validation_state set format = 99');
    const contents = async () =>
      store.file
        ? [readFileSync(store.file), readFileSync(`${store.file}-wal`)]
        : (await store.execute('select xmin::text, * from json_validation_state')).rows;
    const before = await contents();
    await expect(startHost({ repository: store.connect() })).rejects.toThrow('format version 99');
    expect(await contents()).toEqual(before);
  });

  it('that goes back, as after a restore, is loaded anew', async () => {
    const store = await STORES[kind]();
    const host = await startHost({ repository: store.connect(), pollIntervalMs: 20 });
    for (const name of ['a', 'b']) await host.admin('POST', '', requiring(name, name));
    await store.execute(
      'delete from json_validation_revisions where revision = 2; update json_validation_state set revision = 1',
    );
    await eventually(() => host.statusOf({ a: 1 })).toBe(200);
    await host.admin('POST', '', requiring('c', 'c'));
    expect([
      await host.statusOf({ a: 1 }),
      await host.statusOf({ c: 1 }),
      await host.statusOf({ a: 1, c: 1 }),
    ]).toEqual([403, 403, 200]);
  });

  it.each([
    ['empty', ['state', 'revisions'], 'has lost its row'],
    ['without the state', ['state'], 'has lost its row'],
    [
      'without the revisions',
      ['revisions'],
      'is at revision 2, but json_validation_revisions ends at 0',
    ],
  ])('that is half restored, %s, leaves the rules in force', async (_how, tables, cause) => {
    const store = await STORES[kind]();
    const host = await startHost({ repository: store.connect(), pollIntervalMs: 20 });
    await host.admin('POST', '', [requiring('a'), requiring('b')]);
    const forEach = (text) => store.execute(`begin; ${tables.map(text).join(';')}; commit`);
    await forEach(
      (table) => `create table ${table} as select * from json_validation_${table};
        delete from json_validation_${table}`,
    );
    const named = expect.stringContaining(cause);
    await eventually(() => statusOf(host)).toMatchObject({
      stale: true,
      cause: named,
      revision: 2,
    });
    expect(await host.statusOf({})).toBe(403);
    for (const answer of [
      await host.admin('POST', '', requiring('c')),
      await host.admin('GET', '/rule-sets/a/revisions'),
    ])
      expect(answer).toMatchObject({ status: 503, body: { message: named } });
    await expect(startHost({ repository: store.connect() })).rejects.toThrow(cause);

    await forEach((table) => `insert into json_validation_${table} select * from ${table}`);
    await eventually(async () => (await statusOf(host)).stale).toBe(false);
    expect(await statusOf(host)).not.toHaveProperty('cause');
  });

  it.each([
    ['built-in', (repository) => repository],
    ['plain', plain],
  ])(
    'that lost writes, and has since passed a follower, is noticed by a %s one',
    async (_which, wrap) => {
      const store = await STORES[kind]();
      const writer = await opened(store.connect());
      for (const name of ['kept', 'lost', 'last']) await writer.commit([change(name)]);
      const inner = store.connect();
      inner.open = undefined;
      onTestFinished(() => inner.close());
      const host = await startHost({ repository: wrap(inner), pollIntervalMs: NEVER });
      const names = async () => (await host.admin('GET', '')).body.map(({ name }) => name);
      await writer.commit([change('last')]);
      expect([await names(), errorsOf(host)]).toEqual([['kept', 'last', 'lost'], []]);

      await store.execute(
        'delete from json_validation_revisions where revision > 1; update json_validation_state set revision = 1',
      );
      for (const name of ['new', 'last', 'last', 'last']) await writer.commit([change(name)]);
      expect(await names()).toEqual(['kept', 'last', 'new']);
      expect(await statusOf(host)).toMatchObject({ revision: 5, stale: false });
      expect(host.logs.join()).toContain('no longer has revision 4');
    },
  );

  it('of format 1 opens whole', async () => {
    const fixture = join(ROOT, 'test/fixtures/format-1');
    const file = join(folderWith(), 'rules.db');
    const store = kind === 'postgres' && (await STORES.postgres());
    if (store) await store.execute(readFileSync(`${fixture}.sql`, 'utf8'));
    else copyFileSync(`${fixture}.db`, file);
    const host = await startHost({
      repository: store ? store.connect() : new SqliteRuleSetRepository({ file }),
    });

    const expected = JSON.parse(readFileSync(`${fixture}.json`, 'utf8'));
    for (const name of new Set(expected.map((revision) => revision.name))) {
      expect(await host.app.get(RuleSetService).revisions(name)).toEqual(
        expected.filter((revision) => revision.name === name).reverse(),
      );
    }
    expect((await host.admin('GET', '/status')).body).toMatchObject({
      revision: expected.length,
      broken: [],
    });
    expect((await host.send('POST', '/test', { total: 5000 })).body.ruleSet.name).toBe(
      'Large orders',
    );
    expect((await host.admin('PUT', '/rule-sets/new', requiring('new'))).headers.etag).toBe(
      `"${expected.length + 1}"`,
    );
  });
});

describe('an SQLite file is complete without its log', () => {
  async function revisionsInCopy(file) {
    const copy = join(folderWith(), 'copy.db');
    copyFileSync(file, copy);
    return (await (await opened(new SqliteRuleSetRepository({ file: copy }))).changesSince(0))
      .length;
  }

  it('after a write, for a host that never closes it', async () => {
    const store = await STORES.sqlite();
    await (await opened(store.connect())).commit([change('a'), change('b')]);
    expect([statSync(`${store.file}-wal`).size, await revisionsInCopy(store.file)]).toEqual([0, 2]);
  });

  it('after the shutdown, if a reader was in the way before', async () => {
    const store = await STORES.sqlite();
    const host = await startHost({ repository: store.connect() });
    const reader = new Database(store.file);
    reader.exec('begin; select * from json_validation_state');
    await host.admin('POST', '', [requiring('a'), requiring('b')]);
    expect(statSync(`${store.file}-wal`).size).toBeGreaterThan(0);
    reader.exec('commit');
    await host.close();
    expect([statSync(`${store.file}-wal`).size, await revisionsInCopy(store.file)]).toEqual([0, 2]);
    reader.close();
  });
});
