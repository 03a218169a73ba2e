import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { RuleSetValidator } from 'nestjs-json-validation/core';
import { expect, it } from 'vitest';
import { CEL_FUNCTIONS } from '../../libs/json-validation/src/language/dialects/cel/functions/index.js';
import { MACROS } from '../../libs/json-validation/src/language/dialects/cel/macros.js';
import { blocksIn, listsIn, PAGES, read, ruleSetsIn, validatorFor } from '../support/doc-pages.js';
import { folderWith, ROOT } from '../support/files.js';
import { send } from '../support/host.js';
import { mustRun, startDemo } from '../support/processes.js';
import { REFUSAL } from '../support/rules.js';

const blocks = (page, language) => blocksIn(read(page), language);

it.each(PAGES.flatMap((page) => ruleSetsIn(read(page)).map((one) => [page, one.name, one])))(
  '%s: "%s" passes its tests',
  (page, _name, ruleSet) => {
    // The one example that can refuse nothing is that of a rule set that never applies.
    const neverApplies =
      page === 'docs/warnings.md' &&
      validatorFor(page).lint([ruleSet])[0]?.code === 'never-applies';
    expect(ruleSet.tests.map((test) => test.expect)).toContain(neverApplies ? 'skip' : 'fail');
    expect(() => validatorFor(page).addRuleSet(ruleSet)).not.toThrow();
  },
);

it.each(PAGES.filter((page) => listsIn(read(page)).length > 0))('the lists of %s load', (page) => {
  expect(() => validatorFor(page)).not.toThrow();
});

it.each(ruleSetsIn(read('docs/cookbook.md')))(
  'the cookbook\'s "$name" refuses its failing payloads inside a list too',
  (ruleSet) => {
    const tests = ruleSet.tests
      .filter((test) => test.expect === 'fail')
      .map((test) => ({ ...test, payload: [test.payload] }));
    expect(() => validatorFor('docs/cookbook.md').addRuleSet({ ...ruleSet, tests })).not.toThrow();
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
  expect(() => validatorFor('docs/cel.md').addRuleSet({ name: 'phrases', rules })).not.toThrow();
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
