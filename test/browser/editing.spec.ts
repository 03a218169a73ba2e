// What the form shows is what is saved, and no edit is lost.
import { JsonRule } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { startHost } from '../support/host.js';
import { matcher, rule } from '../support/rules.js';
import { eventually, open, useBrowser } from './browser.js';
import { scopes, startShop } from './shop.js';

useBrowser();

/** Opens a stored rule set. In the shop, `total` is a number and `country` is text. */
async function edit(ruleSet, host) {
  host ??= await startShop({});
  const saved = await host.admin('POST', '', [{ name: 'Mine', scopes, mode: 'audit', ...ruleSet }]);
  expect(saved.status).toBeLessThan(300);
  const ui = await open(host, { path: '/jsonvalidation/ui#/rule-sets/Mine' });
  const { page, click, see } = ui;
  await page.getByRole('tabpanel', { name: 'Form' }).waitFor();
  const stored = async () => (await host.admin('GET', '/rule-sets/Mine')).body;
  const box = (label, row = 'Draft') =>
    page.getByLabel(row, { exact: true }).getByLabel(label, { exact: true }).first();
  const hasFocus = (locator) =>
    eventually(() => locator.evaluate((one) => one === document.activeElement)).toBe(true);
  return {
    ...ui,
    host,
    stored,
    box,
    hasFocus,
    chips: () =>
      page.getByLabel('Rule 1', { exact: true }).locator('.rf-chip > span').allInnerTexts(),
    save: async () => {
      await click('Save');
      await see(/^Saved as revision/);
      return stored();
    },
    /** Goes back by one revision. */
    rollBack: async () => {
      await click('History');
      await page
        .getByRole('tabpanel', { name: 'history' })
        .getByText(/^Revision \d+$/)
        .nth(1)
        .click();
      await page.getByRole('button', { name: /^Roll back/ }).click();
    },
    /** Saving must store nothing, and lead to the box. */
    isStoppedAt: async (locator, save = () => click('Save')) => {
      const before = await stored();
      await save();
      await see(/^Not saved\./);
      await hasFocus(locator);
      expect(await stored()).toEqual(before);
    },
    paste: (text) =>
      box('Values').evaluate((element, pasted) => {
        element.focus();
        const clipboardData = new DataTransfer();
        clipboardData.setData('text/plain', pasted);
        element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
      }, text),
  };
}

const over = (path, value) => rule('compare', path, { operator: '>', value });
const oneOf = (path, values) => ({ rules: [rule('in', path, { values })] });

describe('a number', () => {
  it.each([
    ['a number', '$.total', 7],
    ['of unknown type', '$.weight', 7],
    ['of unknown type, and was compared with text', '$.weight', 'M'],
  ])('that is in doubt is asked about, where the field is %s', async (_, path, value) => {
    const { page, box, click, save, isStoppedAt, host, answer, see, shot } = await edit({
      rules: [over(path, value)],
    });
    for (const [typed, readings] of [
      ['1.000', ['1000', '1']],
      ['1 000', ['1000']],
      ['1,5', ['1.5']],
      ['€5', ['5']],
      ['12345678901234567890', []],
      ['5k', []],
      ['1,000', ['1000', '1']],
    ]) {
      await box('Value').fill('');
      await box('Value').pressSequentially(typed);
      await isStoppedAt(box('Value'));
      expect(await box('Value').inputValue()).toBe(typed);
      expect(await page.getByRole('button', { name: /^Use / }).allInnerTexts()).toEqual(
        readings.map((one) => `Use ${one}`),
      );
    }
    await shot('which-number');
    await click('Enforce');
    await see(/^Not switched\./);
    await click('Use 1000');
    expect(await box('Value').inputValue()).toBe('1000');
    expect((await save()).rules).toEqual([over(path, 1000)]);
    await click('Enforce');
    await answer('Switch to enforce');
    await see(/^Switched/);
    const statuses = [1000, 1001].map((n) => host.statusOf({ total: n, weight: n }));
    expect(await Promise.all(statuses)).toEqual([403, 201]);
  });

  it('is asked about in ranges, lengths and the settings of a custom component', async () => {
    @JsonRule({ id: 'budget-rule', definition: z.object({ ceiling: z.number() }) })
    class Budget {
      apply() {}
    }
    const rules = (n) => [
      rule('range', '$.a', { max: n }),
      rule('length', '$.b', { max: n }),
      { id: 'budget-rule', ceiling: n },
    ];
    const host = await startHost({}, { providers: [Budget] });
    const { box, click, save, isStoppedAt } = await edit({ rules: rules(5) }, host);
    for (const one of [box('Maximum', 'Rule 1'), box('Maximum', 'Rule 2'), box('Ceiling')]) {
      await one.fill('2.000');
      await isStoppedAt(one);
      await click('Use 2000');
    }
    expect((await save()).rules).toEqual(rules(2000));
  });

  it.each([
    ['12345678901234567890', 'has more digits than a number can keep'],
    ['1.000', 'Did you mean 1000 or 1'],
  ])('such as %s is not saved as another from the JSON tab', async (written, fault) => {
    const { write, click, see, stored } = await edit({ rules: [over('$.total', 7)] });
    const before = await stored();
    await write(JSON.stringify(before).replace(':7', `:${written}`));
    await click('Save');
    await see(/^Not saved\./);
    await see(fault);
    expect(await stored()).toEqual(before);
  });

  it('is asked about in the facts of a trial and of a test', async () => {
    const context = { headers: { n: 5 } };
    const { page, box, click, see, save, isStoppedAt, hasFocus } = await edit({
      rules: [],
      tests: [{ name: 'Small', payload: {}, context, expect: 'pass' }],
    });
    await click('Tests (1)');
    await page.getByText('Facts and request: headers').click();
    const inTest = box('headers.n', 'Small');
    await inTest.fill('1.000');
    await click('History');
    await hasFocus(inTest);
    await page.getByText('Facts and request: headers').click();
    await isStoppedAt(inTest);
    await click('Use 1000');
    expect((await save()).tests[0].context).toEqual({ headers: { n: 1000 } });
    await click('Try it');
    await box('headers.n', 'Try it').fill('1,5');
    await click('Try');
    await see(/^Not tried\./);
  });
});

