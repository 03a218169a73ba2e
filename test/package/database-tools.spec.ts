// Runs the backup and restore commands of the docs, and PgBouncer, beside running applications.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';
import { expect, it, onTestFinished } from 'vitest';
import { folderWith, ROOT } from '../support/files.js';
import { startHost } from '../support/host.js';
import { freePort } from '../support/postgres.mjs';
import { mustRun } from '../support/processes.js';
import { requiring } from '../support/rules.js';
import { blocking, listHost, users } from '../support/stored-lists.js';
import { errorsOf, eventually, postgres, STORES, usePostgres } from '../support/stores.js';

// pg_dump refuses a server that is newer than itself, so this one is the system's.
usePostgres({ systemBin: execFileSync('pg_config', ['--bindir'], { encoding: 'utf8' }).trim() });

const PAGE = readFileSync(join(ROOT, 'docs/operations.md'), 'utf8');
const documented = (start, options) =>
  mustRun('sh', ['-c', PAGE.split('\n').find((line) => start.test(line)) ?? 'false'], options);
const namesOn = async (host) => (await host.admin('GET', '')).body.map(({ name }) => name);

/** Gives the statuses that two bodies got, which every version of the rules refuses, during `work`. */
async function statusesDuring(host, work) {
  const statuses = new Set();
  const load = { running: true };
  const sender = (async () => {
    while (load.running)
      for (const body of [{ user: 'other' }, { ok: 1, user: 'user-7' }])
        statuses.add(await host.statusOf(body));
  })();
  await work().finally(() => (load.running = false));
  await sender;
  return [...statuses];
}

async function restoresWhileRunning(repository, backUp, restore) {
  const host = await listHost(repository, { pollIntervalMs: 2 });
  await host.put('l', users(5000));
  await host.admin('POST', '', [requiring('saved'), blocking('l')]);
  await backUp();
  const statuses = await statusesDuring(host, async () => {
    // Each round uses the revision numbers of the one before.
    for (let i = 0; i < 5; i++) {
      await host.patch('l', { add: [`round ${i}`], remove: [`user-${i}`] });
      const later = [requiring('later'), blocking('l')];
      expect((await host.admin('PUT', '?prune=true', later)).status).toBe(200);
      await restore();
      await eventually(() => namesOn(host)).toEqual(['not in l', 'saved']);
      expect(await host.entries('l')).toEqual(users(5000).sort());
    }
  });
  expect(statuses).toEqual([403]);
  expect(host.logs.join()).not.toContain('not in force here');
  return host;
}

it.each([undefined, 'rules'])('pg_restore never leaves a gap, with schema %s', async (schema) => {
  const connectionString = await postgres.newDatabase();
  const options = { cwd: folderWith(), env: { DATABASE_URL: connectionString } };
  const host = await restoresWhileRunning(
    new PostgresRuleSetRepository({ connectionString, schema }),
    () => documented(schema ? /^pg_dump .*rules\.json/ : /^pg_dump .*'json/, options),
    () => documented(/^pg_restore /, options),
  );
  expect(host.logs.join()).not.toContain('unavailable');
});

it('nor does a plain dump that psql restores statement by statement', async () => {
  const { connect, connectionString } = await STORES.postgres();
  let input;
  await restoresWhileRunning(
    connect(),
    async () =>
      (input = await mustRun('pg_dump', ['--clean', '-t', 'json_validation_*', connectionString])),
    () => mustRun('psql', ['-v', 'ON_ERROR_STOP=1', connectionString], { input }),
  );
});

it("nor does sqlite3's restore", async () => {
  const { connect, file } = await STORES.sqlite();
  await restoresWhileRunning(
    connect(),
    () => documented(/^sqlite3 .*\.backup/, { cwd: dirname(file) }),
    () => documented(/^sqlite3 .*\.restore/, { cwd: dirname(file) }),
  );
});

it('instances follow each other through PgBouncer in transaction mode', async () => {
  const url = new URL(await postgres.newDatabase());
  const port = await freePort();
  const folder = folderWith({
    'pgbouncer.ini': `[databases]
* = host=127.0.0.1 port=${url.port} user=postgres
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 2
`,
  });
  chmodSync(folder, 0o755);
  // It refuses to run as root.
  const user = process.getuid() === 0 ? ['-u', 'nobody'] : [];
  const bouncer = spawn('pgbouncer', [...user, join(folder, 'pgbouncer.ini')]);
  let output = '';
  bouncer.stderr.on('data', (text) => (output += text));
  await once(bouncer, 'spawn');
  onTestFinished(() => void bouncer.kill('SIGKILL'));
  await eventually(() => output).toContain('process up');

  url.port = String(port);
  const options = { connectionString: url.href, schema: 'rules', listen: false };
  const hosts = await Promise.all(
    [1, 2, 3].map(() =>
      startHost({ repository: new PostgresRuleSetRepository(options), pollIntervalMs: 20 }),
    ),
  );
  for (const [i, writer] of hosts.entries()) {
    await writer.admin('PUT', '/rule-sets/a', requiring('a', `f${i}`));
    for (const host of hosts) {
      await eventually(async () => [
        await host.statusOf({ [`f${i}`]: 1 }),
        await host.statusOf({}),
      ]).toEqual([200, 403]);
    }
  }
  expect(hosts.flatMap(errorsOf)).toEqual([]);
});
