import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import {
  InMemoryRuleSetRepository,
  JsonRule,
  RevisionConflictError,
  RuleSetService,
} from 'nestjs-json-validation';
import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';
import { SqliteRuleSetRepository } from 'nestjs-json-validation/sqlite';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { folderWith, ROOT } from '../support/files.js';
import { send, startHost } from '../support/host.js';
import { freePort, startPostgres } from '../support/postgres.mjs';
import { startDemo } from '../support/processes.js';
import { matcher, requiring, rule } from '../support/rules.js';

let postgres;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres?.remove());

const eventually = (read) => expect.poll(read, { timeout: 20_000 });
const NEVER = 2 ** 31 - 1;

/** Each makes an empty store, and gives a way to reach it any number of times. */
const STORES = {
  async memory() {
    const repository = new InMemoryRuleSetRepository();
    return { connect: () => repository };
  },
  async sqlite() {
    const file = join(folderWith(), 'new/rules.db');
    const execute = (text) => {
      const database = new Database(file);
      database.exec(text);
      database.close();
    };
    return { file, connect: () => new SqliteRuleSetRepository({ file }), execute };
  },
  async postgres() {
    const connectionString = await postgres.newDatabase();
    const execute = (text) => postgres.query(connectionString, text);
    return {
      connectionString,
      connect: () => new PostgresRuleSetRepository({ connectionString }),
      execute,
    };
  },
};

async function opened(repository) {
  await repository.open(() => {});
  onTestFinished(() => repository.close?.());
  return repository;
}

const change = (name, more = {}) => ({ name, ruleSet: requiring(name), ...more });
const summary = (revisions) =>
  revisions.map(({ name, revision, ruleSet }) => `${revision} ${name}${ruleSet ? '' : ' deleted'}`);

