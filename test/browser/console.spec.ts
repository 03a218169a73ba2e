import { readFileSync } from 'node:fs';
import { InMemoryRuleSetRepository, JsonRule } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { startHost } from '../support/host.js';
import { matcher, requiring, rule } from '../support/rules.js';
import { eventually, open, useBrowser } from './browser.js';

useBrowser();

it('creates, tries, saves, enforces, rolls back and deletes', async () => {
  const host = await startHost({ author: () => 'ops' });
  const { page, editor, click, answer, see, shot, write, row } = await open(host);
  await see('No stored rule sets yet');
  await shot('empty');
  await click('New rule set');
  await click('Continue');
  await write({
    name: 'Large orders',
    mode: 'audit',
    matchers: [matcher('compare', '$.total', { operator: '>', value: 1000 })],
    rules: [rule('not-empty', '$.approvedBy')],
  });
  await page.getByLabel('Payload').fill('{ "total": 1200 }');
  await click('Try');
  await see('Field must not be empty: $.approvedBy');
  expect(await page.locator('.tree').first().innerText()).toMatch(
    /field-compare-matcher \$\.total 1200/,
  );
  await click('Keep as a test');
  await eventually(() => editor.innerText()).toContain('"expect": "fail"');
  expect((await host.admin('GET', '')).body).toEqual([]);

  await click('Save');
  await see('Saved as revision 1');
  expect(await host.statusOf({ total: 1200 })).toBe(200);
  await click('Enforce');
  await shot('switch');
  await click('Switch to enforce');
  await see('Saved as revision 2');
  expect(await host.statusOf({ total: 1200 })).toBe(403);
  await click('Rule sets');
  await row('Large orders').getByText('1 refused').click();

  await click('History');
  await see('Mode: audit → enforce');
  await click('Show as JSON');
  await eventually(() => page.locator('.cm-deletedChunk').first().innerText()).toContain(
    '"mode": "audit"',
  );
  await page.getByText('Revision 1', { exact: true }).click();
  await shot('history');
  await click('Roll back to revision 1');
  await click('Roll back');
  await see('as revision 3');
  expect(await host.statusOf({ total: 1200 })).toBe(200);

  await click('Delete');
  await click('Cancel');
  expect((await host.admin('GET', '')).body).toHaveLength(1);
  await click('Delete');
  await answer('Delete');
  await see('Deleted');
  expect((await host.admin('GET', '')).body).toEqual([]);
});

it('completes custom components, and marks faults in place', async () => {
  @JsonRule({
    id: 'in-stock-rule',
    description: 'The SKU can be delivered',
    definition: z.object({ jsonPath: z.string(), depot: z.enum(['north', 'south']).optional() }),
  })
  class InStock {
    apply() {}
  }
  const host = await startHost({}, { providers: [InStock] });
  const { page, editor, click, see, shot, write } = await open(host);
  const accept = async (typed, label) => {
    await page.keyboard.type(typed);
    await page.locator('.cm-tooltip-autocomplete li[aria-selected]', { hasText: label }).waitFor();
    // CodeMirror ignores Enter just after the list opens.
    await page.waitForTimeout(300);
    await page.keyboard.press('Enter');
  };
  await click('New rule set');
  await click('Continue');
  await write('{ "name": "a", "rules": [] }');
  for (let i = 0; i < 3; i++) await page.keyboard.press('ArrowLeft');
  await accept('stock', 'in-stock-rule');
  await page.keyboard.type('sku');
  await page.keyboard.press('ArrowRight');
  await accept(', "dep', 'depot');
  await accept('"so', 'south');
  expect(JSON.parse(await editor.innerText()).rules).toEqual([
    { id: 'in-stock-rule', jsonPath: '$.sku', depot: 'south' },
  ]);

  const marked = async () => (await page.locator('.cm-lintRange-error').allInnerTexts()).join('|');
  await write({ name: 'a', rules: [{ id: 'in-stock-rul' }, rule('exists', '$.a[')] });
  await see('did you mean `in-stock-rule`?');
  await eventually(marked).toBe('"id": "in-stock-rul"|"jsonPath": "$.a["');
  await shot('faults');

  await write(requiring('a', 'ok', { tests: [{ payload: {}, expect: 'pass' }] }));
  await click('Save');
  await see('this test expects `pass`');

  await host.close();
  await write({ name: 'a', rules: [{ id: 'in-stock-rule', jsonPath: '$', dpot: 1 }] });
  await eventually(marked).toBe('"dpot"');
});

