// What somebody in support or risk comes to do, by clicks and labels alone.
import { Delete } from '@nestjs/common';
import { InMemoryRuleSetRepository } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { controllerWith } from '../support/controllers.js';
import { startHost } from '../support/host.js';
import { requiring, rule } from '../support/rules.js';
import { eventually, open, useBrowser } from './browser.js';
import { ORDER, scopes, startShop, STORED } from './shop.js';

useBrowser();

const eventsOn = (page) => page.getByRole('list', { name: 'Events' }).getByRole('link');

it('adds “orders over 1000 from one country need an approver”', async () => {
  const shop = await startShop();
  const { page, click, answer, see, shot } = await open(shop);
  await click('New rule set');
  await page.getByLabel('Name').fill('Approver for Brazil');
  await page.getByRole('radio', { name: 'POST /orders' }).check();
  await shot('new');
  await click('Continue');
  await shot('blank');
  const add = async (button, name, field, check, value?) => {
    await click(button);
    const group = page.getByRole('group', { name, exact: true });
    await group.getByLabel('Field', { exact: true }).click();
    await group.getByRole('listbox').getByRole('option', { name: field }).click();
    await group.getByLabel('Check').selectOption({ label: check });
    if (value) await group.getByLabel('Value', { exact: true }).fill(value);
    await page.keyboard.press('Escape');
  };
  await add('Add condition', 'Condition 1', 'total', 'is over', '1000');
  await add('Add condition', 'Condition 2', 'country', 'is', 'BR');
  await add('Add rule', 'Rule 1', 'approvedBy', 'must not be empty');
  await click('Save');
  await see('Saved as revision');
  await eventually(() => page.url()).toContain('#/rule-sets/Approver%20for%20Brazil');
  await click('Enforce');
  await answer('Switch to enforce');
  await see('Switched to enforce');

  const large = { total: 1001, country: 'BR' };
  const orders = [
    large,
    { ...large, approvedBy: 'Ana' },
    { ...large, total: 1000 },
    { total: 1001 },
  ];
  expect(await Promise.all(orders.map(shop.statusOf))).toEqual([403, 201, 201, 201]);
  expect((await shop.send('POST', '/refunds', { ...large, reason: 'late' })).status).toBe(201);
});

it('finds a refusal by its id, tries it, and keeps it as a test', async () => {
  const shop = await startShop();
  const { headers } = await shop.order({ currency: 'GBP', cardNumber: '4111111111111111' });
  const { page, click, see, shot } = await open(shop);
  await click('Activity');
  await see('only the instance that answered');
  await eventually(() => eventsOn(page).count()).toBe(13);
  await shot('activity');
  await page.getByLabel('Event id').fill(headers['json-validation-id']);
  await eventually(() => eventsOn(page).count()).toBe(1);
  await eventsOn(page).click();
  await page.reload();
  await page.getByRole('region', { name: 'Why' }).getByText('GBP').waitFor();
  await see('"cardNumber": "(hidden)"');
  await shot('event');

  await click('Try it');
  await page
    .getByRole('region', { name: 'Verdict' })
    .getByText('Refused', { exact: true })
    .waitFor();
  await shot('playground');
  await page.goBack();
  await click('Keep as a test');
  await see('now a test in the draft');
  await shot('tests');
  await click('Save');
  await see('Saved as revision');
  expect((await shop.admin('GET', '/rule-sets/Known%20currencies')).body.tests).toMatchObject([
    { payload: { currency: 'GBP' }, expect: 'fail' },
  ]);
});

it('keeps the element that broke the rule, from a request to a bulk route', async () => {
  const shop = await startShop();
  const bad = { ...ORDER, currency: 'GBP' };
  const { headers } = await shop.send('POST', '/orders/bulk', [ORDER, bad]);
  const path = `/jsonvalidation/ui#/activity/${headers['json-validation-id']}`;
  const { page, click, see } = await open(shop, { path });
  await click('Try it');
  await page.getByRole('region', { name: 'Verdict' }).getByText('$[1].currency').first().waitFor();
  await page.goBack();
  await click('Keep as a test');
  await see('now a test in the draft');
  await click('Save');
  await see('Saved as revision');
  const { tests } = (await shop.admin('GET', '/rule-sets/Known%20currencies')).body;
  expect(tests.map(({ payload }) => payload)).toEqual([bad]);
});

it('shows what an audit rule caught, even after a save', async () => {
  const shop = await startShop();
  await shop.admin('PUT', '', [{ ...STORED[1], description: 'Changed' }]);
  const { page, click, see, shot, row } = await open(shop);
  await row('Large orders').click();
  await click('Caught');
  await eventually(() => eventsOn(page).count()).toBe(8);
  await shot('caught');
  await click('See all in Activity');
  await page.getByRole('img', { name: '0 refused, 8 audited' }).waitFor();
  await eventsOn(page).first().click();
  await see('reported, and let through');
  await see('"total": 2435');
});

