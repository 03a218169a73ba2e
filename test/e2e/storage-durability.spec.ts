import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RuleSetService } from 'nestjs-json-validation';
import { SqliteRuleSetRepository } from 'nestjs-json-validation/sqlite';
import { describe, expect, it } from 'vitest';
import { folderWith, ROOT } from '../support/files.js';
import { send, startHost } from '../support/host.js';
import { startDemo } from '../support/processes.js';
import { requiring } from '../support/rules.js';
import { eventually, opened, postgres, STORES, usePostgres } from '../support/stores.js';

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