it('shows the other change in a conflict, and loses no typing', async () => {
  const host = await startHost({});
  await host.admin('POST', '', requiring('shared'));
  const { page, editor, click, see, shot, write } = await open(host);
  await page.getByRole('option').click();
  await write(requiring('shared', 'mine'));
  await host.admin('PUT', '/rule-sets/shared', requiring('shared', 'theirs'));
  await page.keyboard.press('ControlOrMeta+s');
  await eventually(() => page.getByRole('dialog').innerText()).toContain('$.theirs');
  await shot('conflict');
  await click('Keep editing');
  expect([await editor.innerText(), await host.statusOf({ theirs: 1 })]).toEqual([
    expect.stringContaining('$.mine'),
    200,
  ]);
  await click('Save');
  await click('Save mine over it');
  await see('Saved as revision 3');
  expect(await host.statusOf({ mine: 1 })).toBe(200);
});

it.each(['express', 'fastify'])(
  'asks for the token, and shows HTML as text, under a prefix on %s',
  async (adapter) => {
    const name = '<img src=x onerror="document.title=1">';
    const host = await startHost(
      { endpoint: '/admin/rules', auth: { token: 'secret' } },
      { adapter, prefix: '/api', setUp: (app) => app.setGlobalPrefix('api') },
    );
    const { page, click, answer, see, shot, write } = await open(host, {
      path: '/admin/rules/ui/',
    });
    for (const token of ['wrong', 'secret']) {
      await see(token === 'wrong' ? 'admin token, or the JWT' : 'not accepted');
      await shot('token');
      await page.getByLabel('Token').fill(token);
      await page.keyboard.press('Enter');
    }
    await click('New rule set');
    await click('Continue');
    await write({
      name,
      scopes: [name],
      rules: [rule('equals', '$', { value: 1, message: `${name} {value}` })],
    });
    await click('Save');
    // No handler has that scope, which is a warning.
    await page.getByRole('dialog').getByLabel('Warnings').getByText('<img src=x').waitFor();
    await answer('Save');
    await see('Saved as revision 1');
    await click('Rule sets');
    await page.getByRole('option').getByText(name).first().click();
    await page.getByLabel('Payload').fill(JSON.stringify(name));
    await page.keyboard.press('ControlOrMeta+Enter');
    await see(`${name} ${name}`);
    await click('Delete');
    expect([
      await page.locator('img[src=x]').count(),
      await page.title(),
      await page.locator('main h1').innerText(),
    ]).toEqual([0, 'Rule sets', name]);
  },
);

it('lists 10,000 rule sets with few elements, and works by keyboard', async () => {
  const host = await startHost({});
  const ruleSets = Array.from({ length: 10_000 }, (_, i) =>
    requiring(`tenant-${10_000 + i}`, 'ok', { matchers: [matcher('equals', '$.t', { value: i })] }),
  );
  await host.admin('PUT', '', ruleSets, { prefer: 'return=minimal' });
  const { page, see, shot } = await open(host, { width: 900 });
  await see('10,000 rule sets');
  expect(await page.getByRole('option').count()).toBeLessThan(40);
  await page.getByRole('searchbox').focus();
  for (const key of ['Tab', 'End', 'Enter']) await page.keyboard.press(key);
  await page.getByRole('heading', { name: 'tenant-19999' }).waitFor();
  await page.goBack();
  await page.getByRole('searchbox').fill('1777');
  await see('11 of 10,000');
  for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
  await page.getByRole('heading', { name: 'tenant-17770' }).waitFor();
  await shot('narrow');
});

