import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { JsonRule, ValidateJsonContent } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { folderWith } from '../support/files.js';
import { send, startHost } from '../support/host.js';
import { startDemo } from '../support/processes.js';
import { matcher, requiring, rule } from '../support/rules.js';
import { eventually, NEVER, postgres, STORES, usePostgres } from '../support/stores.js';

usePostgres();

@Controller('shops/:shop')
class Orders {
  @Post('orders')
  @ValidateJsonContent({ scopes: ['orders'] })
  create(@Body() order, @Param('shop') _shop) {
    order.total = 'changed by the handler';
  }

  @Post('bulk')
  @ValidateJsonContent({ scopes: ['orders'], at: '$.orders[*]' })
  bulk() {}

  @Get()
  @ValidateJsonContent()
  list() {}
}

@JsonRule({ id: 'down-rule' })
class Down {
  async apply() {
    throw new Error('postgres://user:hunter2@db');
  }
}

const most = (max, more = {}) => ({
  name: 'Most',
  scopes: ['orders'],
  rules: [rule('range', '$.total', { max })],
  ...more,
});
const EVERYTHING = { payloads: true, sampleRate: 1 };

async function startShop(options = {}, adapter = 'express') {
  const host = await startHost(
    { auth: 'none', ...options },
    { adapter, controllers: [Orders], providers: [Down] },
  );
  return {
    ...host,
    order: (body, headers?) => host.send('POST', '/shops/7/orders?key=abc', body, headers),
    events: async (query = '') => (await host.admin('GET', `/activity${query}`)).body,
    impact: async (ruleSets, remove?) =>
      (await host.admin('POST', '/impact', { ruleSets, remove })).body,
    save: async (...ruleSets) => expect((await host.admin('PUT', '', ruleSets)).status).toBe(200),
  };
}

const idOf = ({ headers }) => headers['json-validation-id'];

describe.each(['express', 'fastify'])('on %s', (adapter) => {
  it('a refusal is found by the id in its header, which onViolation gets too', async () => {
    const heard = [];
    const shop = await startShop({ onViolation: (event) => heard.push(event) }, adapter);
    await shop.save(most(100));
    expect(idOf(await shop.order({ total: 1 }))).toBeUndefined();
    const refusal = await shop.order({ total: 500 });
    await shop.order({ total: 600 });
    expect(await shop.events(`?id=${idOf(refusal)}`)).toEqual([
      {
        id: heard[0].id,
        at: expect.stringMatching(/^\d{4}-.*Z$/),
        outcome: 'refused',
        handler: 'Orders.create',
        route: 'POST /shops/:shop/orders',
        scopes: ['orders'],
        revision: 1,
        violations: refusal.body.violations,
        audited: [],
      },
    ]);
    expect((await shop.admin('GET', '/activity/sample')).text).toBe('');
  });

  it('every way of turning a request away is an event', async () => {
    const context = (execution) =>
      execution.getArgByIndex(0).headers.fail ? Promise.reject(new Error('no')) : {};
    const shop = await startShop({ context, exceptionFactory: () => new Error('own') }, adapter);
    await shop.save(most(100), {
      name: 'Stock',
      matchers: [matcher('exists', '$.sku')],
      rules: [{ id: 'down-rule' }],
    });
    const answers = [
      await shop.order('total=1', { 'content-type': 'text/plain' }),
      await shop.send('POST', '/shops/7/bulk', { orders: 1 }),
      await shop.order({ total: 1 }, { fail: '1' }),
      await shop.order({ total: 1, sku: 'a' }),
      await shop.order({ total: 500 }),
    ];
    const events = (await shop.events()).toReversed();
    expect(events.map(({ id }) => id)).toEqual(answers.map(idOf));
    expect(events.map(({ outcome, message }) => [outcome, message])).toEqual([
      ['refused', expect.stringContaining('must be JSON')],
      ['refused', '$.orders must be an array, but is a number'],
      ['error', 'The `context` option failed'],
      ['error', 'Component `down-rule` gave no answer'],
      ['refused', undefined],
    ]);
    expect(await shop.events('?ruleSet=Stock&outcome=error')).toHaveLength(1);
  });
});

