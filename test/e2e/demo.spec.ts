// The cookbook's rule sets on facts and the request, in the running demo.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { folderWith, ROOT } from '../support/files.js';
import { send } from '../support/host.js';
import { mustRun, startDemo } from '../support/processes.js';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const ADDRESS = { address: '2 High Street' };

async function openShop() {
  const { url } = await startDemo(folderWith());
  const as = (user, method, path, body?) =>
    send(url + path, method, body, user && { 'x-user': user });
  return { url, as, statusAs: async (...request) => (await as(...request)).status };
}

it("has the cookbook's first five rule sets, and does what its curl command says", async () => {
  const page = read('docs/cookbook.md');
  const printed = [...page.matchAll(/```yaml\n([^]*?)```/g)].map(([, text]) => parse(text));
  const files = ['shipped', 'owner', 'email', 'plan', 'page-size'];
  expect(printed.slice(0, 5)).toEqual(
    files.map((name) => parse(read(`apps/demo/rules/${name}.yaml`))),
  );

  const { url } = await openShop();
  const command = /```sh\n([^]*?)```/.exec(page)[1].replace('http://127.0.0.1:3000', `-i ${url}`);
  const output = await mustRun('sh', ['-c', command], { env: { no_proxy: '127.0.0.1' } });
  expect(output).toMatch(/^HTTP\/1.1 409[^]*"message":"Diese Bestellung ist schon unterwegs"/);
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