describe.each(Object.keys(STORES))('the %s repository', (kind) => {
  const newRepository = async () => opened((await STORES[kind]()).connect());

  it('numbers revisions across the store, and keeps them all', async () => {
    const repository = await newRepository();
    const [first] = await repository.commit([change('a'), change('b')], 'ops');
    await repository.commit([change('c')]);
    await repository.commit([change('a', { ruleSet: null })]);
    expect(first).toEqual({
      ...change('a'),
      revision: 1,
      author: 'ops',
      at: new Date(first.at).toISOString(),
    });
    expect(summary(await repository.changesSince(0))).toEqual(['2 b', '3 c', '4 a deleted']);
    expect(summary(await repository.changesSince(3))).toEqual(['4 a deleted']);
    expect(await repository.history('a')).toEqual([
      { name: 'a', revision: 4, author: null, at: expect.any(String), ruleSet: null },
      first,
    ]);
    expect([await repository.history('A'), await repository.changesSince(4)]).toEqual([[], []]);
  });

  it('commits all or nothing, however long the list', async () => {
    const repository = await newRepository();
    const many = Array.from({ length: 1200 }, (_, i) => change(`n${i}`, { ifRevision: 0 }));
    await repository.commit([change('a', { ifRevision: 0 })]);
    await expect(repository.commit([...many, change('a', { ifRevision: 0 })])).rejects.toThrow(
      RevisionConflictError,
    );
    expect(summary(await repository.changesSince(0))).toEqual(['1 a']);
    expect(
      (await repository.commit([...many, change('a', { ifRevision: 1 })])).at(-1).revision,
    ).toBe(1202);
  });

  it('gives back any text whole, and keys in their order', async () => {
    const repository = await newRepository();
    const text = `'; drop table x; -- "\\ / \0 😀 %_`;
    const ruleSet = {
      rules: [rule('equals', '$', { value: { zz: text, a: '\ud800' } })],
      name: text,
    };
    await repository.commit([{ name: text, ruleSet }], text);
    const [revision] = await repository.history(text);
    expect([revision.name, revision.author, JSON.stringify(revision.ruleSet)]).toEqual([
      text,
      text,
      JSON.stringify(ruleSet),
    ]);
  });

  it('lets instances start together, and never shows a revision before an earlier one', async () => {
    const store = await STORES[kind]();
    const [reader, ...writers] = await Promise.all([1, 2, 3, 4].map(() => opened(store.connect())));
    const writing = Promise.all(
      writers.flatMap((writer, w) =>
        Array.from({ length: 25 }, (_, i) => writer.commit([change(`${w}-${i}`)])),
      ),
    );
    const seen = [];
    while (seen.at(-1) !== 75) {
      seen.push(...(await reader.changesSince(seen.at(-1) ?? 0)).map(({ revision }) => revision));
      await new Promise(setImmediate);
    }
    await writing;
    expect(seen).toEqual(Array.from({ length: 75 }, (_, i) => i + 1));
  });

  it('lets one of two writers with the same If-Match win', async () => {
    const store = await STORES[kind]();
    const hosts = await Promise.all(
      [1, 2].map(() => startHost({ repository: store.connect(), pollIntervalMs: 20 })),
    );
    await hosts[0].admin('PUT', '/rule-sets/a', requiring('a'));
    for (let revision = 1; revision <= 10; revision++) {
      const writes = hosts.map((host, i) =>
        host.admin('PUT', '/rule-sets/a', requiring('a', `f${revision}_${i}`), {
          'if-match': `"${revision}"`,
        }),
      );
      const statuses = (await Promise.all(writes)).map(({ status }) => status);
      expect(statuses.toSorted()).toEqual([200, 412]);
      for (const host of hosts)
        await eventually(() =>
          host.statusOf({ [`f${revision}_${statuses.indexOf(200)}`]: 1 }),
        ).toBe(200);
    }
  });

  it('ends with one of two lists that are saved at once, and no mixture', async () => {
    const store = await STORES[kind]();
    const hosts = await Promise.all([1, 2].map(() => startHost({ repository: store.connect() })));
    const [a, b] = [requiring('a'), requiring('b')];
    for (let i = 0; i < 10; i++) {
      await hosts[0].admin('PUT', '?prune=true', [a, b]);
      const lists = [
        [requiring('a', 'new'), b],
        [a, requiring('b', 'new'), requiring('c')],
      ];
      await Promise.all(hosts.map((host, n) => host.admin('PUT', '?prune=true', lists[n])));
      expect(lists).toContainEqual((await hosts[0].admin('GET', '')).body);
    }
  });

  it('never accepts, while rule sets are replaced, a body that both versions refuse', async () => {
    const store = await STORES[kind]();
    const hosts = await Promise.all(
      [1, 2].map(() => startHost({ repository: store.connect(), pollIntervalMs: 5 })),
    );
    // The refusal moves from one name to another, so half a change would let the body in.
    const version = (i) => [
      requiring(`n${i % 2}`, `f${i}`, { matchers: [matcher('equals', '$.k', { value: 1 })] }),
    ];
    await hosts[0].admin('PUT', '', version(0));
    await eventually(() => hosts[1].statusOf({ k: 1 })).toBe(403);
    const statuses = new Set();
    const load = { running: true };
    const senders = [...hosts, ...hosts].map(async (host) => {
      while (load.running) statuses.add(await host.statusOf({ k: 1 }));
    });
    for (let i = 1; i <= 40; i++) await hosts[i % 2].admin('PUT', '?prune=true', version(i));
    load.running = false;
    await Promise.all(senders);
    expect([...statuses]).toEqual([403]);
    expect((await hosts[0].admin('GET', '')).body).toEqual(version(40));
  });
});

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

