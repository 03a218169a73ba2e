import { All, Body, Controller, Delete, Get, Param, Patch, Post } from '@nestjs/common';
import { Mutation, Resolver } from '@nestjs/graphql';
import { EventPattern } from '@nestjs/microservices';
import { Type } from 'class-transformer';
import { IsIn, IsInt, IsString, ValidateNested } from 'class-validator';
import { JsonFact, RuleSetValidator, ValidateJsonContent } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { codesOf, controllerWith, posting, warningsOf } from '../support/controllers.js';
import { startHost } from '../support/host.js';
import { componentOf, matcher, rule } from '../support/rules.js';

class Line {
  @IsString() sku: string;
}
class PricedLine extends Line {
  @IsInt() price: number;
}
class CreateOrder {
  @IsIn(['create']) kind: string;
  @IsInt() total: number;
  @IsString() approvedBy: string;
  @IsString() coupon: string;
  @ValidateNested({ each: true }) @Type(() => PricedLine) lines: PricedLine[];
}
class UpdateOrder {
  @IsIn(['update']) kind: string;
  @IsInt() total: number;
  @ValidateNested({ each: true }) @Type(() => Line) lines: Line[];
}
const HANDLERS = {
  create: posting(CreateOrder),
  update: [Patch(':id'), [Body(), UpdateOrder]],
  list: [Get()],
  remove: [Delete(':id'), [Param('id')]],
};
const start = (options = {}, more = {}, handlers = HANDLERS, host = {}) =>
  startHost(options, { controllers: [controllerWith(handlers, more)], ...host });
const cel = (role, text) => ({ id: `cel-${role}`, cel: text });
const onMethod = (...values) => matcher('in', '$context.request.method', { values });
const saying = (code, ...parts) => [
  { code, message: expect.toSatisfy((text) => parts.every((part) => text.includes(part))) },
];

describe('skipped-method', () => {
  const ADMINS = {
    name: 'admins',
    rules: [rule('equals', '$context.request.user.role', { value: 'admin' })],
  };

  it("tells that a guest's DELETE gets through, as /handlers does", async () => {
    const host = await start({ ruleSets: [ADMINS] });
    expect((await host.send('DELETE', '/orders/1')).status).toBe(200);
    const said = saying(
      'skipped-method',
      '`GET /orders` and `DELETE /orders/:id`',
      "bodyless: 'check'",
    );
    expect((await host.admin('POST', '/lint')).body.warnings).toMatchObject(said);
    expect(host.logs.join()).toContain('(skipped-method)');
    const { body } = await host.admin('GET', '/handlers');
    expect(body.map((one) => one.skipsBodyless)).toEqual([undefined, undefined, true, true]);
  });

  it.each([
    [{ bodyless: 'check' }, {}],
    [{}, { options: { bodyless: 'check' } }],
  ])('is not given where such requests are checked (%j, %j)', async (module, more) => {
    const host = await start({ ...module, ruleSets: [ADMINS] }, more);
    expect((await host.send('DELETE', '/orders/1')).status).toBe(403);
    expect((await host.admin('POST', '/lint')).body.warnings).toEqual([]);
    expect((await host.admin('GET', '/handlers')).text).not.toContain('skipsBodyless');
  });

  it('names only the handlers on which the matchers can hold', async () => {
    const host = await start();
    const guest = 'context.request.user.isGuest';
    for (const one of [
      onMethod('DELETE'),
      matcher('equals', '$context.request.route', { value: '/orders/:id' }),
      matcher('exists', '$context.request.params.id'),
      cel('matcher', `${guest} && context.request.method != 'GET'`),
      { id: 'any-of-matcher', matchers: [onMethod('DELETE'), onMethod('PATCH')] },
    ])
      expect(await warningsOf(host, { ...ADMINS, matchers: [one] })).toMatchObject(
        saying('skipped-method', 'not checked on `DELETE /orders/:id`, so'),
      );
  });

  it('is given for the clock, for a DELETE that takes a body, and for @All()', async () => {
    const host = await start({}, {}, { remove: [Delete(), [Body(), Line]], any: [All('any')] });
    expect(await warningsOf(host, { rules: [cel('rule', 'now.getHours() < 18')] })).toMatchObject(
      saying('skipped-method', 'DELETE /orders', 'ALL /orders/any'),
    );
  });

  it('is not given for a rule set that may read the body, or is meant for other requests', async () => {
    const providers = [componentOf('own-rule', () => true).constructor];
    const host = await start({ context: () => ({ httpMethod: 'POST' }) }, {}, HANDLERS, {
      providers,
    });
    for (const more of [
      { matchers: [matcher('range', '$.total', { min: 5 })] },
      { matchers: [onMethod('POST', 'PATCH')] },
      {
        matchers: [cel('matcher', "has(context.request.user) && context.request.method == 'POST'")],
      },
      { matchers: [matcher('equals', '$context.httpMethod', { value: 'POST' })] },
      { rules: [{ id: 'own-rule' }] },
      { ignoreWarnings: ['skipped-method'] },
    ])
      expect([more, await codesOf(host, { ...ADMINS, ...more })]).toEqual([more, []]);
  });
});

