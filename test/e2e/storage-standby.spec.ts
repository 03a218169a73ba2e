import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';
import pg from 'pg';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startHost } from '../support/host.js';
import { startPostgres } from '../support/postgres.mjs';
import { requiring } from '../support/rules.js';
import {
  change,
  errorsOf,
  eventually,
  NEVER,
  opened,
  postgres,
  STORES,
  usePostgres,
  withTimeouts,
} from '../support/stores.js';

usePostgres();

it('on a read replica, backs off from LISTEN, says so once, and listens after a promotion', async () => {
  const store = await STORES.postgres();
  const primary = store.connect();
  await primary.open();
  await primary.close();
  const standby = await startPostgres({ standbyOf: postgres });
  onTestFinished(() => standby.remove());
  const url = new URL(store.connectionString);
  url.port = standby.port;
  const connect = () => new PostgresRuleSetRepository({ connectionString: url.href });

  withTimeouts({ firstRetry: 11, longestRetry: 99 });
  const timers = vi.spyOn(globalThis, 'setTimeout');
  onTestFinished(() => timers.mockRestore());
  const host = await startHost({ repository: connect(), pollIntervalMs: NEVER });
  const waits = () => timers.mock.calls.map(([, ms]) => ms).filter((ms) => ms % 11 === 0 && ms > 0);
  await eventually(() => waits().slice(0, 6)).toEqual([11, 22, 44, 88, 99, 99]);
  expect(errorsOf(host)).toEqual([expect.stringMatching(/LISTEN fails.*read replica/)]);

  await (await opened(store.connect())).commit([change('a')]);
  await eventually(async () => (await host.admin('GET', '')).body).toEqual([requiring('a')]);

  await standby.query(url.href, 'select pg_promote()');
  const promoted = await opened(connect());
  await promoted.commit([{ name: 'a', ruleSet: null }]);
  await eventually(() => host.statusOf({})).toBe(200);
});

it('a pool that has only `connect` is polled, with a word in the log', async () => {
  const store = await STORES.postgres();
  const pool = new pg.Pool({ connectionString: store.connectionString });
  onTestFinished(() => pool.end());
  const repository = new PostgresRuleSetRepository({ pool: { connect: () => pool.connect() } });
  const host = await startHost({ repository, pollIntervalMs: 20 });
  await (await opened(store.connect())).commit([change('a')]);
  await eventually(() => host.statusOf({})).toBe(403);
  expect(errorsOf(host)).toEqual([expect.stringContaining('`pool` has no `options`')]);
});
