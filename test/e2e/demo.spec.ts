// The cookbook's first recipes, in the running demo.
import { expect, it } from 'vitest';
import { blocksIn, documentsOf, read } from '../support/doc-pages.js';
import { folderWith } from '../support/files.js';
import { send } from '../support/host.js';
import { mustRun, startDemo } from '../support/processes.js';

const COOKBOOK = read('docs/cookbook.md');
const DAY = 86_400_000;
const ADDRESS = { address: '2 High Street' };

async function openShop() {
  const { url } = await startDemo(folderWith());
  const as = (user, method, path, body?) =>
    send(url + path, method, body, user && { 'x-user': user });
  return { url, as, statusAs: async (...request) => (await as(...request)).status };
}

function curl(index, url) {
  const command = blocksIn(COOKBOOK, 'sh')[index].replace('http://127.0.0.1:3000', `-i ${url}`);
  return mustRun('sh', ['-c', command], { env: { no_proxy: '127.0.0.1' } });
}

it("has the cookbook's first seven recipes, and does what its first command says", async () => {
  const files = ['shipped', 'owner', 'email', 'throwaway-mail', 'plan', 'delivery', 'page-size'];
  expect(blocksIn(COOKBOOK, 'yaml').slice(0, 7).map(documentsOf)).toEqual(
    files.map((name) => documentsOf(read(`apps/demo/rules/${name}.yaml`))),
  );
  expect(blocksIn(COOKBOOK, 'txt')).toEqual([read('apps/demo/rules/throwaway-mail.txt')]);
  expect(await curl(0, (await openShop()).url)).toMatch(
    /^HTTP\/1.1 409[^]*"message":"Diese Bestellung ist schon unterwegs"/,
  );
});

it('exempts a tenant from its limit, until the entry expires', async () => {
  const { url, as, statusAs } = await openShop();
  const invite = (name) => statusAs('ada', 'POST', '/users', { email: `${name}@corner.example` });
  expect([await invite('a'), await invite('b')]).toEqual([201, 422]);
  expect(await curl(1, url)).toMatch(/^HTTP\/1.1 200/);
  const path = '/jsonvalidation/lists/Exempt%20tenants';
  expect((await as(undefined, 'GET', path)).body.entries).toMatchObject([{ value: 'corner' }]);
  const exemptFor = (days) => {
    const until = new Date(Date.now() + days * DAY).toISOString();
    return as(undefined, 'PATCH', path, { add: [{ value: 'corner', until }] });
  };
  await exemptFor(7);
  expect(await invite('b')).toBe(201);
  await exemptFor(-1);
  expect(await invite('c')).toBe(422);
});

it('refuses a throwaway address, and a delivery in the past', async () => {
  const { as, statusAs } = await openShop();
  expect((await as('eva', 'POST', '/users', { email: 'a@TRIAL.example' })).body.message).toBe(
    'Please use a permanent address',
  );
  const deliverIn = (days) => {
    const deliverOn = new Date(Date.now() + days * DAY).toISOString().slice(0, 10);
    return statusAs('ada', 'PATCH', '/orders/1', { deliverOn });
  };
  expect([await deliverIn(0), await deliverIn(2)]).toEqual([422, 200]);
});

it('lets the owner or an admin change and delete an order, but not its address once it is shipped', async () => {
  const { as, statusAs } = await openShop();
  const place = async (user) =>
    `/orders/${(await as(user, 'POST', '/orders', { items: [{ sku: 'PEN-1', quantity: 1 }] })).body.id}`;
  const order = await place('ben');
  expect(await statusAs('ada', 'PATCH', order, ADDRESS)).toBe(403);
  expect(await statusAs('ben', 'PATCH', order, ADDRESS)).toBe(200);
  expect(await statusAs('eva', 'POST', `${order}/shipment`)).toBe(201);
  for (const address of ['Elsewhere', null])
    expect(await statusAs('ben', 'PATCH', order, { address })).toBe(409);
  expect((await as('ben', 'PATCH', order, { note: 'Ring' })).body).toMatchObject({
    ...ADDRESS,
    note: 'Ring',
    state: 'shipped',
  });

  expect(await statusAs(undefined, 'DELETE', order)).toBe(403);
  expect((await as('ada', 'DELETE', order)).body.message).toBe('This is not your order');
  expect(await statusAs('ben', 'DELETE', order)).toBe(204);
  expect(await statusAs('ben', 'DELETE', order)).toBe(404);
  const ofGuest = await place(undefined);
  expect(await statusAs(undefined, 'DELETE', ofGuest)).toBe(403);
  expect(await statusAs('eva', 'DELETE', ofGuest)).toBe(204);
});

it("refuses an address that is taken, and a user beyond the tenant's plan", async () => {
  const { as, statusAs } = await openShop();
  expect(await statusAs(undefined, 'POST', '/users', { email: 'new@corner.example' })).toBe(401);
  expect(await statusAs('ada', 'POST', '/users', { email: 'new@corner.example' })).toBe(201);
  expect(await as('eva', 'POST', '/users', { email: ' NEW@corner.example ' })).toMatchObject({
    status: 409,
    body: { violations: [{ path: '$.email', message: 'new@corner.example is taken' }] },
  });
  expect(await as('ada', 'POST', '/users', { email: 'more@corner.example' })).toMatchObject({
    status: 422,
    body: { violations: [{ code: 'plan-limit' }] },
  });
  for (const name of ['a', 'b', 'c'])
    expect(await statusAs('eva', 'POST', '/users', { email: `${name}@depot.example` })).toBe(201);
});

it('limits the page size, and lists its facts', async () => {
  const { as } = await openShop();
  const get = async (path) => (await as(undefined, 'GET', path)).body;
  expect([(await get('/orders')).length, (await get('/orders?limit=1')).length]).toEqual([2, 1]);
  expect(await as(undefined, 'GET', '/orders?limit=101')).toMatchObject({
    status: 400,
    body: { message: 'A page holds 1 to 100 orders' },
  });
  expect(await get('/jsonvalidation/facts')).toMatchObject([
    {
      name: 'order',
      description: 'The order as it is stored',
      schema: { properties: { state: {} } },
    },
    { name: 'emailTaken', schema: { type: 'boolean' } },
    { name: 'tenant' },
  ]);
});