describe('a list', () => {
  it('asks about a comma in a number, also on Ctrl+S', async () => {
    const { page, box, click, save, chips, isStoppedAt } = await edit(oneOf('$.total', [5]));
    await box('Values').fill('1,000');
    await isStoppedAt(box('Values'), () => page.keyboard.press('ControlOrMeta+s'));
    expect(await chips()).toEqual(['5']);
    await click('Use 1000');
    await box('Values').fill('6,7');
    await box('Values').press('Enter');
    await click('These are separate values');
    await box('Values').fill('8, 9');
    expect((await save()).rules[0].values).toEqual([5, 1000, 6, 7, 8, 9]);
  });

  it('asks once about a column of numbers that are written alike', async () => {
    const { paste, click, save } = await edit(oneOf('$.total', [5]));
    await paste('Limit\n1.000\n2.500\n30\n');
    await click('Leave it out');
    await click('Use 1000');
    expect((await save()).rules[0].values).toEqual([5, 30, 1000, 2500]);
  });

  it.each(['\t', ';'])('asks which of the columns between %j is meant', async (mark) => {
    const { page, paste, answer, save, box, hasFocus, shot } = await edit(
      oneOf('$.country', ['DE']),
    );
    const rows = ['Name Code Rate', 'Brazil BR 5', 'France FR 7'];
    await paste(rows.map((row) => row.replaceAll(' ', mark)).join('\r\n'));
    await page.getByLabel('The first row is a heading').check();
    await page.getByRole('radio', { name: /^Code/ }).check();
    await shot('which-column');
    await answer('Add 2 values');
    await hasFocus(box('Values'));
    expect((await save()).rules[0].values).toEqual(['DE', 'BR', 'FR']);
  });
});

it('asks about a space that is typed, and keeps one that was stored', async () => {
  const rules = (...values) => values.map((value) => rule('equals', '$.country', { value }));
  const { box, click, see, save, isStoppedAt } = await edit({ rules: rules('A', 'B', ' 1,000') });
  await see('starts with a space');
  for (const [row, choice] of [
    ['Rule 1', 'Remove the space'],
    ['Rule 2', 'Keep the space'],
  ]) {
    await box('Value', row).fill('BR ');
    await isStoppedAt(box('Value', row));
    await click(choice);
  }
  expect((await save()).rules).toEqual(rules('BR', 'BR ', ' 1,000'));
});

it('keeps text that is not in the draft, wherever the user turns', async () => {
  const filter = { id: 'filter-rule', filter: { ne: { field: '$.a', value: 1 } } };
  const more = Array.from({ length: 20 }, (_, i) => rule('exists', `$.f${i}`));
  const { page, box, click, see, answer, isStoppedAt, hasFocus, save, shot } = await edit({
    rules: [filter, ...more],
  });
  await box('Filter').fill('{"ne": ');
  await click('Next rules');
  await hasFocus(box('Filter'));
  await box('Check').selectOption({ label: 'must be present' });
  await click('Activity');
  await answer('Cancel');
  await click('JSON');
  await see('Something in the form is not settled yet');
  await shot('left-in-form');
  await isStoppedAt(box('Filter'));
  expect(await box('Filter').inputValue()).toBe('{"ne": ');
  await page.keyboard.press('ControlOrMeta+z');

  const options = page.getByRole('button', { name: 'Options' }).first();
  await options.click();
  await box('Language').fill('de');
  await options.click();
  await isStoppedAt(box('Language'));
  await box('Language').fill('');
  expect((await save()).rules[0]).toEqual(filter);
  await box('Filter').fill('{');
  await see('with unsaved changes');
  expect(await page.getByText(/^Saved as/).count()).toBe(0);
});