describe('other-handler', () => {
  const UPDATE = { kind: 'update', total: 500, lines: [{ sku: 'a' }] };
  const approved = rule('not-empty', '$.approvedBy');

  it('is given just where a good request to another handler is refused', async () => {
    const host = await start();
    for (const [ruleSet, isRefused] of [
      [{ rules: [approved] }, true],
      [{ matchers: [matcher('range', '$.total', { min: 100 })], rules: [approved] }, true],
      [{ rules: [rule('length', '$.coupon', { max: 8 })] }, true],
      [{ rules: [rule('range', '$.lines[*].price', { min: 1 })] }, true],
      [
        { rules: [{ id: 'each-rule', jsonPath: '$.lines', rules: [rule('exists', '@.price')] }] },
        true,
      ],
      [{ rules: [{ id: 'any-of-rule', rules: [approved, rule('exists', '$.coupon')] }] }, true],
      [{ rules: [cel('rule', "body.approvedBy != ''")] }, true],
      [{ rules: [cel('rule', "body.total > 0 && body.approvedBy != ''")] }, true],
      [{ rules: [cel('rule', 'has(body.total) && has(body.approvedBy)')] }, true],
      [{ rules: [cel('rule', 'body.lines.all(line, line.price > 0)')] }, true],
      [
        {
          rules: [{ id: 'expression-rule', expression: { type: 'exists', path: '$.approvedBy' } }],
        },
        true,
      ],
      [
        { rules: [{ id: 'filter-rule', filter: { eq: { field: '$.approvedBy', value: 'a' } } }] },
        true,
      ],
      [{ rules: [{ ...approved, optional: true }] }, false],
      [
        {
          rules: [rule('absent', '$.coupon'), rule('not-equals', '$.approvedBy', { value: 'me' })],
        },
        false,
      ],
      [
        {
          rules: [
            { id: 'any-of-rule', rules: [approved, rule('range', '$.total', { max: 1000 })] },
          ],
        },
        false,
      ],
      [{ rules: [cel('rule', "!has(body.coupon) || body.coupon != ''")] }, false],
      [{ rules: [cel('rule', "body.total > 0 && body.?coupon.orValue('') != 'x'")] }, false],
      [{ matchers: [matcher('exists', '$.coupon')], rules: [approved] }, false],
      [{ matchers: [matcher('equals', '$.kind', { value: 'create' })], rules: [approved] }, false],
      [{ matchers: [cel('matcher', "body.kind == 'create'")], rules: [approved] }, false],
      [
        { matchers: [cel('matcher', 'has(body.total) && has(body.coupon)')], rules: [approved] },
        false,
      ],
      [{ matchers: [onMethod('POST')], rules: [approved] }, false],
    ]) {
      await host.admin('PUT', '', [{ name: 'live', ...ruleSet }]);
      const { status } = await host.send('PATCH', '/orders/1', UPDATE);
      const codes = new Set(await codesOf(host, { name: 'live', ...ruleSet }));
      expect([ruleSet, status, [...codes]]).toEqual([
        ruleSet,
        ...(isRefused ? [403, ['other-handler']] : [200, []]),
      ]);
    }
  });

  it('names the handlers, and can be ignored', async () => {
    const host = await start({}, {}, { ...HANDLERS, cancel: [Post(':id/cancel')] });
    expect(await warningsOf(host, { rules: [approved] })).toMatchObject(
      saying(
        'other-handler',
        '`$.approvedBy` is required',
        '`PATCH /orders/:id`',
        '`POST /orders/:id/cancel`',
        'will be refused',
      ),
    );
    expect(await codesOf(host, { rules: [approved], ignoreWarnings: ['other-handler'] })).toEqual(
      [],
    );
    expect(await codesOf(host, { rules: [rule('exists', '$.colour')] })).toEqual(['unknown-field']);
  });

  it('is given for a parameter that only some routes have', async () => {
    const rules = [
      rule('equals', '$context.request.params.id', { valuePath: '$context.request.user.id' }),
    ];
    expect(await warningsOf(await start({ bodyless: 'check' }), { rules })).toMatchObject(
      saying('other-handler', '`POST /orders`', '`GET /orders`'),
    );
  });
});

