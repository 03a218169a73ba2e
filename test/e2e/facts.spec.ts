import { setTimeout as sleep } from 'node:timers/promises';
import { BadGatewayException, Injectable, Module, NotFoundException, Scope } from '@nestjs/common';
import { LazyModuleLoader } from '@nestjs/core';
import { ComponentError, JsonFact, JsonRule, RuleSetValidator } from 'nestjs-json-validation';
import { of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { providerOf, startWithFacts } from '../support/facts.js';
import { startHost } from '../support/host.js';
import { matcher, rule } from '../support/rules.js';

const ORDERS = { 7: { state: 'shipped', iban: 'DE-4711', note: 'unread' }, 8: { state: 'open' } };
function order({ request }) {
  if (request.params.id in ORDERS) return ORDERS[request.params.id];
  throw new NotFoundException('No such order');
}
const NOT_SHIPPED = rule('not-equals', '$context.order.state', { value: 'shipped' });
const KEEPS_ADDRESS = { matchers: [matcher('exists', '$.address')], rules: [NOT_SHIPPED] };
const REFUSE = [rule('exists', '$.never')];
const cel = (text, role = 'rule', more = {}) => ({ id: `cel-${role}`, cel: text, ...more });
const down = () => Promise.reject(new Error('db is down'));

describe.each(['express', 'fastify'])('on %s', (adapter) => {
  it('a fact is loaded only when a rule needs it, and its 404 is the response', async () => {
    const host = await startWithFacts({ order, unused: down }, KEEPS_ADDRESS, {}, { adapter });
    expect(await host.tried({ address: 'x' })).toEqual([403, 'order']);
    expect(await host.tried({ address: 'x' }, 8)).toEqual([200, 'order']);
    expect(await host.tried({ note: 'x' }, 9)).toEqual([200]);
    const missing = await host.change({ address: 'x' }, 9);
    expect(missing.body).toMatchObject({ statusCode: 404, message: 'No such order' });
    const [event] = (await host.admin('GET', '/activity')).body;
    expect(event).toMatchObject({ id: missing.headers['json-validation-id'], outcome: 'refused' });
    expect((await host.admin('GET', '/status')).body.counters).toMatchObject({
      errors: 0,
      refused: 2,
    });
    expect(host.logs.join()).not.toContain('No such order');
  });
});

it.each([
  NOT_SHIPPED,
  rule('not-equals', '$.wanted', { valuePath: '$context.order.state' }),
  rule('not-equals', '$context.order.*', { value: 'shipped' }),
  rule('absent', "$context.order[?@ == 'shipped']"),
  rule('absent', '$context.order.iban@string()'),
  rule('absent', '$context.order.iban^'),
  rule('absent', "$context['order','x'].iban"),
  rule('absent', "$context[*,'order'].iban"),
  rule('absent', '$context.request^.order.iban'),
  rule('not-equals', "$context['x','order'].state", { value: 'shipped', optional: true }),
  cel("self.?state.orValue('') != 'shipped'", 'rule', {
    jsonPath: "$context['order','x']",
    optional: true,
  }),
  { id: 'none-of-rule', rules: [rule('exists', '$context.order.iban')] },
  { id: 'each-rule', jsonPath: '$.lines', rules: [NOT_SHIPPED] },
  cel("context.order.state != 'shipped'"),
  cel("context.?order.?state.orValue('') != 'shipped'"),
  cel('!has(context.order) || !has(context.order.iban)'),
  cel("!('order' in context) || dyn(context).order.state != 'shipped'"),
  cel("body.lines.all(l, size(context['order']) < 2)"),
  cel("variables.c.order.state != 'shipped'", 'rule', {
    variables: [{ name: 'c', expression: 'context' }],
  }),
])('no way to read a fact takes it for missing: %j', async (one) => {
  const host = await startWithFacts({ order }, { rules: [one] });
  const body = { wanted: 'shipped', lines: [1, 2] };
  expect(await host.tried(body)).toEqual([403, 'order']);
  expect(await host.tried(body, 8)).toEqual([200, 'order']);
  expect(await host.tried(body, 9)).toEqual([404, 'order']);
});

it("a path that climbs out of a list finds a fact, if the list is the context's", async () => {
  const each = (jsonPath) => ({
    rules: [{ id: 'each-rule', jsonPath, rules: [rule('absent', '@^^.order.iban')] }],
  });
  const context = () => ({ teams: ['a'] });
  const inContext = await startWithFacts({ order }, each('$context.teams'), { context });
  expect(await inContext.tried({})).toEqual([403, 'order']);
  expect(await inContext.tried({}, 8)).toEqual([200, 'order']);
  const inBody = await startWithFacts({ order }, each('$.teams'), { context });
  expect(await inBody.tried({ teams: ['a'] })).toEqual([200]);
});

it('a message does not take a fact that was not needed for missing', async () => {
  const messageExpression = "'it is ' + context.?order.?state.orValue('missing')";
  const one = cel('has(body.a)', 'rule', { messageExpression, message: 'no' });
  const host = await startWithFacts({ order }, { rules: [one] });
  expect((await host.change({})).body.message).toBe('no');
});

describe('what is loaded', () => {
  const IS_FREE = matcher('equals', '$context.plan', { value: 'free' });
  const plan = ({ body }) => body.plan;

  it.each([
    [[IS_FREE, matcher('exists', '$.big')]],
    [[cel("context.plan == 'free' && has(body.big)", 'matcher')]],
  ])('nothing, if the matchers are false without it: %j', async (matchers) => {
    const host = await startWithFacts({ plan }, { matchers, rules: REFUSE });
    expect(await host.tried({ plan: 'free' })).toEqual([200]);
    expect(await host.tried({ plan: 'free', big: 1 })).toEqual([403, 'plan']);
  });

  it('nothing for a rule set that is off or out of scope', async () => {
    const host = await startWithFacts({ order }, [
      { mode: 'off', rules: [NOT_SHIPPED] },
      { scopes: ['other'], rules: [NOT_SHIPPED] },
    ]);
    expect(await host.tried({})).toEqual([200]);
  });

  it('nothing for a missing value, whose message does not call the fact missing', async () => {
    const host = await startWithFacts(
      { plan },
      { rules: [rule('equals', '$.n', { valuePath: '$context.plan' })] },
    );
    expect((await host.change({})).body.message).toBe(
      'Value of $.n must equal $context.plan, but is missing',
    );
    expect(host.loads).toEqual([]);
  });

  it("a rule's fact only once the matchers' facts let the rule set apply", async () => {
    const host = await startWithFacts(
      { plan, order },
      { matchers: [IS_FREE], rules: [NOT_SHIPPED] },
    );
    expect(await host.tried({ plan: 'paid' })).toEqual([200, 'plan']);
    expect(await host.tried({ plan: 'free' })).toEqual([403, 'plan', 'order']);
  });

  it('one load for many rule sets, which the index would have told apart by the fact', async () => {
    const ruleSets = Array.from({ length: 300 }, (_, i) => ({
      matchers: [matcher('equals', '$context.plan', { value: `p${i}` })],
      rules: [rule('range', '$.n', { max: i })],
    }));
    const host = await startWithFacts({ plan }, ruleSets);
    expect(await host.tried({ plan: 'p250', n: 250 })).toEqual([200, 'plan']);
    expect(await host.tried({ plan: 'p250', n: 251 })).toEqual([403, 'plan']);
  });

  it('facts that are needed together load together', async () => {
    let [arrived, release] = [0, undefined];
    const all = new Promise((resolve) => (release = resolve));
    const waiting = () => (++arrived === 3 && release(1), all);
    const host = await startWithFacts({ a: waiting, b: waiting, c: waiting }, [
      { rules: [cel('context.a == context.b')] },
      { rules: [rule('exists', '$context.c')] },
    ]);
    expect(await host.tried({})).toEqual([200, 'a', 'b', 'c']);
  });

  it("nothing, if the host's context has that member", async () => {
    const context = () => ({ order: { state: 'open' } });
    const host = await startWithFacts({ order }, { rules: [NOT_SHIPPED] }, { context });
    expect(await host.tried({})).toEqual([200]);
  });

  it('a Date, a Set, a Map, an Observable and undefined, as data', async () => {
    const facts = {
      a: () => of({ at: new Date(0), set: new Set([1]), map: new Map([['k', 2]]) }),
      b: () => undefined,
    };
    const rules = [
      rule('equals', '$context.a', {
        value: { at: '1970-01-01T00:00:00.000Z', set: [1], map: { k: 2 } },
      }),
      rule('absent', '$context.b'),
    ];
    expect(await (await startWithFacts(facts, { rules })).tried({})).toEqual([200, 'a', 'b']);
  });
});

describe('a body with many documents', () => {
  const NOT_TAKEN = { rules: [rule('equals', '$context.taken', { value: false })] };
  const users = (length) => Array.from({ length }, (_, id) => ({ id }));

  it('has a fact for each, and no more loads at once than the limit allows', async () => {
    let [running, most] = [0, 0];
    const taken = async ({ body }) => {
      most = Math.max(most, ++running);
      await sleep(0);
      running--;
      return body.id === 299;
    };
    const limits = { maxConcurrentCalls: 20, timeoutMs: 30_000 };
    const host = await startWithFacts({ taken }, NOT_TAKEN, { limits });
    expect((await host.send('POST', '/orders/bulk', users(299))).status).toBe(201);
    expect([host.loads.length, most]).toEqual([299, 20]);
    expect((await host.send('POST', '/orders/bulk', users(300))).status).toBe(403);
  });

  it("does not lose its room for facts to an audited rule set's loads", async () => {
    const order = () => ({ state: 'open', lines: Array(300).fill(0) });
    const ruleSets = [{ mode: 'audit', rules: [NOT_SHIPPED] }, KEEPS_ADDRESS];
    const host = await startWithFacts({ order }, ruleSets, { limits: { maxVisits: 1000 } });
    const { status } = await host.send('POST', '/orders/bulk', [...users(4), { address: 'x' }]);
    expect([status, host.loads.length]).toEqual([201, 5]);
  });

  it('cannot be padded until its last documents are excused', async () => {
    const taken = ({ body }) => (body.id === 0 ? false : new Promise(() => {}));
    const limits = { maxConcurrentCalls: 2, timeoutMs: 50 };
    const host = await startWithFacts({ taken }, { ...NOT_TAKEN, onError: 'allow' }, { limits });
    expect((await host.send('POST', '/orders/bulk', users(10))).status).toBe(403);
  });
});

describe('a fact that fails', () => {
  const circular = { state: 'open' };
  Object.assign(circular, { circular });
  const limits = { timeoutMs: 50, maxVisits: 1000 };

  it.each([
    ['db is down', down],
    [
      'at once',
      () => {
        throw new Error('at once');
      },
    ],
    ['limits.timeoutMs', () => new Promise(() => {})],
    ['limits.maxVisits', () => ({ state: 'open', lines: Array(5000).fill(0) })],
    ['is a promise', () => ({ state: Promise.resolve('shipped') })],
    ['gave a function', () => () => {}],
  ])(
    'gives 503 and logs `%s`, unless the rule set allows that or is audited',
    async (cause, fact) => {
      const statuses = [];
      for (const more of [{}, { onError: 'allow' }, { mode: 'audit' }]) {
        const host = await startWithFacts(
          { order: fact },
          { ...KEEPS_ADDRESS, ...more },
          { limits },
        );
        const { status, text } = await host.change({ address: 'x' });
        statuses.push(status);
        expect(text).not.toContain(cause);
        expect(host.logs.join()).toContain(cause);
      }
      expect(statuses).toEqual([503, 200, 200]);
    },
  );

  it('is logged and counted as an error, if its own status is 5xx', async () => {
    const order = () => Promise.reject(new BadGatewayException());
    const host = await startWithFacts({ order }, { rules: [NOT_SHIPPED] });
    expect(await host.tried({})).toEqual([502, 'order']);
    expect(host.logs.join()).toContain('status 502');
    expect((await host.admin('GET', '/activity')).body[0].outcome).toBe('error');
    expect((await host.admin('GET', '/status')).body.counters).toMatchObject({
      errors: 1,
      refused: 0,
    });
  });

  it('gives 503 if it is circular', async () => {
    const host = await startWithFacts({ order: () => circular }, { rules: [NOT_SHIPPED] });
    expect(await host.tried({})).toEqual([503, 'order']);
    expect(host.logs.join()).toContain('circular');
  });

  it('is told by its signal that it is late', async () => {
    let signal;
    const host = await startWithFacts(
      { order: (input) => new Promise(() => (signal = input.signal)) },
      { rules: [NOT_SHIPPED] },
      { limits },
    );
    await host.change({});
    expect(signal.aborted).toBe(true);
  });

  it('changes no verdict that does not depend on it', async () => {
    const host = await startWithFacts({ order }, [
      { matchers: [matcher('exists', '$.a')], rules: [NOT_SHIPPED, ...REFUSE] },
      { rules: [{ id: 'any-of-rule', rules: [NOT_SHIPPED, rule('absent', '$.b')] }] },
      { mode: 'audit', rules: [NOT_SHIPPED] },
    ]);
    expect((await host.change({}, 9)).status).toBe(200);
    const { status, body } = await host.change({ a: 1 }, 9);
    expect([status, body.violations.map(({ path }) => path)]).toEqual([403, ['$.never']]);
  });

  it('is still the response with a 404, where the rule set allows errors', async () => {
    const host = await startWithFacts({ order }, { rules: [NOT_SHIPPED], onError: 'allow' });
    expect(await host.tried({}, 9)).toEqual([404, 'order']);
  });
});

describe('outside a request, nothing is loaded', () => {
  const shipped = { order: { state: 'shipped' } };

  it('in tests and POST /check, a fact that is not given is missing', async () => {
    const tests = [
      { payload: {}, expect: 'pass' },
      { payload: {}, context: shipped, expect: 'fail' },
    ];
    const host = await startWithFacts({ order }, { rules: [NOT_SHIPPED], tests });
    const valid = async (context?) =>
      (await host.admin('POST', '/check', { payload: {}, context })).body.valid;
    expect([await valid(), await valid(shipped), host.loads]).toEqual([true, false, []]);
  });

  it('for the injected validator, it is a failure', async () => {
    const host = await startWithFacts({ order }, KEEPS_ADDRESS);
    const validator = host.app.get(RuleSetValidator);
    const body = { address: 'x' };
    expect(() => validator.checkSync(body)).toThrow(ComponentError);
    await expect(validator.check(body)).rejects.toThrow('`order`');
    expect(await validator.explain(body)).toMatchObject({
      valid: false,
      ruleSets: [{ outcome: 'error', rules: [{ result: 'undecidable' }] }],
    });
    expect(validator.checkSync(body, { context: shipped }).valid).toBe(false);
    expect([validator.checkSync({}).valid, host.loads]).toEqual([true, []]);
  });

  it.each(['$context.order.state', "$context['x','order'].state"])(
    "for a component's `read`, it is a failure too: %s",
    async (path) => {
      @JsonRule({ id: 'peeking-rule' })
      class Peeking {
        apply(_, json) {
          return json.read(path) !== 'shipped';
        }
      }
      const host = await startWithFacts(
        { order },
        { rules: [{ id: 'peeking-rule' }] },
        {},
        { providers: [Peeking] },
      );
      expect(await host.tried({})).toEqual([503]);
      expect(host.logs.join()).toContain('is a fact');
    },
  );
});

describe('kept payloads', () => {
  const activity = { payloads: true, sampleRate: 1 };
  const impactOf = async (host, ...rules) =>
    (await host.admin('POST', '/impact', { ruleSets: [{ name: 'draft', rules }] })).body;

  it('hold only the parts of a fact that rules read, with secrets masked', async () => {
    const rules = [NOT_SHIPPED, rule('exists', '$context.order.iban')];
    const options = { activity, redact: ['$context..iban'], context: () => ({ shop: 1 }) };
    const host = await startWithFacts({ order }, { rules }, options);
    await host.change({});
    expect((await host.admin('GET', '/activity')).body[0].context).toEqual({
      shop: 1,
      order: { state: 'shipped', iban: '(hidden)' },
    });
  });

  it.each([
    [NOT_SHIPPED, { redact: ['$context.request..email', '$context.order..iban'] }],
    [cel("'user' in context", 'rule', { message: 'Bad request for this order' }), {}],
  ])('hold no more for a `redact` path, or for the words of a message (%#)', async (one, more) => {
    const host = await startWithFacts(
      { order },
      { rules: [NOT_SHIPPED, one] },
      { activity, ...more },
    );
    await host.change({});
    expect((await host.admin('GET', '/activity')).body[0].context).toEqual({
      order: { state: 'shipped' },
    });
  });

  it.each([
    [{ request: { a: 1 } }, rule('exists', '$context..a')],
    [{ order: { a: 1 } }, cel('size(context) == 1 && context.order.a == 1')],
    [['admin'], cel("'admin' in context")],
  ])("replay the host's own context as it was: %j", async (own, one) => {
    const host = await startWithFacts({ order }, [], { activity, context: () => own });
    await host.change({});
    expect(await impactOf(host, one)).toMatchObject({ sampled: 1, newlyRefused: 0, unknown: 0 });
  });

  it("give a draft's impact as far as it reads those, and say what else it needs", async () => {
    const host = await startWithFacts({ order }, { ...KEEPS_ADDRESS, mode: 'audit' }, { activity });
    for (const [body, id] of [
      [{ address: 'x' }, 7],
      [{ address: 'x' }, 8],
      [{}, 7],
    ])
      await host.change(body, id);
    expect(await impactOf(host, NOT_SHIPPED)).toMatchObject({
      newlyRefused: 1,
      unknown: 1,
      notKept: ['order'],
    });
    expect(await impactOf(host, rule('absent', '$context.order.note'))).toMatchObject({
      newlyRefused: 0,
      unknown: 3,
    });
    expect(await impactOf(host, rule('absent', '$context.request.query.x'))).toMatchObject({
      unknown: 3,
      notKept: ['request'],
    });
    expect(await impactOf(host, rule('exists', '$.address'))).toMatchObject({
      newlyRefused: 1,
      unknown: 0,
    });
    expect(host.loads).toHaveLength(2);
  });
});

describe('the decorator', () => {
  it.each([
    ['Duplicate fact `order`', [providerOf({ order }), providerOf({ order })]],
    ['cannot be called `request`', [providerOf({ request: order })]],
    [
      'must be a singleton',
      [{ provide: 'a', useClass: providerOf({ order }), scope: Scope.REQUEST }],
    ],
  ])('stops the boot: %s', async (message, providers) => {
    await expect(startHost({}, { providers })).rejects.toThrow(message);
  });

  it('refuses a bad option, and a lazy module', async () => {
    expect(() => JsonFact({ name: 'a.b' })).toThrow('option `name`');
    @Module({ providers: [providerOf({ order })] })
    class Lazy {}
    const { app } = await startHost();
    await expect(app.get(LazyModuleLoader).load(() => Lazy)).rejects.toThrow(
      'cannot be in a lazy module',
    );
  });

  it('works on an inherited method of a provider that has an alias', async () => {
    class Base {
      @JsonFact({ name: 'limit' })
      limit() {
        return this.most;
      }
    }
    @Injectable()
    class Limits extends Base {
      most = 5;
    }
    const providers = [Limits, { provide: 'alias', useExisting: Limits }];
    const rules = [rule('compare', '$.n', { operator: '<=', valuePath: '$context.limit' })];
    const host = await startHost({ ruleSets: [{ name: 'a', rules }] }, { providers });
    expect([await host.statusOf({ n: 5 }), await host.statusOf({ n: 6 })]).toEqual([200, 403]);
  });
});