it('shows the warnings before every way to enforce them', async () => {
  const rules = [rule('not-empty', '$.aprovedBy')];
  const { page, box, click, answer, see, stored, shot, rollBack } = await edit({ rules });
  const warned = async (choice) => {
    await page
      .getByRole('dialog')
      .getByText(/^Rule 1: .*approvedBy/)
      .waitFor();
    await shot('enforced-warnings');
    await answer(choice);
  };
  await click('Enforce');
  await warned('Cancel');
  expect((await stored()).mode).toBe('audit');
  await click('Enforce');
  await warned('Switch to enforce');
  await see(/^Switched/);

  await box('Description').fill('Changed');
  await click('Save');
  await warned('Save');
  await see(/^Saved/);
  await rollBack();
  await warned('Cancel');

  await box('Name').fill('A copy');
  await click('Save');
  await warned('Cancel');

  await click('Rule sets');
  await answer('Discard');
  const buffer = Buffer.from(JSON.stringify({ name: 'Imported', scopes, rules }));
  await page
    .locator('[type=file]')
    .setInputFiles({ name: 'a.json', mimeType: 'text/plain', buffer });
  await warned('Cancel');
});

describe('undo', () => {
  it('takes back typing, a removal and an edit of the JSON, a step at a time', async () => {
    const matchers = [matcher('equals', '$.country', { value: 'BR' })];
    const start = { matchers, rules: [{ id: 'cel-rule', cel: 'true' }] };
    const { page, box, click, write, save, stored, editor } = await edit(start);
    const before = await stored();
    await box('Description').pressSequentially('Too large');
    await box('Formula').press('End');
    await page.keyboard.type(' || false');
    await page.keyboard.press('ControlOrMeta+z');
    expect(await box('Formula').innerText()).toBe('true');
    await box('Remove', 'Condition 1').click();
    await write('{');
    await editor.press('ControlOrMeta+z');
    await click('Form');
    await click('Undo');
    expect(await box('Value').inputValue()).toBe('BR');
    await page.keyboard.press('ControlOrMeta+z');
    expect(await box('Description').inputValue()).toBe('');
    await page.keyboard.press('ControlOrMeta+Shift+z');
    expect(await save()).toEqual({ ...before, description: 'Too large' });
  });

  it('brings a draft back after a conflict and a rollback, and leaves a switch alone', async () => {
    const { host, box, click, answer, see, save, rollBack } = await edit({ rules: [] });
    await box('Description').fill('Mine');
    await host.admin('PUT', '/rule-sets/Mine', {
      name: 'Mine',
      scopes,
      mode: 'audit',
      rules: [],
      description: 'Theirs',
    });
    await click('Save');
    await answer('Load theirs');
    await see(/^Loaded the other change/);
    await click('Undo');
    expect(await box('Description').inputValue()).toBe('Mine');
    await rollBack();
    await answer('Roll back');
    await see(/^Rolled back/);
    await click('Off');
    await answer('Switch to off');
    await see(/^Switched/);
    await click('Undo');
    expect(await save()).toMatchObject({ description: 'Mine', mode: 'off' });
  });
});

it('loses nothing when a check or a type is changed and changed back', async () => {
  const rules = [
    rule('in', '$.zip', { values: ['01067', '10115', 'x'] }),
    rule('equals', '$.zip', { value: '01067' }),
  ];
  const { box, click, save } = await edit({ rules });
  const visit = async (select, labels) => {
    for (const label of labels) {
      await select.selectOption({ label });
      await click('JSON');
      await click('Form');
    }
  };
  await visit(box('Check', 'Rule 1'), [
    'must be',
    'must be within the next … days',
    'must be one of',
  ]);
  await visit(box('Compare with', 'Rule 1'), ['number', 'another field', 'text']);
  await visit(box('Compare with', 'Rule 2'), ['number', 'true or false', 'another field', 'text']);
  expect((await save()).rules).toEqual(rules);
});

it('gives the focus a place after a dialog whose button has gone', async () => {
  const { page, box, click, answer, see, save, hasFocus, rollBack } = await edit({ rules: [] });
  await box('Description').fill('Changed');
  await save();
  await click('Off');
  await answer('Switch to off');
  await see(/^Switched/);
  await hasFocus(page.getByRole('button', { name: 'Off' }));
  await rollBack();
  await answer('Roll back');
  await see(/^Rolled back/);
  await eventually(() =>
    page
      .getByRole('tabpanel', { name: 'history' })
      .evaluate((panel) => panel.matches(':focus-within')),
  ).toBe(true);
  await click('Delete');
  await answer('Delete');
  await see(/^Deleted/);
  await hasFocus(page.getByRole('heading', { name: 'Mine' }));
});
