import { createServer } from 'node:http';
import { once } from 'node:events';
import { join } from 'node:path';
import { JsonRule, RuleValidationException } from 'nestjs-json-validation';
import { describe, expect, it, onTestFinished } from 'vitest';
import { folderWith, ROOT, writeFiles } from '../support/files.js';
import { startHost } from '../support/host.js';
import { run } from '../support/processes.js';
import { requiring } from '../support/rules.js';

const BIN = join(ROOT, 'dist/libs/json-validation/cli/main.js');
const MAIL = 'Mail / 100%';
const notIn = (list, more?) => ({
  name: `Not in ${list}`,
  rules: [{ id: 'field-not-in-rule', jsonPath: '$.email', list }],
  ...more,
});
const FILES = {
  'rules/a.json': [
    notIn(MAIL, { tests: [{ payload: { email: 'a@spam.example' }, expect: 'fail' }] }),
    notIn('Banned'),
  ],
  'rules/lists.yaml': `- { name: ${MAIL}, type: domain, file: mail.txt }\n- { name: Banned, type: text }`,
  'rules/mail.txt': 'spam.example\ntrial.example\n',
};

function cliWith(files) {
  const cwd = folderWith(files);
  const cli = (command) => run(process.execPath, [BIN, ...command.split(' ')], { cwd });
  return { cli, write: (more) => writeFiles(cwd, more) };
}

it('test, lint, check and diff read lists', async () => {
  const { cli } = cliWith({
    ...FILES,
    'old/all.json': [{ name: MAIL, type: 'domain', entries: ['spam.example'] }, notIn(MAIL)],
    'a.json': { email: 'a@trial.example' },
    'b.json': { name: 'a payload', type: 'text' },
  });
  const [test, lint, check, diff] = await Promise.all(
    [
      'test rules',
      'lint rules',
      'check --rules rules/a.json rules/lists.yaml rules/mail.txt b.json a.json',
      'diff --from old --to rules a.json',
    ].map(cli),
  );
  expect([test.code, lint.code, check.code, diff.code]).toEqual([0, 0, 1, 1]);
  expect(test.stdout).toContain(`list ${MAIL} (domain, 2 entries)`);
  expect(check.stdout).toContain('2 payloads checked against 2 rule sets: 1 valid, 1 invalid');
  expect(check.stderr).toContain('rules/lists.yaml:2:3: the list `Banned` is empty here');
  expect(diff.stdout).toContain('1 newly fail');
});

