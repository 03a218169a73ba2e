// A table as a grid, typed in or pasted from a spreadsheet.
import { Body, Controller, Post } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { z } from 'zod';
import { startHost } from '../support/host.js';
import { eventually, open, useBrowser } from './browser.js';

useBrowser();

@Controller()
class Orders {
  @Post('orders')
  @ValidateJsonContent({
    schema: z.object({ country: z.string(), plan: z.string(), zip: z.string(), total: z.number() }),
  })
  create(@Body() _order: unknown) {}
}

const byZip = (rows) => ({
  ...parse(
    '{ id: table-rule, when: [{ jsonPath: $.zip }], then: [{ jsonPath: $.total, operator: <= }] }',
  ),
  rows,
});

async function openTable(table?, width?) {
  const host = await startHost({}, { controllers: [Orders] });
  await host.admin('POST', '', { name: 'Limits', rules: table ? [table] : [] });
  const ui = await open(host, { path: '/jsonvalidation/ui#/rule-sets/Limits', width });
  const { page } = ui;
  return {
    ...ui,
    cell: (row, field) => page.getByLabel(`Row ${row}, ${field}`),
    column: (number, label) =>
      page
        .getByRole('group', { name: `Column ${number}`, exact: true })
        .getByLabel(label, { exact: true }),
    paste: async (box, text) => {
      await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
      await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
      await box.press('ControlOrMeta+v');
    },
    save: async () => {
      await ui.click('Save');
      await ui.see('Saved as revision');
      return (await host.admin('GET', '/rule-sets/Limits')).body.rules[0];
    },
    statuses: (orders) =>
      Promise.all(orders.map(async (order) => (await host.send('POST', '/orders', order)).status)),
  };
}

const PAIRS = 'DE FR NL BE AT PL IT ES PT NA'
  .split(' ')
  .flatMap((country) => ['free', 'basic', 'pro', 'max'].map((plan) => [country, plan]))
  .map((pair, i) => [...pair, 100 * (i + 1)]);
const copied = (rows, locale = 'en') =>
  rows
    .map((cells) => `${cells.map((cell) => cell.toLocaleString(locale)).join('\t')}\r\n`)
    .join('');

it('sets a limit for 40 pairs of country and plan, from a spreadsheet with a header', async () => {
  const { page, click, answer, see, shot, paste, column, save, statuses } = await openTable();
  await click('Add table');
  await shot('table-new');
  await click('Paste from a spreadsheet');
  await paste(page.getByLabel('paste them here'), copied([['Country', 'Plan', 'Limit'], ...PAIRS]));
  await shot('table-paste');
  await answer('Add 40 rows');
  await see('Did you mean 1000 or 1 by “1,000”? The 30 other numbers');
  await answer('Use 1000');
  await see('Pasted 40 rows');
  await column(3, 'Field').click();
  await page.getByRole('listbox').getByRole('option', { name: 'total' }).click();
  await page.getByLabel('If no row fits').selectOption({ label: 'the request fails' });
  await shot('table');
  expect((await save()).rows).toEqual(PAIRS);

  const orders = PAIRS.flatMap(([country, plan, limit]) =>
    [0, 0.01].map((over) => ({ country, plan, total: Number(limit) + over })),
  );
  expect(await statuses(orders)).toEqual(PAIRS.flatMap(() => [201, 403]));
  expect(await statuses([{ country: 'US', plan: 'pro', total: 1 }])).toEqual([403]);
});

it('undoes a doubtful cell, a paste and a new table in one step each', async () => {
  const { page, click, answer, see, paste, cell } = await openTable();
  await click('Add table');
  await click('Paste from a spreadsheet');
  await paste(page.getByLabel('paste them here'), 'country\tplan\ttotal\nDE\tpro\t200');
  await answer('Add 1 row');
  await cell(1, 'total').fill('1,000');
  await click('Undo');
  await eventually(() => cell(1, 'total').inputValue()).toBe('200');
  await click('Undo');
  await cell(1, 'Column 2').waitFor();
  await click('Undo');
  await see('Nothing is required yet');
  await click('Redo');
  await click('Redo');
  expect(await cell(1, 'total').inputValue()).toBe('200');
});

