import assert from 'node:assert/strict';
import { startPostgres } from '../support/postgres.mjs';
import { startHost } from './http.mjs';
import { elapsed, median, percentile, round, target } from './measure.mjs';
import { millionEntries, oneMoreEntry } from './stored-lists.mjs';

const versioned = (version) => ({
  name: 'version',
  matchers: [{ id: 'field-exists-matcher', jsonPath: '$.version' }],
  rules: [{ id: 'field-not-equals-rule', jsonPath: '$.version', value: version }],
});
const save = (host, version) =>
  host.send('PUT', '/jsonvalidation/rule-sets/version', versioned(version));

/** Propagation and the cost of a write, on PostgreSQL. */
export async function storage({ workloads }) {
  const postgres = await startPostgres();
  const hosts = [];
  const start = async (connectionString) =>
    hosts[hosts.push(await startHost({ connectionString })) - 1];
  try {
    const shared = await postgres.newDatabase();
    const three = [await start(shared), await start(shared), await start(shared)];
    const untilEnforced = (write, body) => {
      const enforced = async (host) => {
        for (let tries = 0; (await host.send('POST', '/checked', body)) !== 403; tries++)
          assert.ok(tries < 10_000, 'The change never came');
      };
      return elapsed(() => write().then(() => Promise.all(three.map(enforced))));
    };
    const delays = [];
    for (let version = 0; version < 300; version++)
      delays.push(await untilEnforced(() => save(three[version % 3], version), { version }));
    console.log(
      `From sending a change until three instances refuse: median ${round(median(delays))} ms`,
    );
    target('the same at the 99th percentile, ms', percentile(delays, 0.99), 'at most', 100);

    await oneMoreEntry(three, untilEnforced, save);
    await millionEntries(postgres);

    const sizes = [];
    for (const count of [100, 10_000]) {
      const host = await start(await postgres.newDatabase());
      assert.equal(
        await host.send('PUT', '/jsonvalidation', workloads.tenants(1, { count }).ruleSets),
        204,
      );
      sizes.push({ host, times: [] });
    }
    for (let version = 0; version < 300; version++) {
      for (const { host, times } of sizes)
        times.push(await elapsed(async () => assert.ok((await save(host, version)) < 300)));
    }
    const [few, many] = sizes.map(({ times }) => median(times));
    console.log(`A write takes ${round(few)} ms with 100 stored rule sets`);
    target('a write with 10,000 / with 100', many / few, 'at most', 2);
  } finally {
    for (const host of hosts) host.stop();
    await postgres.remove();
  }
}
