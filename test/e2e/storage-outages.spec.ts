import { InMemoryRuleSetRepository } from 'nestjs-json-validation';
import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';
import pg from 'pg';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startHost } from '../support/host.js';
import { freePort } from '../support/postgres.mjs';
import { requiring } from '../support/rules.js';
import {
  change,
  eventually,
  NEVER,
  opened,
  postgres,
  STORES,
  usePostgres,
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
