import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { RuleSetValidator } from 'nestjs-json-validation/core';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { CEL_FUNCTIONS } from '../../libs/json-validation/src/language/dialects/cel/functions/index.js';
import { MACROS } from '../../libs/json-validation/src/language/dialects/cel/macros.js';
import { folderWith, ROOT } from '../support/files.js';
import { send } from '../support/host.js';
import { mustRun, startDemo } from '../support/processes.js';
import { REFUSAL } from '../support/rules.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(
    ([, code]) => code,
  );

it.each(
  PAGES.flatMap((page) =>
    blocks(page, 'yaml').map((text) => [page, parse(text).name, parse(text)]),
  ),
)('%s: "%s" passes its tests', (page, _name, ruleSet) => {
  // The one example that can refuse nothing is that of a rule set that never applies.
  const neverApplies =
    page === 'docs/warnings.md' &&
    new RuleSetValidator().lint([ruleSet])[0]?.code === 'never-applies';
  expect(ruleSet.tests.map((test) => test.expect)).toContain(neverApplies ? 'skip' : 'fail');
  expect(() => new RuleSetValidator().addRuleSet(ruleSet)).not.toThrow();
});

it.each(blocks('docs/cookbook.md', 'yaml').map((text) => parse(text)))(
  'the cookbook\'s "$name" refuses its failing payloads inside a list too',
  (ruleSet) => {
    const tests = ruleSet.tests
      .filter((test) => test.expect === 'fail')
      .map((test) => ({ ...test, payload: [test.payload] }));
    expect(() => new RuleSetValidator().addRuleSet({ ...ruleSet, tests })).not.toThrow();
  },
);

it('the reference has a row for every built-in and every limit', () => {
  const { registry, limits } = new RuleSetValidator().engine;
  const names = [
    ...registry.all('rule').map(({ id }) => id.replace(/-rule$/, '')),
    ...Object.keys(limits),
  ];
  expect(names.filter((name) => !read('docs/rules.md').includes(`\n| \`${name}\``))).toEqual([]);
});

it('the CEL page lists the functions and macros as their table describes them', () => {
  const rows = read('docs/cel.md')
    .split('## Functions')[1]
    .split('\n')
    .filter((line) => line.startsWith('| `'));
  expect(rows.map((row) => row.replace(/ +/g, ' '))).toEqual(
    [...MACROS, ...CEL_FUNCTIONS].map(
      ({ signature, description }) =>
        `| \`${signature.replaceAll('|', '\\|')}\` | ${description} |`,
    ),
  );
});

it("the CEL page's phrases load", () => {
  const phrases = [
    ...read('docs/cel.md')
      .split('| to say')[1]
      .split('\n\n')[0]
      .matchAll(/`(.+)`/g),
  ];
  const rules = phrases.map(([, cel]) => ({ id: 'cel-rule', cel: cel.replaceAll('\\|', '|') }));
  expect(rules.length).toBeGreaterThan(5);
  expect(() => new RuleSetValidator().addRuleSet({ name: 'phrases', rules })).not.toThrow();
});

it.each(PAGES)('the links of %s lead somewhere', (page) => {
  const dead = [...read(page).matchAll(/\]\(([^)#]*)(?:#([^)]+))?\)/g)].filter(
    ([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      if (!existsSync(join(ROOT, target))) return true;
      const headings = [...read(target).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title.toLowerCase().replaceAll(' ', '-'),
      );
      return anchor && !headings.includes(anchor);
    },
  );
  expect(dead.map(([link]) => link)).toEqual([]);
});

it("the README's curl commands do what it says", async () => {
  const { url } = await startDemo(folderWith());
  const commands = blocks('README.md', 'sh').find((code) => code.includes('curl'));
  const output = await mustRun('sh', ['-c', commands.replaceAll('http://127.0.0.1:3000', url)], {
    env: { no_proxy: '127.0.0.1' },
  });
  expect(output).toContain(JSON.stringify(REFUSAL));
  expect((await send(`${url}/test`, 'POST', { gift: true })).body.ruleSet).toEqual({
    name: 'No gifts',
  });
});
