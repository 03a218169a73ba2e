import { expect, it, onTestFinished, vi } from 'vitest';
import { rule } from '../support/rules.js';
import { open, useBrowser } from './browser.js';
import { pageAt, startListHost } from './list-host.js';

useBrowser();

const HOUR = 3_600_000;
const LIMIT = {
  name: 'Limit',
  scopes: ['orders'],
  rules: [rule('range', '$.total', { max: 100 })],
};

async function start() {
  const host = await startListHost();
  await host.admin('POST', '', LIMIT);
  const large = (who) => host.statusOf({ total: 500, ...who });
  await large({ customerId: 'C-1042' });
  const ui = await open(host, pageAt('/rule-sets/Limit'));
  const dialog = ui.page.getByRole('dialog');
  const ask = async (field, value) => {
    await ui.click('Exempt…');
    await dialog.getByLabel('Field', { exact: true }).fill('');
    await dialog.getByLabel('Field', { exact: true }).click();
    await dialog.getByRole('option', { name: field }).click();
    await dialog.getByLabel('Value').fill(value);
  };
  return { ...ui, host, large, dialog, ask };
}

it('exempts one customer from a rule for a week, and nobody else', async () => {
  const { host, large, dialog, ask, see, answer, click, shot } = await start();
  await ask('customerId', 'C-1042 ');
  await dialog.getByLabel('How long').selectOption('For a week');
  await dialog.getByLabel('Note').fill('ticket 12');
  await see('would have let through 1 of the last 1');
  await shot('exempt');
  expect(await large({ customerId: 'C-1042' })).toBe(403);
  await answer('Exempt');
  await see('customerId “C-1042” is exempt until');
  await shot('exempted');

  expect(await large({ customerId: 'C-1042' })).toBe(201);
  const others = [
    'C-1043',
    'c-1042',
    'C-1042 ',
    'C-10420',
    '',
    null,
    undefined,
    1042,
    ['C-1042'],
    {},
  ];
  for (const customerId of others) expect(await large({ customerId })).toBe(403);

  await click('Open the list (Exact text · 1 entry)');
  await see(/Ends .* · ticket 12/);

  const now = Date.now();
  onTestFinished(() => void vi.useRealTimers());
  vi.useFakeTimers({ toFake: ['Date'], now: now + 167 * HOUR });
  expect(await large({ customerId: 'C-1042' })).toBe(201);
  vi.setSystemTime(now + 168 * HOUR);
  expect(await large({ customerId: 'C-1042' })).toBe(403);
  expect(await host.statusOf({ customerId: 'C-1042', total: 5 })).toBe(201);
});

it('uses one list for a field, asks about a doubtful number, and keeps unsaved changes', async () => {
  const { page, host, large, ask, see, answer, click } = await start();
  await page.getByLabel('Description').fill('At most 100');
  await ask('account', '1.042');
  await answer('Exempt');
  await answer('Use 1042');
  await answer('Exempt');
  await see('Your other changes are not saved');
  await ask('account', '7');
  await answer('Exempt');
  await see('account “7” is exempt');
  await click('Undo');
  await page.getByLabel('Description').fill('At most 100');
  await click('Save');
  await see('Saved as revision');

  expect((await host.admin('GET', '/rule-sets/Limit')).body).toMatchObject({
    description: 'At most 100',
    matchers: [{ jsonPath: '$.account', list: 'Exempt from Limit by account' }],
  });
  const accounts = [1042, 7, 1.042, '1042', undefined];
  expect(await Promise.all(accounts.map((account) => large({ account })))).toEqual([
    201, 201, 403, 403, 403,
  ]);
});

it('neither revives an old list, nor adds to one that another rule set uses', async () => {
  const { host, large, ask, see, answer } = await start();
  await host.putList('Exempt from Limit by customerId', 'exact-text', ['old']);
  await ask('customerId', 'first');
  await answer('Exempt');
  await see('“first” is exempt');
  expect(await large({ customerId: 'old' })).toBe(403);

  const { body } = await host.admin('GET', '/rule-sets/Limit');
  await host.admin('POST', '', { ...body, name: 'Copy', scopes: ['reviews'] });
  await ask('customerId', 'second');
  await answer('Exempt');
  await see('“second” is exempt');
  expect(await large({ customerId: 'second' })).toBe(201);
  expect(await host.statusOf({ customerId: 'second', total: 500 }, '/reviews')).toBe(403);
});

it('refuses a field with several values and a day that is over, and outlasts an outage', async () => {
  const { page, large, dialog, ask, see, answer } = await start();
  await ask('customerId', 'C-1');
  await dialog.getByLabel('Field', { exact: true }).fill('items[*].id');
  await answer('Exempt');
  await see('one text or one number');
  await dialog.getByLabel('Field', { exact: true }).fill('customerId');
  await dialog.getByLabel('How long').selectOption('Until a date');
  await dialog.getByLabel('Last day').fill('2020-01-01');
  await answer('Exempt');
  await see('The last day is over');
  await dialog.getByLabel('Last day').fill('2999-01-01');

  await page.route('**/rule-sets/Limit', (route) =>
    route.request().method() === 'PUT' ? route.abort() : route.continue(),
  );
  await answer('Exempt');
  await see('The server cannot be reached');
  expect(await large({ customerId: 'C-1' })).toBe(403);
  await page.unrouteAll();
  await answer('Exempt');
  await see('is exempt until Jan 2, 2999');
  expect(await large({ customerId: 'C-1' })).toBe(201);
  expect(await page.getByLabel('List', { exact: true }).inputValue()).toBe(
    'Exempt from Limit by customerId',
  );
});