describe.each(['memory', 'sqlite', 'postgres'])('kept in %s', (where) => {
  const start = async (activity) =>
    startShop(
      where === 'memory'
        ? { activity }
        : {
            activity: { ...activity, shared: true },
            repository: (await STORES[where]()).connect(),
          },
    );

  it('events are filtered and paged', async () => {
    const shop = await start({});
    const name = "100% _'\\\0";
    await shop.save(most(100), most(10, { name, mode: 'audit' }));
    for (const total of [5, 50, 500]) await shop.order({ total });
    await shop.send('POST', '/shops/7/bulk', { orders: [{ total: 60 }] });
    const all = await shop.events();
    const found = async (query) =>
      (await shop.events(`?${new URLSearchParams(query)}`)).map(({ id }) =>
        all.findIndex((one) => one.id === id),
      );
    expect(all.map(({ outcome }) => outcome)).toEqual(['audited', 'refused', 'audited']);
    expect(await found({ ruleSet: name })).toEqual([0, 1, 2]);
    expect(await found({ ruleSet: 'Most' })).toEqual([1]);
    expect(await found({ ruleSet: '%' })).toEqual([]);
    expect(await found({ outcome: 'audited', handler: 'Orders.create' })).toEqual([2]);
    expect(await found({ before: all[0].id, limit: '1' })).toEqual([1]);
    for (const query of ['limit=0', 'outcome=passed', 'before=1', 'id=a&id=b'])
      expect((await shop.admin('GET', `/activity?${query}`)).status).toBe(400);
  });

  it('a flood leaves the newest events and samples', async () => {
    const shop = await start({ ...EVERYTHING, keep: 120 });
    await shop.save(most(0));
    for (let total = 1; total <= 260; total++) {
      await shop.order({ total });
      if (total === 130) await shop.events();
    }
    const newest = Array.from({ length: 120 }, (_, i) => ({ total: 260 - i }));
    expect((await shop.events()).map(({ payload }) => payload)).toEqual(newest);
    expect((await shop.admin('GET', '/activity/sample')).text).toBe(
      newest.map((one) => `${JSON.stringify(one)}\n`).join(''),
    );
    expect(await shop.impact([most(200)])).toMatchObject({ sampled: 120, newlyPassed: 60 });
  });
});

describe('payloads', () => {
  it('are kept as they came, with secrets masked', async () => {
    const context = () => ({ user: 'ada', token: 'hunter2' });
    const shop = await startShop({ activity: EVERYTHING, context, redact: ['$.iban'] });
    await shop.save(most(10, { mode: 'audit' }));
    const order = { total: 50, iban: 'hunter2', login: [{ password: { old: 'hunter2' } }] };
    const masked = { total: 50, iban: '(hidden)', login: [{ password: '(hidden)' }] };
    await shop.order(order);
    await shop.send('POST', '/shops/7/bulk', { orders: [order, order] });
    expect(await shop.events()).toMatchObject([
      { payload: { orders: [masked, masked] } },
      { payload: masked, context: { user: 'ada', token: '(hidden)' } },
    ]);
    expect((await shop.admin('GET', '/activity/sample')).text).toBe(
      `${JSON.stringify(masked)}\n`.repeat(3),
    );
  });

  it('that are large or deep are left out, and many of the rest push each other out', async () => {
    const shop = await startShop({ activity: EVERYTHING });
    await shop.save(most(0));
    await shop.order({ total: 1, note: 'é'.repeat(40_000) });
    await shop.order(`{"total":1,"a":${'['.repeat(20_000)}${']'.repeat(20_000)}}`);
    expect((await shop.events()).map((event) => 'payload' in event)).toEqual([false, false]);
    expect((await shop.impact([])).sampled).toBe(0);
    for (let i = 0; i < 160; i++) await shop.order({ total: 1, note: 'x'.repeat(60_000) });
    expect(((await shop.impact([])).sampled * 60_000) / 2 ** 20).toBeCloseTo(8, 0);
  });
});