it('explains lists element by element, and withdraws an outdated verdict', async () => {
  const host = await startHost({});
  const order = {
    name: 'Order lines',
    description: 'Every line has a SKU and a sane quantity',
    matchers: [matcher('equals', '$.type', { value: 'order' })],
    rules: [
      rule('in', '$.currency', { values: ['EUR', 'USD'] }),
      {
        id: 'each-rule',
        jsonPath: '$.items',
        rules: [rule('not-empty', '@.sku'), rule('range', '@.quantity', { min: 1, max: 100 })],
      },
    ],
  };
  const refunds = {
    name: 'Refunds need a reason',
    mode: 'audit',
    matchers: [matcher('equals', '$.type', { value: 'refund' })],
    rules: [rule('not-empty', '$.reason')],
  };
  await host.admin('POST', '', [
    order,
    refunds,
    requiring('Holiday freeze', 'approvedBy', { mode: 'off', scopes: ['orders'] }),
  ]);
  for (let i = 0; i < 60; i++)
    await host.statusOf({
      type: i % 4 ? 'order' : 'refund',
      currency: i % 7 ? 'EUR' : 'XXX',
      reason: i % 3 ? 'late' : '',
    });

  const { page, click, see, shot } = await open(host);
  await page.getByRole('option', { name: 'Order lines' }).click();
  await page
    .getByLabel('Payload')
    .fill(
      '{\n  "type": "order", "currency": "EUR",\n  "items": [\n    { "sku": "PEN-1", "quantity": 2 },\n    { "sku": "INK-9", "quantity": 400 }\n  ]\n}',
    );
  await click('Try');
  await see('Value of $.items[1].quantity must be from 1 to 100, but is `400`');
  await shot('lists');
  await page
    .getByRole('group', { name: 'Rule 2', exact: true })
    .getByLabel('Remove')
    .first()
    .click();
  await see('changed. Try it again');
  expect(await page.getByText('Fails', { exact: true }).count()).toBe(0);
  await click('Try');
  await see('Passes');
  await page.getByLabel('Payload').fill('{');
  await see('changed. Try it again');
  await click('Try');
  await see('The payload is not JSON');
});

it('pages through a long history, and keeps a draft that the user will not leave', async () => {
  const host = await startHost({});
  const name = 'a/b? 100% + #1';
  for (let i = 1; i <= 35; i++) await host.admin('PUT', '', [requiring(name, `f${i}`)]);
  const path = `/jsonvalidation/ui#/rule-sets/${encodeURIComponent(name)}?tab=history`;
  const { page, click, answer, see } = await open(host, { path });
  await see('Revision 7');
  const asked = page.waitForRequest(/revisions\?limit=30&before=6$/);
  await click('Show older');
  await asked;
  await eventually(() => page.locator('.revision').count()).toBe(35);

  await page.getByLabel('Description').fill('Mine');
  await click('Activity');
  await answer('Cancel');
  await eventually(() => page.url()).toBe(host.url + path);
  expect(await page.getByLabel('Description').inputValue()).toBe('Mine');
  await click('Activity');
  await answer('Discard');
  await eventually(() => page.title()).toBe('Activity');
});

it('never saves a new rule set or a copy over another', async () => {
  const host = await startHost({});
  await host.admin('POST', '', [requiring('New rule set'), requiring('other', 'theirs')]);
  const { page, click, see, write } = await open(host);
  await click('New rule set');
  expect(await page.getByLabel('Name').inputValue()).toBe('New rule set 2');
  await page.getByLabel('Name').fill('other');
  await see('Another rule set has this name');
  await page.getByLabel('Name').fill('mine');
  await click('Continue');
  await write(requiring('other'));
  await click('Save');
  await see('Another rule set is named “other”');
  expect((await host.admin('GET', '/rule-sets/other')).body).toEqual(requiring('other', 'theirs'));
});

it('exports the rule sets, and imports them elsewhere', async () => {
  const [from, to] = [await startHost({}), await startHost({})];
  const ruleSets = [requiring('a'), requiring('b')];
  await from.admin('POST', '', ruleSets);
  const source = await open(from);
  const download = source.page.waitForEvent('download');
  await source.click('Export');
  const buffer = readFileSync(await (await download).path());

  const { page, click, answer, see } = await open(to);
  const pick = async (buffer) => {
    const chooser = page.waitForEvent('filechooser');
    await click('Import');
    await (await chooser).setFiles({ name: 'r.json', mimeType: 'application/json', buffer });
  };
  await pick(Buffer.from('nonsense'));
  await see('must be JSON');
  await answer('Close');
  await pick(buffer);
  await see('adds 2 rule sets and replaces 0');
  await answer('Import');
  await page.getByRole('option').first().waitFor();
  expect((await to.admin('GET', '')).body).toEqual(ruleSets);
});

it('says why the rule sets are stale', async () => {
  const repository = Object.assign(new InMemoryRuleSetRepository(), { pollIntervalMs: 50 });
  const host = await startHost({ repository });
  const { see } = await open(host);
  await see('No stored rule sets yet');
  repository.changesSince = () =>
    Promise.reject(Object.assign(new Error(), { code: 'ECONNREFUSED' }));
  await see('last known rule sets');
  await see(`Cause: ${(await host.admin('GET', '/status')).body.cause}`);
});