describe('unknown-field, for $context', () => {
  class StoredOrder {
    @IsIn(['new', 'shipped']) state: string;
    shippedAt: Date;
  }
  class Facts {
    @JsonFact({ name: 'order', schema: StoredOrder }) order() {}
    @JsonFact({ name: 'plan', schema: z.object({ seats: z.coerce.number() }) }) plan() {}
    @JsonFact({ name: 'taken' }) taken() {}
  }
  const withFacts = (options = {}) =>
    start(
      { bodyless: 'check', ...options },
      {},
      { update: HANDLERS.update },
      { providers: [Facts] },
    );
  const reading = (path) => ({ rules: [rule('exists', `$context.${path}`)] });

  it('says why a name is missing, and what comes of that', async () => {
    const host = await withFacts();
    for (const [ruleSet, ...parts] of [
      [
        reading('order.stat'),
        'not in the schema of `$context.order`',
        'will refuse every request',
        'did you mean `state`?',
      ],
      [
        { rules: [rule('not-equals', '$context.plan.sets', { value: 0 })] },
        'will never refuse',
        '`seats`',
      ],
      [
        { matchers: [matcher('exists', '$context.ordr.state')], ...reading('taken') },
        'will never apply',
        'Did you mean `order`?',
      ],
      [reading('user.role'), 'Write `$context.request.user`'],
      [reading('tenant'), 'no `context` option', '@JsonFact()'],
      [reading('request.param.id'), 'did you mean `params`?'],
      [reading('request.params.orderId'), '`PATCH /orders/:id`', '`id`'],
      [reading("request.headers['X-Tenant']"), "Write `$context.request.headers['x-tenant']`"],
      [reading('request.headers.authorization'), 'credentials'],
      [
        { rules: [cel('rule', "context.order.stat != 'shipped'")] },
        'will refuse every request',
        '`state`',
      ],
      [{ rules: [cel('rule', "'X-Tenant' in context.request.headers")] }, 'lower case'],
    ])
      expect(await warningsOf(host, ruleSet)).toMatchObject(saying('unknown-field', ...parts));
  });

  it('is not given for what can be there', async () => {
    const host = await withFacts();
    const paths = [
      'order.shippedAt',
      'plan.seats',
      'taken.by.whom',
      'request.params.id',
      'request.query.Page',
      "request.headers['x-tenant']",
      'request.user.any',
      'request.ip',
      'request.route',
    ];
    for (const path of paths)
      expect([path, await codesOf(host, reading(path))]).toEqual([path, []]);
    expect(
      await codesOf(host, { ...reading('tenant'), ignoreWarnings: ['unknown-field'] }),
    ).toEqual([]);
    expect(await codesOf(host, { ...reading('tenant'), scopes: ['own-code'] })).toEqual([
      'unused-scope',
    ]);
    expect(
      new RuleSetValidator().lint([{ name: 'a', ...reading('request.nothing') }], { schema: Line }),
    ).toEqual([]);
  });

  it('says that only a name leads to a fact or the request', async () => {
    const host = await withFacts({ context: () => ({ tenant: 1 }) });
    const absent = (path) => rule('absent', `$context${path}`);
    for (const one of [
      ...['.*.state', '..state', "[?@.state == 'shipped']", '.*~', "[*,'order']"].map(absent),
      cel('rule', '!context[?body.kind].hasValue()'),
      cel('rule', '!(body.kind in context)'),
      cel('rule', "context.all(name, name != 'order')"),
      { ...cel('rule', '!has(self.order)'), jsonPath: '$context' },
    ])
      expect([one, await warningsOf(host, { rules: [one] })]).toMatchObject([
        one,
        saying('unknown-field', '`$context` as a whole is only what', 'every fact for missing'),
      ]);
    for (const one of [
      ...["['order','plan'].state", '.order.*', '.order..state', '.order@object()'].map(absent),
      cel('rule', "'order' in context && context.order[?body.kind].hasValue()"),
    ])
      expect([one, await codesOf(host, { rules: [one] })]).toEqual([one, []]);

    const bare = (options) => start({ bodyless: 'check', ...options });
    const rules = [absent('..ip')];
    expect(await warningsOf(await bare(), { rules })).toMatchObject(
      saying('unknown-field', 'is empty', '`$context.request`'),
    );
    expect(await codesOf(await bare({ context: () => ({ ip: 1 }) }), { rules })).toEqual([]);
  });

  it("leaves the names to a host's own context", async () => {
    const host = await withFacts({
      context: () => ({ orders: 2, plan: { tier: 1 }, request: { body: 1 } }),
    });
    for (const path of ['tenant', 'orders', 'plan.tier', 'request.body', 'request.headers.cookie'])
      expect([path, await codesOf(host, reading(path))]).toEqual([path, []]);
    for (const path of ['ordr', 'order.stat'])
      expect(await codesOf(host, reading(path))).toEqual(['unknown-field']);
  });

  it('knows the types of facts and of the request', async () => {
    const limit = rule('range', '$context.request.query.limit', { max: 100 });
    const host = await withFacts();
    for (const one of [
      rule('not-equals', '$context.order.state', { value: 'shiped' }),
      rule('equals', '$context.plan.seats', { value: '2' }),
      rule('not-equals', '$context.request.method', { value: 'delete' }),
      limit,
    ])
      expect(await codesOf(host, { rules: [one] })).toEqual(['type-mismatch']);
    expect(await codesOf(await withFacts({ afterPipes: true }), { rules: [limit] })).toEqual([]);
  });

  it('knows what other transports lack', async () => {
    @Controller()
    class Events {
      @EventPattern('made') @ValidateJsonContent({ scopes: ['event'] }) made() {}
    }
    @Resolver()
    class Mutations {
      @Mutation(() => String) @ValidateJsonContent({ scopes: ['graphql'] }) make() {}
    }
    const host = await startHost({}, { controllers: [Events], providers: [Mutations] });
    const on = (scope, path) => warningsOf(host, { scopes: [scope], ...reading(path) });
    expect(await on('event', 'request.ip')).toMatchObject(saying('unknown-field', 'EVENT made'));
    expect(await on('graphql', 'request.params.id')).toMatchObject(
      saying('unknown-field', 'under GraphQL'),
    );
    expect(await on('graphql', 'request.user.id')).toEqual([]);
  });
});
