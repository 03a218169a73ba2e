import { Body, Controller, Delete, Post } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { startHost } from '../support/host.js';
import { matcher, rule } from '../support/rules.js';

const LARGE = {
  name: 'large',
  matchers: [matcher('compare', '$.total', { operator: '>', value: 1000 })],
  rules: [rule('not-empty', '$.approvedBy')],
};

class Order {}
class ZodOrder {
  static schema = z.object({});
}
class ZodList {
  static schema = z.array(z.number());
}

@Controller()
@ValidateJsonContent()
class Orders {
  @Post('bulk') @ValidateJsonContent({ at: '$[*]' }) bulk() {}
  @Post('input') @ValidateJsonContent({ at: '$.input' }) input() {}
  @Post('batches') @ValidateJsonContent({ at: '$.byShop.*.orders[*]' }) batches() {}

  @Post('dto') dto(@Body() _body: Order) {}
  @Post('zod-dto') zodDto(@Body() _body: ZodOrder) {}
  @Post('standard') standard(@Body({ schema: z.object({}).nullable() }) _body: unknown) {}
  @Post('zod3') @ValidateJsonContent({ schema: z3.object({}) }) zod3() {}
  @Post('json-schema')
  @ValidateJsonContent({ schema: { $ref: '#/$defs/a', $defs: { a: { properties: {} } } } })
  json() {}

  @Post('unknown') unknown(@Body() _body: unknown) {}
  @Post('list') list(@Body() _body: Order[]) {}
  @Post('zod-list') zodList(@Body() _body: ZodList) {}
  @Post('part') part(@Body('order') _body: Order) {}
  @Post('either')
  @ValidateJsonContent({ schema: z.union([z.object({}), z.array(z.any())]) })
  either() {}

  @Delete('default') byDefault() {}
  @Delete('check') @ValidateJsonContent({ bodyless: 'check', at: '$[*]' }) check() {}
  @Delete('skip') @ValidateJsonContent({ bodyless: 'skip' }) skip() {}
}

describe.each(['express', 'fastify'])('on %s', (adapter) => {
  const start = (options) =>
    startHost({ ruleSets: [LARGE], ...options }, { adapter, controllers: [Orders] });

  it('`at` checks each document, and places its violations in the real body', async () => {
    const host = await start({
      ruleSets: [
        LARGE,
        {
          name: 'lines',
          rules: [rule('exists', '$.lines[*]')],
          matchers: [matcher('exists', '$.lines')],
        },
      ],
    });
    const { body } = await host.send('POST', '/bulk', [
      { total: 5, lines: [] },
      { total: 5000, approvedBy: 'a' },
      { total: 5000 },
    ]);
    expect(body).toMatchObject({
      ruleSet: { name: 'lines' },
      violations: [
        { path: '$[0].lines[*]', pointer: '/0/lines' },
        {
          path: '$[2].approvedBy',
          pointer: '/2/approvedBy',
          message: 'Field must not be empty: $[2].approvedBy',
        },
      ],
    });
    expect((await host.admin('GET', '/status')).body.counters).toMatchObject({
      checked: 1,
      ruleSets: { large: { passed: 0, refused: 1 } },
    });
    expect(
      (await host.send('POST', '/batches', { byShop: { 'a/b': { orders: [{ total: 5000 }] } } }))
        .body.violations[0].pointer,
    ).toBe('/byShop/a~1b/orders/0/approvedBy');
    expect([
      (await host.send('POST', '/bulk', [])).status,
      (await host.send('POST', '/input', { input: {}, total: 5000 })).status,
    ]).toEqual([201, 201]);
    const many = await host.send(
      'POST',
      '/bulk',
      Array.from({ length: 5000 }, () => ({ total: 5000 })),
    );
    expect(many.body.violations).toHaveLength(100);
  });

  it('`at` answers 400 where there is no object', async () => {
    const host = await start({});
    for (const [path, body, message] of [
      ['/bulk', {}, '$ must be an array, but is an object'],
      ['/bulk', undefined, '$ must be an array, but is missing'],
      ['/bulk', [{}, [{ total: 5000 }]], '$[1] must be an object, but is an array'],
      ['/input', { total: 5000 }, '$.input must be an object, but is missing'],
      ['/input', { input: null }, '$.input must be an object, but is null'],
      ['/batches', { byShop: { a: {} } }, '$.byShop.a.orders must be an array, but is missing'],
    ])
      expect(await host.send('POST', path, body)).toMatchObject({
        status: 400,
        body: { statusCode: 400, message },
      });
  });

  it('a list that is sent for a declared object has each element checked', async () => {
    const host = await start({});
    const statuses = (path) =>
      Promise.all(
        [[{ total: 5000 }], [{ total: 5 }], [[{ total: 5000 }]]].map(
          async (body) => (await host.send('POST', path, body)).status,
        ),
      );
    for (const path of ['/dto', '/zod-dto', '/standard', '/zod3', '/json-schema'])
      expect([path, await statuses(path)]).toEqual([path, [403, 201, 400]]);
    for (const path of ['/unknown', '/list', '/zod-list', '/part', '/either'])
      expect([path, await statuses(path)]).toEqual([path, [201, 201, 201]]);
    await host.admin('POST', '', { name: 'whole', rules: [rule('type', '$', { type: 'object' })] });
    expect((await host.send('POST', '/dto', [{}])).body.violations).toMatchObject([{ path: '$' }]);
  });

  it.each([
    [undefined, [200, 403, 200]],
    ['check', [403, 403, 200]],
  ])("`bodyless` follows the handler, and else the module's %s", async (bodyless, expected) => {
    const host = await start({
      bodyless,
      context: () => ({}),
      ruleSets: [{ name: 'user', rules: [rule('exists', '$context.user')] }],
    });
    expect(
      await Promise.all(
        ['/default', '/check', '/skip'].map(
          async (path) => (await host.send('DELETE', path)).status,
        ),
      ),
    ).toEqual(expected);
  });

  it('secrets reach neither the refusal nor `onViolation`', async () => {
    const heard = [];
    const host = await start({
      redact: ['$.ssn', '$[*].iban'],
      onViolation: (event) => heard.push(event),
      ruleSets: [
        {
          name: 'a',
          rules: ['$.password', '$.ssn', '$.iban', '$.name', '$'].map((path) =>
            rule('equals', path, { value: 0 }),
          ),
        },
      ],
    });
    const { text } = await host.send('POST', '/bulk', [
      { password: 'x-4711', ssn: 'y-4711', iban: 'z-4711', name: 'Ada' },
    ]);
    for (const seen of [text, JSON.stringify(heard)])
      expect([seen.includes('Ada'), seen.includes('4711')]).toEqual([true, false]);
  });
});

it.each([
  [{ at: '$.a[' }, 'option `at`: invalid path'],
  [{ at: '$context.a' }, 'must lead into the body'],
  [{ bodyless: true }, "option `bodyless` must be 'skip' or 'check'"],
  [{ schema: 'Order' }, 'option `schema` must be'],
])('the decorator refuses %j', (options, message) => {
  expect(() => ValidateJsonContent(options)).toThrow(message);
});
