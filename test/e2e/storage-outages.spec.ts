import Database from 'libsql';
import { InMemoryRuleSetRepository } from 'nestjs-json-validation';
import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';
import pg from 'pg';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { startHost } from '../support/host.js';
import { freePort } from '../support/postgres.mjs';
import { startProxy } from '../support/proxy.js';
import { requiring } from '../support/rules.js';
import {
  change,
  errorsOf,
  eventually,
  NEVER,
  opened,
  postgres,
  STORES,
  plain,
  statusOf,
  usePostgres,
  withTimeouts,
} from '../support/stores.js';

usePostgres();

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

describe('a write that got 503', () => {
  const saved = async (repository) =>
    (await repository.history('a')).map(({ ruleSet }) => ruleSet.rules[0].jsonPath);

  it.each([
    ['before it has the lock', /pg_advisory_xact_lock/],
    ['in the middle', /insert into/],
    ['at its COMMIT', /insert into[^]*commit/],
  ])('never lands, if its connection stalled %s', async (_where, when) => {
    const store = await STORES.postgres();
    const proxy = await startProxy(store.connectionString);
    const repository = new PostgresRuleSetRepository({ connectionString: proxy.connectionString });
    const host = await startHost({ repository, pollIntervalMs: NEVER });
    await host.admin('PUT', '/rule-sets/a', requiring('a', 'old'));
    withTimeouts({ call: 1000, commit: 300 });
    const stalled = proxy.stallAt(when);
    expect((await host.admin('PUT', '/rule-sets/a', requiring('a', 'bad'))).status).toBe(503);
    withTimeouts({ call: 10_000, commit: 2000 });
    (await stalled).resume();
    await eventually(async () => {
      const { rows } = await store.execute(`select 1 from pg_stat_activity
        where datname = current_database() and xact_start is not null and pid <> pg_backend_pid()`);
      return rows;
    }).toEqual([]);

    const good = await host.admin('PUT', '/rule-sets/a', requiring('a', 'good'), {
      'if-match': '"1"',
    });
    expect([good.status, await saved(repository)]).toEqual([200, ['$.good', '$.old']]);
  });

  it('never lands, if it waited for a locked SQLite file', async () => {
    const store = await STORES.sqlite();
    const repository = store.connect();
    const host = await startHost({ repository, pollIntervalMs: NEVER });
    const commit = vi.spyOn(repository, 'commit');
    const other = new Database(store.file);
    other.exec('begin immediate');
    withTimeouts({ call: 300, commit: 100 });
    expect((await host.admin('PUT', '/rule-sets/a', requiring('a', 'bad'))).status).toBe(503);
    other.exec('rollback');
    other.close();
    await expect(commit.mock.results[0].value).rejects.toThrow('was not saved');
    expect(await saved(repository)).toEqual([]);
  });

  it("never lands over a later one in a host's own repository", async () => {
    const inner = new InMemoryRuleSetRepository();
    const repository = plain(inner);
    const host = await startHost({ repository });
    let late;
    vi.spyOn(repository, 'commit').mockImplementationOnce((changes) => {
      late = () => inner.commit(changes);
      return new Promise(() => {});
    });
    withTimeouts({ call: 500, commit: 100 });
    expect((await host.admin('PUT', '/rule-sets/a', requiring('a', 'bad'))).status).toBe(503);
    expect((await host.admin('PUT', '/rule-sets/a', requiring('a', 'good'))).status).toBe(201);
    await expect(late()).rejects.toThrow('has changed');
    expect(await saved(inner)).toEqual(['$.good']);
  });
});

describe('a connection that is dropped in silence', () => {
  const listening = (proxy) => proxy.links.filter(({ sent }) => sent.includes('listen '));
  async function behindProxy(options = {}, pollIntervalMs = NEVER) {
    const store = await STORES.postgres();
    const proxy = await startProxy(store.connectionString);
    const { connectionString } = proxy;
    const repository = new PostgresRuleSetRepository({ connectionString, ...options });
    return { store, proxy, host: await startHost({ repository, pollIntervalMs }) };
  }

  it('is replaced, if it was listening', async () => {
    withTimeouts({ heartbeat: 200 });
    const { store, proxy, host } = await behindProxy();
    for (const link of listening(proxy)) link.stall();
    const dropped = listening(proxy).length;
    await eventually(() => listening(proxy).length).toBeGreaterThan(dropped);
    await (await opened(store.connect())).commit([change('a')]);
    await eventually(() => host.statusOf({})).toBe(403);
    expect((await statusOf(host)).stale).toBe(false);
  });

  it('does not hold up the shutdown, even in the middle of a poll', async () => {
    const { proxy, host } = await behindProxy({}, 20);
    await proxy.stallAt(/begin/);
    for (const link of proxy.links) link.stall();
    // Waiting for any of the long timeouts would outlast the test.
    withTimeouts({ close: 50, call: 600_000 });
    await host.close();
    await eventually(() => proxy.links.every(({ sockets }) => sockets[0].readableEnded)).toBe(true);
    expect(errorsOf(host)).toEqual([]);
  });

  it('is never one for LISTEN with `listen: false`, which polls', async () => {
    const { store, proxy, host } = await behindProxy({ listen: false }, 20);
    await (await opened(store.connect())).commit([change('a')]);
    await eventually(() => host.statusOf({})).toBe(403);
    expect(listening(proxy)).toEqual([]);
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
  withTimeouts({ call: 500, commit: 100 });
  hangs = true;
  expect((await host.admin('POST', '', requiring('a'))).status).toBe(503);
  hangs = false;
  expect(host.logs.join()).toContain('no answer within');
  await repository.commit([change('a')]);
  await eventually(() => host.statusOf({})).toBe(403);
});
