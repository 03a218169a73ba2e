import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith, ROOT } from '../support/files.js';
import { run } from '../support/processes.js';
import { requiring } from '../support/rules.js';
import { blocking } from '../support/stored-lists.js';
import { teamHost } from '../support/team.js';

const BIN = join(ROOT, 'dist/libs/json-validation/cli/main.js');
const LIST = { name: 'used', type: 'exact-text' };

it('push says what a role may do before it saves anything', async () => {
  const host = await teamHost();
  await host.put('used', ['a']);
  await host.admin('POST', '', blocking('used', { name: 'live' }));
  const list = (name, entries) => ({ name, type: 'exact-text', entries });
  const allowed = [
    list('new', ['a']),
    list('used', ['a']),
    blocking('used', { name: 'live' }),
    blocking('new', { mode: 'audit' }),
  ];
  const push = (role, documents, ...flags) =>
    run(process.execPath, [BIN, 'push', 'all.json', '--url', host.url, ...flags], {
      cwd: folderWith({ 'all.json': documents }),
      env: { JSON_VALIDATION_TOKEN: `${role}-token` },
    });
  const before = await host.revision();
  const [viewer, dry, enforcing, pruning] = await Promise.all([
    push('viewer', allowed),
    push('viewer', allowed, '--dry-run'),
    push('author', [list('new', []), list('used', []), requiring('strict')]),
    push('author', [requiring('a', 'ok', { mode: 'off' })], '--prune'),
  ]);

  expect(viewer.stderr).toContain("nothing was pushed: the token is a viewer's");
  expect(dry.stderr).toContain('a real push would be refused');
  expect(enforcing.stderr).toContain('only an admin may write `strict`, `used`. An author may');
  expect(pruning.stderr).toContain('only an admin may write `live`');
  expect([viewer.code, dry.code, enforcing.code, pruning.code]).toEqual([2, 0, 2, 2]);
  expect(await host.revision()).toBe(before);

  expect((await push('author', allowed)).code).toBe(0);
  expect((await host.viewer('GET', '/changes?limit=2')).body).toMatchObject([
    { author: 'arno', name: 'not in new' },
    { author: 'arno', name: 'new' },
  ]);
});

it('push does not rely on a connection that the server may have closed as idle', async () => {
  // On a busy machine, neither side hears of that before the next request is on its way.
  const used = new WeakSet();
  const dropReused = ({ socket }, _, next) =>
    used.has(socket) ? socket.destroy() : (used.add(socket), next());
  const host = await teamHost(undefined, {}, { setUp: (app) => app.use(dropReused) });
  await host.put('used', ['a']);
  const pushed = await run(process.execPath, [BIN, 'push', 'a.json', '--url', host.url], {
    cwd: folderWith({ 'a.json': [{ ...LIST, entries: ['b'] }, requiring('a')] }),
    env: { JSON_VALIDATION_TOKEN: 'admin-token' },
  });
  expect(pushed).toMatchObject({ code: 0, stderr: '' });
});

it('push saves nothing if it cannot learn the role', async () => {
  const failing = (_, response) => response.status(502).json({ message: 'Bad gateway' });
  const host = await teamHost(
    undefined,
    {},
    { setUp: (app) => app.use('/jsonvalidation/me', failing) },
  );
  const pushed = await run(process.execPath, [BIN, 'push', 'a.json', '--url', host.url], {
    cwd: folderWith({ 'a.json': [{ ...LIST, entries: ['b'] }, requiring('strict')] }),
    env: { JSON_VALIDATION_TOKEN: 'author-token' },
  });
  expect(await host.revision()).toBe(0);
  expect(pushed).toMatchObject({ code: 2, stderr: expect.stringContaining('answered 502') });
});