it('shows the impact before a switch to enforce, a rollback, a save and a delete', async () => {
  const shop = await startShop();
  const { page, click, answer, see, shot, row } = await open(shop);
  const asks = (text) => page.getByRole('dialog').getByText(text).first().waitFor();
  await row('Large orders').click();
  await click('Impact');
  await see('would have refused 8 of the last 40');
  await shot('impact-tab');
  await click('Enforce');
  await asks('would have refused 8 of the last 40');
  await asks('Field must not be empty: $.approvedBy');
  await shot('impact');
  await answer('Switch to enforce');
  await see('Switched to enforce');

  await click('History');
  await page.locator('.revision summary').nth(1).click();
  await page.getByRole('button', { name: 'Roll back to' }).click();
  await asks('would have let through 8 of the last 40');
  await answer('Cancel');
  await page
    .getByRole('group', { name: 'Condition 1' })
    .getByLabel('Value', { exact: true })
    .fill('2412');
  await click('Save');
  await asks('would have let through 3 of the last 40');
  await answer('Cancel');
  await click('Delete');
  await asks('would have let through 8 of the last 40');
  await answer('Cancel');
  expect(await shop.statusOf({ total: 2400, country: 'US' })).toBe(403);
});

it('lists the rule sets of a route', async () => {
  const { page, click, shot } = await open(await startShop());
  await click('Handlers');
  const items = page
    .getByRole('region', { name: 'POST /orders', exact: true })
    .getByRole('listitem');
  await eventually(() => items.allInnerTexts()).toEqual([
    expect.stringMatching(/^Positive totals fixed.*\senforce$/),
    expect.stringMatching(/^Known currencies\senforce$/),
    expect.stringMatching(/^Large orders\saudit$/),
  ]);
  await shot('handlers');
});

it('says where requests without a body are not checked', async () => {
  const controllers = [controllerWith({ remove: [Delete(':id')] })];
  const ruleSets = [{ name: 'Signed in', rules: [rule('exists', '$context.request.user')] }];
  const { page, click, shot } = await open(
    await startHost({ auth: 'none', ruleSets }, { controllers }),
  );
  await click('Handlers');
  const card = page.getByRole('region', { name: 'DELETE /orders/:id' });
  await eventually(() => card.innerText()).toMatch(
    /without a body are not checked[^]*enforce, only with a body/,
  );
  await shot('handlers-bodyless');
});

it('switches a rule off at once, and leaves unsaved edits unsaved', async () => {
  const shop = await startShop();
  const { page, click, answer, see, row } = await open(shop);
  const pressed = () => page.getByRole('button', { pressed: true }).innerText();
  const stored = async () => (await shop.admin('GET', '/rule-sets/Known%20currencies')).body;
  await row('Known currencies').click();
  await page.getByLabel('Description').fill('Half a thought');
  // This leaves the draft with a fault, which must not stand in the way.
  await click('Add rule');
  await click('Off');
  await answer('Cancel');
  expect([await pressed(), await shop.statusOf({ currency: 'XXX' })]).toEqual(['Enforce', 403]);

  await click('Off');
  await answer('Switch to off');
  await see('Your other changes are not saved');
  expect([await pressed(), await shop.statusOf({ currency: 'XXX' })]).toEqual(['Off', 201]);
  expect(await stored()).toEqual({ ...STORED[0], mode: 'off' });

  await page.getByRole('group', { name: 'Rule 2' }).getByLabel('Remove').click();
  await click('Save');
  await page.getByText(/^Saved as revision/).waitFor();
  expect(await stored()).toMatchObject({ description: 'Half a thought', mode: 'off' });
});

it.each([
  ['whose test fails by now', { tests: [{ payload: {}, expect: 'pass' }] }],
  ['that is broken', { fromTheFuture: 1 }],
])('switches off a rule set %s', async (_, fault) => {
  const repository = new InMemoryRuleSetRepository();
  await repository.commit([{ name: 'Gone bad', ruleSet: requiring('Gone bad', 'ok', fault) }]);
  const host = await startHost({ repository, activity: { payloads: true, sampleRate: 1 } });
  expect(await host.statusOf({})).not.toBe(200);
  const { click, answer, see, row } = await open(host);
  await row('Gone bad').click();
  await click('Off');
  await answer('Switch to off');
  await see('Switched to off');
  expect(await host.statusOf({})).toBe(200);
});

