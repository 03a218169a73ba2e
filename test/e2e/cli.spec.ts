import { join } from 'node:path';
import { JsonRule, RuleValidationException } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { folderWith, ROOT } from '../support/files.js';
import { startHost } from '../support/host.js';
import { run } from '../support/processes.js';
import { BAD, EXAMPLE, GOOD, REFUSAL, requiring, rule } from '../support/rules.js';

const BIN = join(ROOT, 'dist/libs/json-validation/cli/main.js');
const lines = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
const records = ({ stdout }) =>
  stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

function cliWith(files, nodeOptions = []) {
  const cwd = folderWith({ 'rules/example.json': EXAMPLE, ...files });
  return (command, options = {}) =>
    run(process.execPath, [...nodeOptions, BIN, ...command.split(' ')], { cwd, ...options });
}

describe('check', () => {
  it('prints a line for each payload to scripts, and a summary to people', async () => {
    const cli = cliWith({ 'a.jsonl': lines(GOOD, BAD), 'b.json': GOOD });
    const result = await cli('check --rules rules a.jsonl b.json --format json');
    expect([result.code, records(result)]).toEqual([
      1,
      [
        { file: 'a.jsonl', index: 0, valid: true, violations: [] },
        { file: 'a.jsonl', index: 1, valid: false, violations: REFUSAL.violations },
        { file: 'b.json', index: 0, valid: true, violations: [] },
      ],
    ]);
    expect((await cli('check --rules rules a.jsonl')).stdout).toBe(
      `a.jsonl:2: invalid\n  [Example RuleSet] ${REFUSAL.message}\n2 payloads checked against 1 rule set: 1 valid, 1 invalid\n`,
    );
    expect(await cli('check --rules rules --explain b.json')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('✓ field-equals-matcher $.id = 2'),
    });
  });

  it('tells several rule paths from the payloads', async () => {
    const cli = cliWith({ 'more.json': requiring('more'), 'a.json': GOOD });
    for (const args of [
      '--rules rules more.json a.json',
      '--rules rules --rules more.json a.json',
      'a.json --rules rules more.json',
    ]) {
      expect((await cli(`check ${args}`)).stdout).toContain(
        '1 payload checked against 2 rule sets: 0 valid',
      );
    }
  });

  it('never takes a rule file for a payload', async () => {
    const cli = cliWith({
      'a.json': GOOD,
      'r.schema.json': { $schema: 'http://json-schema.org/', definitions: {} },
      'none.json': { name: 'n', rules: [] },
      'z.json': requiring('z'),
      'typo.json': { name: 't', rule: [rule('exists', '$')] },
      'empty.json': {},
    });
    const codes = ['r.schema.json none.json z.json', 'typo.json', 'empty.json z.json'].map(
      async (more) => (await cli(`check --rules rules ${more} a.json`)).code,
    );
    expect(await Promise.all(codes)).toEqual([1, 2, 2]);
  });

  it.each([
    [`pe":"a"}\n${lines(BAD)}`, 1],
    ['<html>502 Bad Gateway</html>', 0],
  ])('does not read %j as one YAML string', async (input, checked) => {
    const result = await cliWith({})('check --format json --rules rules -', { input });
    expect([result.code, records(result).length]).toEqual([2, checked]);
  });

  it('gives the same verdicts for files as people save them', async () => {
    const text = lines(GOOD, { ...BAD, name: 'Zoë 😀' }).repeat(700);
    const files = {
      'clean.jsonl': text,
      'bom.NDJSON': `\ufeff${text.replaceAll('\n', '\r\n\r\n').trimEnd()}`,
      'cr.jsonl': text.replaceAll('\n', '\r'),
      'le.jsonl': Buffer.from(`\ufeff${text}`, 'utf16le'),
      'be.log': Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
      'documents.YML': `---\n${text.trimEnd().replaceAll('\n', '\n---\n')}`,
    };
    const rules = Buffer.from(
      `\ufeff// A comment\r\n${JSON.stringify(EXAMPLE).replace(/}$/, ',}')}`,
      'utf16le',
    );
    const found = records(
      await cliWith({ ...files, 'saved/A.JSON': rules })(
        `check --format json --rules saved ${Object.keys(files).join(' ')} -`,
        { input: text },
      ),
    );
    const verdicts = (name) =>
      found
        .filter(({ file }) => file === name)
        .map(({ index, violations }) => [index, violations[0]?.message]);
    expect(verdicts('clean.jsonl').at(-1)).toEqual([1399, expect.stringContaining('Zoë 😀')]);
    for (const name of [...Object.keys(files), '-'])
      expect(verdicts(name)).toEqual(verdicts('clean.jsonl'));
  });

  it.each([JSON.stringify(BAD, null, 2), 'id: 2\ntype: example\nname: Foobar\nauthor: NO\n'])(
    'reads one document from standard input (%#)',
    async (input) => {
      expect(
        records(await cliWith({})('check --format json --rules rules -', { input })),
      ).toMatchObject([{ violations: REFUSAL.violations }]);
    },
  );

  it('reports broken lines by number, and checks the rest', async () => {
    const input = Buffer.concat([
      Buffer.from(`{"cut\n${lines(GOOD, BAD)}\n{"a":1,"a":2}\n`),
      Buffer.from('"é"\n', 'latin1'),
      Buffer.from(lines(GOOD)),
    ]);
    const result = await cliWith({})('check --format json --rules rules -', { input });
    expect([result.code, records(result).map(({ index }) => index)]).toEqual([2, [1, 2, 5]]);
    expect(result.stderr).toMatch(
      /^-:1:\d+: invalid JSON.*\n-:5:8: duplicate key `a`\n-:6:2: bytes that are not UTF-8/,
    );
  });

  it('takes scopes and a context, and warns of rule sets left out', async () => {
    const cli = cliWith({
      'own.json': {
        name: 'own',
        scopes: ['orders'],
        rules: [rule('equals', '$', { valuePath: '$context.id' })],
      },
      'c.yaml': 'id: 7',
      '7.json': '7',
    });
    expect((await cli('check --rules own.json 7.json')).stderr).toContain(
      '1 scoped rule set in own.json left out',
    );
    expect((await cli('check --rules own.json --scopes a,orders 7.json')).code).toBe(1);
    expect(
      await cli('check --rules own.json --scopes orders --context c.yaml 7.json'),
    ).toMatchObject({ code: 0, stderr: '' });
  });

  it.each(['text', 'json'])('escapes control characters in %s', async (format) => {
    const { stdout } = await cliWith({ 'a.json': { ...BAD, name: '\u001b[2J\u009b\u202e' } })(
      `check --rules rules a.json --explain --format ${format}`,
    );
    expect(stdout).toContain('\\u001b[2J\\u009b\\u202e');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  });

  it('ends quietly when its reader goes', async () => {
    const cwd = folderWith({ 'r.json': EXAMPLE, 'a.jsonl': lines(GOOD).repeat(50_000) });
    const result = await run(
      'sh',
      [
        '-c',
        '"$0" "$1" check --format json --rules r.json a.jsonl | head -n 1',
        process.execPath,
        BIN,
      ],
      { cwd },
    );
    expect([records(result).length, result.stderr]).toEqual([1, '']);
  });

  it('gives the same verdicts where code generation is forbidden', async () => {
    const files = {
      'a.jsonl': lines(GOOD, BAD, {}, null),
      'rules/more.json': [3, 4, 5].map((id) => ({ ...EXAMPLE, name: `n${id}` })),
    };
    const [plain, forbidden] = await Promise.all(
      [[], ['--disallow-code-generation-from-strings']].map((flags) =>
        cliWith(files, flags)('check --format json --rules rules a.jsonl'),
      ),
    );
    expect(records(plain).map(({ violations }) => violations.length)).toEqual([0, 4, 0, 0]);
    expect(forbidden).toEqual(plain);
  });
});

