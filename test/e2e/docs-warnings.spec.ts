import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Body, Delete, Patch, UsePipes, ValidationPipe } from '@nestjs/common';
import { Transform } from 'class-transformer';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { lint } from '../../libs/json-validation/src/analyser/lint.js';
import { JsonRule, RuleSetValidator } from '../../libs/json-validation/src/core.js';
import { WARNING_CODES } from '../../libs/json-validation/src/language/rule-sets/rule-set.js';
import { finish } from '../../libs/json-validation/src/base/text/steps.js';
import { codesOf, controllerWith, posting } from '../support/controllers.js';
import { ROOT } from '../support/files.js';
import { startHost } from '../support/host.js';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => ending.test(name))
    .map((name) => `${folder}/${name}`);
const blocks = (text, language) =>
  [...text.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(([, code]) =>
    parse(code),
  );

const [introduction, ...sections] = read('docs/warnings.md').split(/^### /m);
const [shownWarning, schema] = blocks(introduction, 'json');
const examples = new Map(sections.map((text) => [text.split('\n')[0], blocks(text, 'yaml')]));
const validator = new RuleSetValidator();

it.each(
  ['README.md', ...filesIn('docs', /\.md$/)].flatMap((page) =>
    blocks(page === 'docs/warnings.md' ? introduction : read(page), 'yaml').map((ruleSet) => [
      page,
      ruleSet.name,
      ruleSet,
    ]),
  ),
)('%s: "%s" gives no warning', (_page, _name, ruleSet) => {
  expect(validator.lint([ruleSet])).toEqual([]);
});

it("the demo's rule files give no warning", () => {
  class InStock {
    apply() {
      return true;
    }
  }
  JsonRule({ id: 'in-stock-rule' })(InStock);
  const ruleSets = filesIn('apps/demo/rules', /\.(?:ya?ml|json)$/).flatMap((file) =>
    parse(read(file)),
  );
  expect(ruleSets).not.toEqual([]);
  expect(new RuleSetValidator({ components: [new InStock()] }).lint(ruleSets)).toEqual([]);
});

/** The application that the page describes. */
class CreateOrder {
  @Transform(({ value }) => value.trim().toUpperCase()) currency: string;
  approvedBy: string;
}
class UpdateOrder {
  note: string;
}
const IN_A_HOST = ['changed-by-pipe', 'skipped-method', 'other-handler'];

it.each(IN_A_HOST)('the example of %s gives that warning and no other', async (code) => {
  const orders = controllerWith(
    {
      create: posting(CreateOrder),
      update: [Patch(':id'), [Body(), UpdateOrder]],
      remove: [Delete(':id')],
    },
    {
      options: { scopes: ['orders'] },
      decorators: [UsePipes(new ValidationPipe({ transform: true }))],
    },
  );
  const host = await startHost({}, { controllers: [orders] });
  expect(await codesOf(host, examples.get(code)[0])).toEqual([code]);
});

it.each(WARNING_CODES.filter((code) => !IN_A_HOST.includes(code)))(
  'the example of %s gives that warning and no other',
  (code) => {
    const loaded = examples.get(code).map((ruleSet) => validator.engine.loadSound(ruleSet));
    const needsShape = ['unknown-field', 'type-mismatch'].includes(code);
    const handlers = [{ scopes: ['orders'], schema: needsShape ? schema : undefined }];
    const codes = finish(lint(loaded, { handlers })).map((warning) => warning.code);
    expect([...new Set(codes)]).toEqual([code]);
  },
);

it('the warning that the page shows is a real one', () => {
  expect(validator.lint(examples.get(shownWarning.code), { schema })).toEqual([shownWarning]);
});
