import { join } from 'node:path';
import { Body, Delete, Patch, UsePipes, ValidationPipe } from '@nestjs/common';
import { Transform } from 'class-transformer';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { lint } from '../../libs/json-validation/src/analyser/lint.js';
import { JsonRule, RuleSetValidator } from '../../libs/json-validation/src/core.js';
import { RuleFiles } from '../../libs/json-validation/src/engine/validator/load-rule-files.js';
import { WARNING_CODES } from '../../libs/json-validation/src/language/rule-sets/rule-set.js';
import { finish } from '../../libs/json-validation/src/base/text/steps.js';
import { codesOf, controllerWith, posting } from '../support/controllers.js';
import { blocksIn, PAGES, read, ruleSetsIn, validatorFor } from '../support/doc-pages.js';
import { ROOT } from '../support/files.js';
import { startHost } from '../support/host.js';

const [introduction, ...sections] = read('docs/warnings.md').split(/^### /m);
const [shownWarning, schema] = blocksIn(introduction, 'json').map((code) => parse(code));
const examples = new Map(sections.map((text) => [text.split('\n')[0], ruleSetsIn(text)]));
const validator = new RuleSetValidator();

it.each(
  PAGES.flatMap((page) =>
    ruleSetsIn(page === 'docs/warnings.md' ? introduction : read(page)).map((ruleSet) => [
      page,
      ruleSet.name,
      ruleSet,
    ]),
  ),
)('%s: "%s" gives no warning', (page, _name, ruleSet) => {
  expect(validatorFor(page).lint([ruleSet])).toEqual([]);
});

it("the demo's rule files give no warning", () => {
  class InStock {
    apply() {
      return true;
    }
  }
  JsonRule({ id: 'in-stock-rule' })(InStock);
  const demo = new RuleSetValidator({ components: [new InStock()] });
  const ruleSets = new RuleFiles([join(ROOT, 'apps/demo/rules')], demo.engine).loadRuleSets();
  expect(demo.lint(ruleSets.map(({ value }) => value))).toEqual([]);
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
    const { engine } = validatorFor('docs/warnings.md');
    const loaded = examples.get(code).map((ruleSet) => engine.loadSound(ruleSet));
    const needsShape = ['unknown-field', 'type-mismatch'].includes(code);
    const handlers = [{ scopes: ['orders'], schema: needsShape ? schema : undefined }];
    const codes = finish(lint(loaded, { handlers })).map((warning) => warning.code);
    expect([...new Set(codes)]).toEqual([code]);
  },
);

it('the warning that the page shows is a real one', () => {
  expect(validator.lint(examples.get(shownWarning.code), { schema })).toEqual([shownWarning]);
});
