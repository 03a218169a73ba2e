// Rule sets that read facts and the request, and that choose their status and their language.
import { Body, Controller, Patch } from '@nestjs/common';
import { JsonFact, ValidateJsonContent } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { startHost } from '../support/host.js';
import { rule } from '../support/rules.js';
import { eventually, open, useBrowser } from './browser.js';

useBrowser();

const Address = z.object({ street: z.string(), zip: z.string() });
const HOME = { street: 'Elbweg 1', zip: '01067' };
const Order = z.object({
  address: Address,
  state: z.enum(['open', 'shipped']),
  owner: z.int().describe('Who placed it'),
});

class OrderFacts {
  @JsonFact({ name: 'order', description: 'The order as it is stored', schema: Order })
  order({ request }) {
    return { state: request.params.id === '2' ? 'shipped' : 'open', owner: 7, address: HOME };
  }
}

@Controller()
class Orders {
  @Patch('orders/:id')
  @ValidateJsonContent({ schema: z.object({ address: Address, note: z.string() }).partial() })
  change(@Body() _change: unknown) {}
}

const OPEN_ONLY = rule('equals', '$context.order.state', { value: 'open' });

async function openRuleSet(ruleSet) {
  const host = await startHost(
    { activity: { payloads: true, sampleRate: 1 } },
    { controllers: [Orders], providers: [OrderFacts] },
  );
  await host.admin('POST', '', { name: 'Orders', ...ruleSet });
  return {
    ...(await open(host, { path: '/jsonvalidation/ui#/rule-sets/Orders' })),
    change: (id, headers?, body: object = { note: 'Ring twice' }) =>
      host.send('PATCH', `/orders/${id}`, body, headers),
    stored: async () => (await host.admin('GET', '/rule-sets/Orders')).body,
  };
}

it("writes a rule on a fact's field, with a status and a translation", async () => {
  const { page, click, see, shot, change } = await openRuleSet({ rules: [] });
  await click('Add rule');
  const row = page.getByRole('group', { name: 'Rule 1', exact: true });
  const offered = row.getByRole('listbox').getByRole('option');
  const field = row.getByLabel('Field', { exact: true });
  await field.fill('params.');
  expect(await offered.allInnerTexts()).toEqual([expect.stringMatching(/params\.id.*PATCH/)]);
  await field.fill('as it is stored');
  await shot('fact-fields');
  await offered.filter({ hasText: '$context.order.state' }).click();
  await row.getByLabel('Check').selectOption({ label: 'must be' });
  await row.getByLabel('Value', { exact: true }).click();
  await offered.filter({ hasText: 'open' }).click();

  await row.getByRole('button', { name: /Options/ }).click();
  await row.getByLabel('Message', { exact: true }).fill('It is on its way');
  await row.getByLabel('Language').fill('germ');
  await offered.filter({ hasText: 'German' }).click();
  await row.getByLabel('Message in German').fill('Sie ist unterwegs');
  await row.getByLabel('Language').fill('fr-CA');
  await click('Add Canadian French');
  await see('must be a string that is not empty');
  await click('Remove Canadian French');
  await page.getByText('More settings').click();
  await page.getByLabel('Status', { exact: true }).fill('409');
  await shot('translations');
  await click('Save');
  await see('Saved as revision');

  expect((await change(1)).status).toBe(200);
  expect(await change(2)).toMatchObject({ status: 409, body: { message: 'It is on its way' } });
  expect((await change(2, { 'accept-language': 'de' })).body.message).toBe('Sie ist unterwegs');
});