it.each([
  ['check --rules empty a.json', 'empty: holds no rule sets'],
  ['check --rules rules missing.json', 'missing.json: no such file'],
  ['check --rules rules blank.json', 'blank.json:1:1: holds no payloads'],
  ['check --rules rules', 'no payload files'],
  ['check a.json', '--rules'],
  [
    'test faulty.yaml',
    'faulty.yaml:6:5: /rules/0/id: unknown rule `field-exist-rule`; did you mean `field-exists-rule`?',
  ],
  [
    'test rules twin.json',
    'twin.json:2:3: /name: `Example RuleSet` is also the name of the rule set at rules/example.json:2',
  ],
  ['test rules --components a.json', 'a.json'],
  ['test rules --components never.mjs', 'never settled'],
  ['tset', 'Did you mean test?'],
])('`%s` ends with 2', async (command, message) => {
  const files = {
    'empty/README.md': '',
    'never.mjs': 'export default new Promise(() => {})',
    'a.json': GOOD,
    'blank.json': '\n',
    'twin.json': EXAMPLE,
    'faulty.yaml': 'name: a\nrules: []\n---\nname: b\nrules:\n  - id: field-exist-rule\n',
  };
  expect(await cliWith(files)(command)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

it('test runs the tests of rule files, with custom components', async () => {
  const failing = await cliWith({
    'rules/a.json': requiring('a', 'ok', { tests: [{ payload: {}, expect: 'pass' }] }),
  })('test rules');
  expect(failing).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(
      /rules\/a.json:10:5: \/tests\/0: .*\n[^]*2 rule sets, 1 test: 0 passed, 1 failed/,
    ),
  });
  const demo = await run(process.execPath, [
    BIN,
    'test',
    'apps/demo/rules',
    '--components',
    'dist/apps/demo/components.js',
  ]);
  expect(demo).toMatchObject({ code: 0, stdout: expect.stringContaining('23 passed, 0 failed') });
});

it('diff says which payloads change, by rule set', async () => {
  const cli = cliWith({
    'new.json': requiring('needs author', 'author'),
    'a.jsonl': lines(GOOD, BAD, {}, { id: 2, type: 'example' }),
  });
  const result = await cli('diff --from rules --to new.json a.jsonl --format json');
  expect([result.code, records(result)]).toMatchObject([
    1,
    [
      { index: 1, newly: 'pass', ruleSets: [EXAMPLE.name] },
      { index: 2, newly: 'fail', ruleSets: ['needs author'] },
    ],
  ]);
  expect((await cli('diff --from rules --to new.json a.jsonl')).stdout).toContain(
    'needs author: 1 newly fail, 0 newly pass',
  );
  expect((await cli('diff --from rules --to rules a.jsonl')).code).toBe(0);
});

describe('push', () => {
  @JsonRule({ id: 'never-rule' })
  class Never {
    apply() {
      throw new RuleValidationException('Never');
    }
  }
  async function setUp(files) {
    const host = await startHost({ auth: { token: 'secret' } }, { providers: [Never] });
    const authorization = { authorization: 'Bearer secret' };
    await host.admin('POST', '', requiring('old'), authorization);
    const cli = cliWith(files);
    return {
      push: (args, token = 'secret') =>
        cli(`push ${args} --url ${host.url}/jsonvalidation/`, {
          env: { JSON_VALIDATION_TOKEN: token },
        }),
      names: async () =>
        (await host.admin('GET', '', undefined, authorization)).body.map(({ name }) => name),
    };
  }

  it('makes the server match the files', async () => {
    const { push, names } = await setUp({});
    expect(records(await push('rules --dry-run --prune --format json'))).toMatchObject([
      { dryRun: true, added: [EXAMPLE.name], deleted: ['old'] },
    ]);
    expect(await push('rules', 'wrong')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('401'),
    });
    expect(await names()).toEqual(['old']);
    expect([(await push('rules')).code, await names()]).toEqual([0, [EXAMPLE.name, 'old']]);
    expect([(await push('rules --prune')).stdout, await names()]).toEqual([
      expect.stringContaining('0 added, 0 changed, 1 deleted, 1 unchanged'),
      [EXAMPLE.name],
    ]);
  });

  it("changes nothing unless every file is sound, and leaves the host's components to the host", async () => {
    const custom = (expected) => ({
      name: 'custom',
      rules: [{ id: 'never-rule' }],
      tests: [{ payload: 1, expect: expected }],
    });
    const { push, names } = await setUp({
      'broken.json': '{',
      'unknown.json': { name: 'a', rules: [{ id: 'nevr-rule' }] },
      'failing.json': requiring('a', 'ok', { tests: [{ payload: {}, expect: 'pass' }] }),
      'wrong.json': custom('pass'),
      'right.json': custom('fail'),
    });
    const results = await Promise.all(
      ['broken', 'unknown', 'failing', 'wrong'].map((name) => push(`rules ${name}.json --prune`)),
    );
    expect([results.map(({ code }) => code), await names()]).toEqual([[2, 2, 1, 1], ['old']]);
    expect([results[1].stderr, results[3].stdout]).toEqual([
      expect.stringContaining('did you mean `never-rule`?'),
      expect.stringContaining('wrong.json:9:5'),
    ]);
    expect([(await push('right.json')).code, await names()]).toEqual([0, ['custom', 'old']]);
  });
});

it('--at takes each object of a list for a payload', async () => {
  const cli = cliWith({
    'list.json': [GOOD, BAD],
    'one.json': BAD,
    'none.json': { name: 'none', rules: [] },
  });
  expect(await cli('check --rules rules --at $[*] list.json')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(
      /^list.json:1 \$\[1\]: invalid\n.*Value of \$\[1\].name[^]*2 payloads checked/,
    ),
  });
  expect(
    records(await cli('diff --from none.json --to rules --at $[*] --format json list.json')),
  ).toMatchObject([{ index: 1, newly: 'fail', violations: [{ pointer: '/1/name' }] }]);
  expect(await cli('check --rules rules --at $[*] one.json')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('one.json:1:1: $ must be an array'),
  });
});

it('--fail-on-audit ends with 1 on an audit finding', async () => {
  const cli = cliWith({ 'trial.json': { ...EXAMPLE, mode: 'audit' }, 'a.json': BAD });
  const codes = ['', ' --fail-on-audit'].map(
    async (flag) => (await cli(`check${flag} --rules trial.json -- a.json`)).code,
  );
  expect(await Promise.all(codes)).toEqual([0, 1]);
});