it('takes rows without a header into a cell, whole or not at all', async () => {
  const { answer, see, paste, cell, save } = await openTable(
    byZip([
      ['1', 1],
      ['2', 2],
    ]),
  );
  await paste(cell(2, 'zip'), '01067\t5\n10115\t#N/A\n');
  await see(/Nothing was pasted. Pasted row 2, column 2: .*spreadsheet's error/);
  await paste(cell(2, 'zip'), '01067\t1.000\n"10115, 10117"\t2.500,5\n\t7\n');
  await answer('Use 1000');
  await see('Pasted 3 rows');
  // A blank cell keeps those below it in their rows.
  await paste(cell(1, 'total'), '\n8\n');
  await see('Pasted 2 rows');
  expect((await save()).rows).toEqual([
    ['1', null],
    ['01067', 8],
    [['10115', '10117'], 2500.5],
    [null, 7],
  ]);
});

it('puts pasted columns where their header says, and replaces the rows', async () => {
  const { page, answer, paste, cell, save } = await openTable(byZip([['1', 1]]));
  await paste(cell(1, 'zip'), 'Total\tZip\tNote\tPlan\n5\t01067\tAsk Sales\tpro\n');
  await page.getByLabel('Where Plan goes').selectOption({ label: 'a new “when” column' });
  await answer('Replace all rows');
  expect(await save()).toMatchObject({
    when: [{ jsonPath: '$.zip' }, { jsonPath: '$.plan' }],
    rows: [['01067', 'pro', 5]],
  });
});

it('takes operators from a header, and a fraction that looks like thousands', async () => {
  const { page, click, answer, paste, cell, save } = await openTable();
  await click('Add table');
  await paste(page.getByLabel('Row 1, Column 1'), 'country !=\ttotal ≥\nDE\t5\n');
  await answer('Add 1 row');
  await cell(1, 'total must be at least').fill('1,005');
  await click('Use 1.005');
  expect(await save()).toMatchObject({ when: [{ operator: '!=' }], rows: [['DE', 1.005]] });
});

it('is edited by keyboard on a phone, and marks a hidden row and a doubtful cell', async () => {
  const { page, click, see, shot, cell, column, save, statuses } = await openTable(
    byZip([[null, 100]]),
    390,
  );
  await page.getByRole('button', { name: 'Add row' }).press('Enter');
  await see('An empty row lets every request pass');
  await page.keyboard.type('01067, 01069');
  await page.keyboard.press('Tab');
  await page.keyboard.type('1,000');
  await page.keyboard.press('ControlOrMeta+s');
  await see(/Not saved.*Row 2, total.*Did you mean 1000 or 1/);
  await page.getByRole('table').getByText('row 2 will never decide').waitFor();
  await shot('table-notes');
  await click('Use 1000');
  await page.keyboard.press('ArrowUp');
  await page.keyboard.press('End');
  await page.keyboard.type('.5');
  await page.getByRole('button', { name: 'Move row 2 up' }).press('Enter');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  await column(1, 'Type').selectOption({ label: 'number' });
  await see('The column keeps its type');
  await click('Add when column');
  await page.keyboard.type('country');
  await column(2, 'Comparison').selectOption({ label: 'is not' });
  await cell(1, 'country').fill('FR ');
  await click('Add then column');
  expect(await cell(1, 'country').inputValue()).toBe('FR');
  await click('Remove column 4');
  expect((await save()).rows).toEqual([
    [['01067', '01069'], 'FR', 1000],
    [null, null, 100.5],
  ]);
  const order = { zip: '01067', country: 'DE', total: 1000 };
  expect(await statuses([order, { ...order, country: 'FR' }, { ...order, zip: '1067' }])).toEqual([
    201, 403, 403,
  ]);
});

it('shows 2,000 rows a page at a time, finds one, and leads to a fault on another page', async () => {
  const rows = Array.from({ length: 2000 }, (_, i) => [String(i).padStart(5, '0'), i]);
  const { page, click, cell, column, save } = await openTable(
    byZip(rows.with(1500, [['01500', 'x'], 1500])),
  );
  await column(1, 'Comparison').selectOption({ label: 'is at most' });
  await click('Row 1501 needs a look');
  expect(await cell(1501, 'zip').getAttribute('aria-invalid')).toBe('true');
  await column(1, 'Comparison').selectOption({ label: 'is' });
  await cell(1501, 'zip').fill('01500');
  expect(await page.getByRole('table').getByRole('rowheader').count()).toBe(50);
  await page.getByLabel('Find a row').fill('01999');
  await page.getByLabel('Find a row').press('Enter');
  await page.getByLabel('Position of row 2000').fill('1');
  await page.keyboard.press('Enter');
  await eventually(() => cell(1, 'zip').inputValue()).toBe('01999');
  expect((await save()).rows).toEqual([rows[1999], ...rows.slice(0, -1)]);
});