it('keeps a shipped order from changing its address, and tries that without JSON', async () => {
  const { page, click, see, shot, change } = await openRuleSet({ rules: [] });
  const box = (name, label) =>
    page.getByRole('group', { name, exact: true }).getByLabel(label, { exact: true });
  const pick = async (input, name) => {
    await input.click();
    await page.getByRole('listbox').getByRole('option', { name }).first().click();
  };
  await click('Add condition');
  await pick(box('Condition 1', 'Field'), 'order.state');
  await pick(box('Condition 1', 'Value'), 'shipped');
  await click('Add rule');
  await pick(box('Rule 1', 'Field'), /^address /);
  await box('Rule 1', 'Check').selectOption({ label: 'must be' });
  await shot('fact-offer');
  await click('the same as in the fact “order”');
  await page.getByLabel('or be left out').check();

  await pick(box('Facts and request', 'order.state'), 'shipped');
  for (const [key, value] of Object.entries(HOME)) {
    await box('Facts and request', `order.address.${key}`).fill(value);
    await box('Values to try', `address.${key}`).fill(value);
  }
  await click('Try');
  await see('every rule holds');
  await box('Values to try', 'address.zip').fill('01069');
  await click('Try');
  await see('this payload is refused');
  await shot('fact-same');
  await click('Save');
  await see('Saved as revision');

  const moved = { address: { ...HOME, zip: '01069' } };
  const answers = await Promise.all([
    change(2, {}, moved),
    change(1, {}, moved),
    change(2, {}, { address: HOME }),
    change(2),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([403, 200, 200, 200]);
});

it('completes them in a formula, and in the JSON tab', async () => {
  const { page, click, write, shot } = await openRuleSet({
    rules: [{ id: 'cel-rule', cel: 'true' }],
  });
  const offered = page.locator('.cm-tooltip-autocomplete').getByRole('option');
  const offers = async (typed, word) => {
    await page.keyboard.type(typed);
    await offered.filter({ hasText: word }).first().waitFor();
  };
  await page.getByRole('textbox', { name: 'Formula', exact: true }).press('ControlOrMeta+a');
  await offers('context.', 'request');
  await offers('order.ow', 'owner');
  await page.getByText('Who placed it').first().waitFor();

  await write('{"rules": [{"id": "cel-rule", "cel": ');
  await offers('"context.request.', 'headers');
  await write('{"rules": [{"id": "field-exists-rule", "jsonPath": ');
  await offers('"$context.order.s', 'The order as it is stored');
  await shot('json-paths');
  await offered.first().click();
  await eventually(() => page.getByRole('tabpanel', { name: 'JSON' }).innerText()).toContain(
    '"jsonPath": "$context.order.state"',
  );
  await click('Form');
});

it('lets Try it and a test supply what the draft reads', async () => {
  const own = { id: 'cel-rule', cel: 'context.order.owner == context.request.user.id' };
  const { page, click, see, shot, stored } = await openRuleSet({ rules: [OPEN_ONLY, own] });
  const trial = page.getByRole('tabpanel', { name: 'Try it' });
  const box = (panel, name) => panel.getByLabel(name, { exact: true });
  await trial.getByLabel('Payload').fill('{}');
  await box(trial, 'order.state').click();
  await trial.getByRole('option', { name: 'open' }).click();
  await box(trial, 'order.owner').fill('7');
  await box(trial, 'request.user.id').fill('7');
  await trial.getByLabel('Supply a fact').fill('IP address');
  await trial.getByRole('option', { name: 'request.ip' }).click();
  await box(trial, 'request.ip').fill('10');
  await click('Try');
  await see('Passes');
  await shot('try-facts');
  await click('Keep as a test');

  await click('Tests (1)');
  const test = page.getByRole('region', { name: 'Test 1' });
  await test.getByText('Facts and request: order, request').click();
  await box(test, 'request.ip').fill('');
  await box(test, 'request.ip').fill('11');
  await box(test, 'order.owner').fill('8');
  await test.getByRole('button', { name: 'Clear request.user.id' }).click();
  await test.getByLabel('Expected outcome').selectOption({ label: 'Must fail' });
  await shot('test-facts');
  await click('Save');
  await see('Saved as revision');
  const context = { order: { state: 'open', owner: 8 }, request: { ip: '11' } };
  expect((await stored()).tests).toEqual([
    { payload: {}, context, now: expect.any(String), expect: 'fail' },
  ]);
});

it('says to save in audit mode first, if the samples lack what a draft reads', async () => {
  const { page, click, answer, see, shot, write, change } = await openRuleSet({ rules: [] });
  await change(2);
  await write({ name: 'Orders', mode: 'audit', rules: [OPEN_ONLY] });
  await click('Impact');
  await see(/reads more of .*order.* Save it in audit mode first/);
  await shot('not-kept');
  await click('Save');
  await answer('Save');
  await see('Saved as revision');
  await change(2);
  await page.reload();
  await see('This would have refused 1 of the last 2');
});