describe('impact', () => {
  const counts = ({ newlyRefused, newlyPassed, unknown }) => [newlyRefused, newlyPassed, unknown];

  it('counts the verdicts that would change, and changes nothing', async () => {
    const shop = await startShop({ activity: EVERYTHING, ruleSets: [requiring('Fixed', 'total')] });
    await shop.save(most(100));
    for (const total of [5, 50, 500, undefined]) await shop.order({ total });
    await shop.send('POST', '/shops/7/bulk', { orders: [{ total: 1 }, { total: 60 }] });
    const state = async () => [
      (await shop.admin('GET', '/status')).body.counters,
      await shop.events(),
    ];
    const before = await state();

    expect(await shop.impact([most(10)])).toMatchObject({
      sampled: 5,
      newlyRefused: 2,
      examples: [
        {
          change: 'newlyRefused',
          handler: 'Orders.bulk',
          violations: [{ path: '$.orders[1].total' }],
        },
        { payload: { total: 50 }, route: 'POST /shops/:shop/orders' },
      ],
    });
    // The order without a total is refused by the fixed rule set either way.
    expect(counts(await shop.impact([], ['Most']))).toEqual([0, 1, 0]);
    expect(counts(await shop.impact([most(10, { mode: 'audit' })]))).toEqual([0, 1, 0]);
    expect(counts(await shop.impact([most(1, { name: 'New', scopes: ['other'] })]))).toEqual([
      0, 0, 0,
    ]);
    expect(await state()).toEqual(before);
    expect((await shop.impact([], ['Mots'])).issues).toMatchObject([{ pointer: '/remove/0' }]);
    expect((await shop.impact([{ name: 'x' }])).issues).toMatchObject([
      { pointer: '/ruleSets/0/rules' },
    ]);
  });

  it("uses each request's context and time", async () => {
    const shop = await startShop({
      activity: EVERYTHING,
      context: (execution) => ({ plan: execution.getArgByIndex(0).headers.plan }),
    });
    for (const plan of ['free', 'pro']) await shop.order({ total: 1 }, { plan });
    const cel = `context.plan == 'pro' && now <= timestamp('${new Date().toISOString()}')`;
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect(counts(await shop.impact([{ name: 'New', rules: [{ id: 'cel-rule', cel }] }]))).toEqual([
      1, 0, 0,
    ]);
  });

  it('goes by the record where live rule sets are picked by a secret', async () => {
    const shop = await startShop({ activity: EVERYTHING, context: () => ({ apiKey: 'a' }) });
    const keyed = (value) =>
      most(100, { name: value, matchers: [matcher('equals', '$context.apiKey', { value })] });
    await shop.save(...['a', 'b', 'c', 'd'].map(keyed));
    for (const total of [5, 50, 500]) await shop.order({ total });
    expect(counts(await shop.impact([most(10)]))).toEqual([1, 0, 0]);
  });

  it('does not go by the record for a rule set that never judged the request', async () => {
    const store = await STORES.sqlite();
    const start = (...ruleSets) =>
      startShop({
        activity: { ...EVERYTHING, shared: true },
        repository: store.connect(),
        ruleSets,
        limits: { maxViolations: 1 },
      });
    const strong = {
      name: 'Strong',
      rules: [rule('length', '$.password', { min: 8, optional: true })],
    };
    const before = await start();
    await before.order({ total: 50, password: 'a' });
    await before.close();
    const after = await start(strong);
    expect(counts(await after.impact([most(10)]))).toEqual([0, 0, 1]);

    await after.save(most(100));
    await after.send('POST', '/shops/7/bulk', {
      orders: [{ total: 500 }, { total: 1, password: 'a' }],
    });
    expect(counts(await after.impact([], ['Most']))).toEqual([0, 0, 1]);
  });

  it('does not guess at masked values or failed components', async () => {
    const strong = rule('length', '$.password', { min: 12 });
    const shop = await startShop({ activity: EVERYTHING });
    await shop.save({ name: 'Strong', rules: [strong] });
    for (const total of [5, 50]) await shop.order({ total, password: 'a long enough one' });
    await shop.order({ total: 50, password: 'short' });
    const draft = (...rules) => shop.impact([{ name: 'New', rules }]).then(counts);

    // What the live rule set made of each password is on record.
    expect(await draft(most(10).rules[0])).toEqual([1, 0, 0]);
    expect(counts(await shop.impact([], ['Strong']))).toEqual([0, 1, 0]);
    expect(await draft(rule('matches', '$.password', { pattern: 'hidden' }))).toEqual([0, 0, 2]);
    expect(await draft(strong, most(10).rules[0])).toEqual([1, 0, 1]);
    expect(await draft({ id: 'down-rule' })).toEqual([0, 0, 2]);
  });
});

it('POST /check takes a handler, and checks its documents', async () => {
  const shop = await startShop();
  await shop.save(most(100));
  const check = async (handler, payload) =>
    (await shop.admin('POST', '/check', { handler, payload })).body;
  expect((await check('Orders.create', { total: 500 })).violations).toMatchObject([
    { path: '$.total' },
  ]);
  expect(
    (await check('Orders.bulk', { orders: [{ total: 1 }, { total: 500 }] })).violations,
  ).toMatchObject([{ path: '$.orders[1].total' }]);
  expect((await check('Orders.list', { total: 500 })).valid).toBe(true);
  expect((await check('Orders.bulk', {})).issues).toMatchObject([{ pointer: '/payload' }]);
  expect((await check('Nobody.here', {})).issues).toMatchObject([{ pointer: '/handler' }]);
});