describe('PostgreSQL', () => {
  it('tells other instances at once; when it stops they go on, and when it returns they catch up', async () => {
    const store = await STORES.postgres();
    const pool = new pg.Pool({ connectionString: store.connectionString, max: 1 });
    onTestFinished(() => pool.end());
    const repositories = [store.connect(), new PostgresRuleSetRepository({ pool })];
    const hosts = await Promise.all(
      repositories.map((repository) => startHost({ repository, pollIntervalMs: NEVER })),
    );
    const isStale = async (host) => (await host.admin('GET', '/status')).body.stale;
    await hosts[0].admin('POST', '', requiring('a', 'a'));
    await eventually(() => hosts[1].statusOf({})).toBe(403);

    await postgres.stop();
    try {
      for (const host of hosts) {
        await eventually(() => isStale(host)).toBe(true);
        expect([
          await host.statusOf({}),
          await host.statusOf({ a: 1 }),
          (await host.admin('GET', '')).body.length,
        ]).toEqual([403, 200, 1]);
        expect(await host.admin('POST', '', requiring('b'))).toMatchObject({
          status: 503,
          text: expect.not.stringContaining('127.0.0.1'),
        });
      }
    } finally {
      await postgres.start();
    }

    const other = await opened(store.connect());
    for (const name of ['b', 'c']) {
      await other.commit([{ name, ruleSet: requiring(name, name) }]);
      for (const host of hosts)
        await eventually(
          async () => (await host.send('POST', '/test', {})).body.violations.at(-1).ruleSet,
        ).toBe(name);
    }
    expect(await Promise.all(hosts.map(isStale))).toEqual([false, false]);
    await hosts[1].close();
    expect((await pool.query('select 1 as one')).rows).toEqual([{ one: 1 }]);
  });

  it('that is unreachable stops the boot, and says why', async () => {
    const repository = new PostgresRuleSetRepository({
      connectionString: `postgres://user:hunter2@127.0.0.1:${await freePort()}/db`,
    });
    await expect(startHost({ repository })).rejects.toThrow(
      /^The rule set repository is unavailable: connect ECONNREFUSED 127.0.0.1:\d+$/,
    );
  });
});

it('a repository that hangs once makes the instance stale, and it recovers', async () => {
  let hangs = false;
  class Hanging extends InMemoryRuleSetRepository {
    changesSince(revision) {
      return hangs ? new Promise(() => {}) : super.changesSince(revision);
    }
  }
  const repository = new Hanging();
  const host = await startHost({ repository, pollIntervalMs: NEVER });
  hangs = true;
  expect((await host.admin('POST', '', requiring('a'))).status).toBe(503);
  hangs = false;
  expect(host.logs.join()).toContain('no answer within');
  await repository.commit([change('a')]);
  await eventually(() => host.statusOf({})).toBe(403);
});

describe('a stored rule set that this instance cannot load', () => {
  it('is listed as broken, follows onError, and can be replaced or deleted', async () => {
    @JsonRule({ id: 'new-rule' })
    class NewRule {
      apply() {}
    }
    const store = await STORES.sqlite();
    const needing = (name, more = {}) => ({
      name,
      matchers: [matcher('equals', '$.for', { value: name })],
      rules: [{ id: 'all-of-rule', rules: [{ id: 'new-rule' }, rule('absent', '$.bad')] }],
      ...more,
    });
    const newer = await startHost({ repository: store.connect() }, { providers: [NewRule] });
    await newer.admin('POST', '', [needing('lenient', { onError: 'allow' }), needing('strict')]);

    const host = await startHost({ repository: store.connect() });
    expect((await host.admin('GET', '/status')).body.broken).toMatchObject([
      { name: 'lenient' },
      { name: 'strict', issues: [{ pointer: '/rules/0/rules/0/id' }] },
    ]);
    const bodies = [
      {},
      { for: 'strict' },
      { for: 'strict', bad: 1 },
      { for: 'lenient' },
      { for: 'lenient', bad: 1 },
    ];
    expect(await Promise.all(bodies.map(host.statusOf))).toEqual([200, 503, 403, 200, 403]);
    expect(
      (await host.admin('PUT', '/rule-sets/strict', needing('strict', { rules: [] }))).status,
    ).toBe(200);
    expect((await host.admin('DELETE', '/rule-sets/lenient')).status).toBe(204);
    expect([
      (await host.admin('GET', '/status')).body.broken,
      await host.statusOf({ for: 'strict' }),
    ]).toEqual([[], 200]);
  });

  it.each([
    `'{"name":"a","rul'`,
    `'{"name":"a","rules":[],"fromTheFuture":1}'`,
    `'{"name":"a","rules":5,"matchers":5}'`,
  ])('lets nothing through if it is %s', async (text) => {
    const store = await STORES.sqlite();
    await (await opened(store.connect())).commit([change('a')]);
    store.execute(`update json_validation_revisions set rule_set = ${text}`);
    const host = await startHost({ repository: store.connect() });
    expect([
      await host.statusOf({ ok: 1 }),
      (await host.admin('DELETE', '/rule-sets/a')).status,
      await host.statusOf({}),
    ]).toEqual([503, 204, 200]);
  });
});