describe('push', () => {
  @JsonRule({ id: 'never-rule' })
  class Never {
    apply() {
      throw new RuleValidationException('Never');
    }
  }
  async function setUp(files, options?) {
    const host = await startHost(options, { providers: [Never] });
    const { cli, write } = cliWith(files);
    const get = async (path) => (await host.admin('GET', path)).body;
    return {
      host,
      write,
      get,
      push: (args = 'rules') => cli(`push ${args} --url ${host.url}`),
      sizes: async () => (await get('/lists')).map(({ size }) => size),
    };
  }

  it('saves lists before the rule sets that use them, and then only what changes', async () => {
    const { host, push, write, sizes, get } = await setUp(FILES);
    const added = `+ list ${MAIL} (2 entries)\n+ list Banned (declared)\n+ Not in`;
    expect([(await push('rules --dry-run')).stdout, await sizes()]).toEqual([
      expect.stringContaining(added),
      [],
    ]);
    expect([(await push()).stdout, await sizes()]).toEqual([
      expect.stringContaining(added),
      [0, 2],
    ]);
    expect(await host.statusOf({ email: 'a@trial.example' })).toBe(403);
    expect((await push()).stdout).toContain('2 unchanged; 0 of 2 lists added or changed');

    write({ 'rules/mail.txt': 'SPAM.example\na.example\nb.example\n' });
    expect((await push('rules --dry-run')).stdout).toContain(
      `~ list ${MAIL} (3 entries, 2 added, 1 changed, 1 removed)`,
    );
    expect(JSON.parse((await push('rules --format json')).stdout).lists).toEqual([
      { name: MAIL, change: 'changed', entries: { added: 2, changed: 1, removed: 1 } },
      { name: 'Banned', change: 'unchanged', entries: { added: 0, changed: 0, removed: 0 } },
    ]);
    expect(await host.statusOf({ email: 'a@trial.example' })).toBe(200);
    expect(await get(`/lists/${encodeURIComponent(MAIL)}/revisions`)).toHaveLength(2);
  });

  it("never loses a declared list's entries", async () => {
    const { host, push, write, get } = await setUp({ ...FILES, 'other.json': requiring('other') });
    await push();
    await host.admin('PATCH', '/lists/Banned', { add: ['eve@example.com'] });
    const declare = (fields) =>
      write({ 'rules/lists.yaml': FILES['rules/lists.yaml'].replace('type: text', fields) });

    declare('type: text, description: By support');
    expect((await push('rules --prune')).stdout).toContain('~ list Banned (declared)');
    declare('type: exact-text');
    expect(await push('rules --prune')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('lists.yaml:2:3: the list `Banned` has the type `text`'),
    });
    expect((await push('other.json --prune')).stdout).toContain('Banned is only on the server');
    expect(await get('/lists/Banned')).toEqual({
      name: 'Banned',
      type: 'text',
      description: 'By support',
      entries: ['eve@example.com'],
    });
    expect([(await push('rules/lists.yaml --prune')).code, await get('')]).toEqual([
      2,
      [requiring('other')],
    ]);
  });

  it('leaves the tests of a rule set whose list is only on the server to the server', async () => {
    const tested = (email) => notIn('Stored', { tests: [{ payload: { email }, expect: 'fail' }] });
    const { host, push } = await setUp({
      'right.json': tested('eve'),
      'wrong.json': tested('ada'),
      'typo.json': notIn('Storde'),
    });
    await host.admin('PUT', '/lists/Stored', { name: 'Stored', type: 'text', entries: ['eve'] });
    expect((await push('typo.json')).stderr).toContain('did you mean `Stored`?');
    expect((await push('wrong.json --dry-run')).stderr).toContain("need the server's lists");
    expect([(await push('wrong.json')).code, (await push('right.json')).code]).toEqual([1, 0]);
    expect(await host.statusOf({ email: 'Eve' })).toBe(403);
  });

  it('saves no list if a refusal can be foreseen, and otherwise says what it saved', async () => {
    const custom = (rule) => ({
      name: 'c',
      rules: [rule],
      tests: [{ payload: 1, expect: 'pass' }],
    });
    const { push, sizes } = await setUp(
      {
        ...FILES,
        'fixed.json': { name: 'Fixed', type: 'text', entries: ['b'] },
        'faulty.json': custom({ id: 'never-rule', message: 5 }),
        'failing.json': custom({ id: 'never-rule' }),
      },
      { lists: [{ name: 'Fixed', type: 'text', entries: ['a'] }] },
    );
    expect((await push('rules fixed.json')).stderr).toContain('`Fixed` is fixed on the server');
    expect([(await push('rules faulty.json')).code, await sizes()]).toEqual([2, [1]]);
    expect(await push('rules failing.json')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('2 lists had been saved'),
    });
  });

  it('works with a server that has no lists, as long as the files have none', async () => {
    const writes = [];
    const server = createServer(({ method, url }, response) => {
      if (method !== 'GET') writes.push(`${method} ${url}`);
      response.writeHead(url.includes('/lists') ? 404 : 200).end('[]');
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const { cli } = cliWith({ ...FILES, 'plain.json': requiring('a') });
    const push = (path) => cli(`push ${path} --url http://127.0.0.1:${server.address().port}`);
    expect((await push('rules')).stderr).toContain('has no lists; upgrade');
    expect([(await push('plain.json')).code, writes]).toEqual([0, ['PUT /jsonvalidation']]);
  });
});