it('the routes need auth, and activity: false keeps nothing', async () => {
  const guarded = await startShop({ auth: { token: 'secret' } });
  const off = await startShop({ activity: false, ruleSets: [most(0)] });
  for (const [method, path, body] of [
    ['GET', '/activity'],
    ['GET', '/activity/sample'],
    ['POST', '/impact', {}],
  ])
    expect([
      (await guarded.admin(method, path, body)).status,
      (await off.admin(method, path, body)).status,
    ]).toEqual([401, 404]);
  expect(await off.order({ total: 1 }).then((answer) => [answer.status, idOf(answer)])).toEqual([
    403,
    undefined,
  ]);
  expect((await off.admin('GET', '/status')).body.activity).toBe(false);
});

it.each([
  [{ shared: true }, 'needs a SqliteRuleSetRepository'],
  [{ keep: 0 }, 'activity.keep'],
  [{ sampleRate: 10 }, 'activity.sampleRate'],
  [{ payload: true }, 'payloads'],
])('activity: %j stops the boot', async (activity, message) => {
  await expect(startShop({ activity })).rejects.toThrow(message);
});

it('two instances share their activity on PostgreSQL, through an outage and a restart', async () => {
  const store = await STORES.postgres();
  const tables = async () =>
    (await store.execute("select tablename from pg_tables where tablename like 'json_validation%'"))
      .rows.length;
  const start = (activity) =>
    startShop({
      activity,
      repository: store.connect(),
      pollIntervalMs: NEVER,
      ruleSets: [most(0)],
    });
  await (await start({})).order({ total: 1 });
  expect(await tables()).toBe(2);

  const [first, second] = [await start({ shared: true }), await start({ shared: true })];
  const seenBy = async (shop) => (await shop.events()).map(({ id }) => id).toReversed();
  const ids = [idOf(await first.order({ total: 1 })), idOf(await second.order({ total: 1 }))];
  for (const shop of [first, second]) await eventually(() => seenBy(shop)).toEqual(ids);

  await postgres.stop();
  try {
    expect((await first.order({ total: 1 })).status).toBe(403);
    await eventually(async () => (await first.admin('GET', '/status')).body.activity.dropped).toBe(
      1,
    );
    expect((await first.admin('GET', '/activity')).status).toBe(503);
  } finally {
    await postgres.start();
  }
  ids.push(idOf(await first.order({ total: 1 })));
  await first.close();
  expect(await seenBy(await start({ shared: true }))).toEqual(ids);
  expect((await store.execute('select format from json_validation_state')).rows).toEqual([
    { format: 1 },
  ]);
});

it('the demo leads to its console, and has activity after its traffic command', async () => {
  const { url } = await startDemo(folderWith());
  const env = { ...process.env, PORT: new URL(url).port };
  await promisify(execFile)(process.execPath, ['apps/demo/traffic.mjs'], { env });
  const admin = async (...request) =>
    (await send(`${url}/jsonvalidation${request[1]}`, request[0], request[2])).body;
  expect((await send(url, 'GET')).headers.location).toBe('/jsonvalidation/ui');
  expect(new Set((await admin('GET', '/activity')).map(({ outcome }) => outcome))).toEqual(
    new Set(['refused', 'audited']),
  );
  expect(await admin('POST', '/impact', {})).toMatchObject({ sampled: 300 });
  expect(await admin('POST', '/lint', {})).toEqual({ warnings: [] });
});

it('keeps no card number and nothing that is compared with a secret, and keeps what is revealed', async () => {
  const shop = await startShop({ activity: EVERYTHING, reveal: ['$.max_tokens'] });
  const rules = [
    rule('equals', '$.confirm', { valuePath: '$.password' }),
    rule('length', '$.card.number', { min: 16 }),
  ];
  await shop.save({ name: 'Sign-up', matchers: [matcher('exists', '$.card')], rules });
  const order = { password: 'a-4711', confirm: 'b-4711', card: { number: '4711' }, max_tokens: 9 };
  const refusal = await shop.order(order);
  const [{ payload, violations }] = await shop.events();
  expect(JSON.stringify([refusal.body, violations])).not.toContain('4711');
  expect(payload).toEqual({
    password: '(hidden)',
    confirm: '(hidden)',
    card: { number: '(hidden)' },
    max_tokens: 9,
  });
  await shop.order({ max_tokens: 9000 });
  const draft = { name: 'Tokens', rules: [rule('range', '$.max_tokens', { max: 100 })] };
  expect(await shop.impact([draft])).toMatchObject({ newlyRefused: 1, unknown: 0 });
});
