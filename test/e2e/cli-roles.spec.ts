import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith, ROOT } from '../support/files.js';
import { run } from '../support/processes.js';
import { requiring } from '../support/rules.js';
import { blocking } from '../support/stored-lists.js';
import { teamHost } from '../support/team.js';

const BIN = join(ROOT, 'dist/libs/json-validation/cli/main.js');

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