it('follows a switch by somebody else, and keeps their change when it switches', async () => {
  const shop = await startShop();
  const { page, click, answer, see, row } = await open(shop);
  await row('Large orders').click();
  await page.getByLabel('Description').fill('Mine');
  const theirs = { ...STORED[1], description: 'Theirs', mode: 'enforce' };
  await shop.admin('PUT', '', [theirs]);
  await page.getByRole('button', { name: 'Enforce', pressed: true }).waitFor();
  await click('Off');
  await answer('Switch to off');
  await see('Switched to off');
  const { body } = await shop.admin('GET', '/rule-sets/Large%20orders');
  expect(body).toEqual({ ...theirs, mode: 'off' });
  await click('Save');
  await see('Somebody got there first');
});

it('does not say “Passes” of a payload that another rule set refuses', async () => {
  const { page, click, see, row } = await open(await startShop());
  await row('Known currencies').click();
  await page.getByLabel('Payload').fill(JSON.stringify({ ...ORDER, total: -1 }));
  await click('Try');
  await see('Refused by another rule set');
  await see('Positive totals');
  expect(await page.getByText('Passes', { exact: true }).count()).toBe(0);
});

it('warns on the list and while typing, and finds a rule set by a field', async () => {
  const shop = await startShop();
  await shop.admin('POST', '', requiring('Holiday sale', 'cupon', { scopes, mode: 'audit' }));
  const { page, click, see, shot, row } = await open(shop);
  await row('Holiday sale').getByText('1 warning').waitFor();
  await shot('list');
  await page.getByRole('searchbox').fill('approvedby');
  await see('1 of 4');
  await row('Large orders').click();
  await page.getByRole('group', { name: 'Rule 1' }).getByLabel('Field').fill('aprovedBy');
  await see(/did you mean/i);
  await shot('warning');
  await click('JSON');
  await eventually(() => page.locator('.cm-lintRange-warning').allInnerTexts()).toEqual([
    expect.stringContaining('$.aprovedBy'),
  ]);
});

it('filters and pages the activity, and says how to keep payloads', async () => {
  const shop = await startShop({});
  for (let i = 0; i < 60; i++) await shop.send('POST', '/refunds', {});
  const { page, click, see } = await open(shop, { path: '/jsonvalidation/ui#/activity' });
  await see('50 of 72 events');
  await click('Show older');
  await see('72 of 72 events');
  await page.getByRole('combobox', { name: 'Handler' }).selectOption({ label: 'POST /orders' });
  await see('12 of 12 events');
  await page.getByRole('combobox', { name: 'Outcome' }).selectOption({ label: 'Refused' });
  await see('4 of 4 events');
  await eventsOn(page).first().click();
  await page.getByRole('region', { name: 'Request' }).getByText('payloads: true').waitFor();
  expect(await page.getByRole('link', { name: 'Try it' }).count()).toBe(0);
});

it('works with the activity log off', async () => {
  const { click, answer, see, row } = await open(await startShop(false));
  await click('Activity');
  await see('The activity log is off');
  await click('Rule sets');
  await row('Large orders').click();
  await click('Enforce');
  await see('impact on real requests cannot be shown');
  await answer('Switch to enforce');
  await see('Switched to enforce');
});

it('shows hostile text as text on every page', async () => {
  const text = '<img src=x onerror="document.title=1">';
  const shop = await startShop();
  const rules = [rule('absent', '$.coupon', { message: `${text} {value}` })];
  await shop.admin('POST', '', { name: text, description: text, scopes: ['orders', text], rules });
  const { headers } = await shop.order({ coupon: text, [text]: text });
  const id = headers['json-validation-id'];
  const name = encodeURIComponent(text);
  const { page, click } = await open(shop);
  const shows = async (place) => {
    await place.getByText(text).filter({ visible: true }).first().waitFor();
    expect(await page.locator('img[src=x]').count()).toBe(0);
  };
  for (const hash of [
    '',
    'handlers',
    'activity',
    `activity/${id}`,
    `activity?ruleSet=${name}`,
    `playground?event=${id}`,
    `playground?handler=${name}`,
    `rule-sets/${name}?tab=caught`,
  ]) {
    await page.goto('about:blank');
    await page.goto(`${shop.url}/jsonvalidation/ui#/${hash}`);
    await shows(page.getByRole('main'));
  }
  await click('Delete');
  await page.getByRole('dialog').getByText('would pass').click();
  await shows(page.getByRole('region', { name: 'Impact' }));
  await page.goto('about:blank');
  await page.goto(`${shop.url}/jsonvalidation/ui#/rule-sets/%E0%A4%A`);
  await page.getByText('This rule set cannot be opened').waitFor();
});
