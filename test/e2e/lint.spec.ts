import { join } from 'node:path';
import { Controller, Module, Post, Put, Version, VersioningType } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { Mutation, Resolver } from '@nestjs/graphql';
import { EventPattern, GrpcMethod, MessagePattern } from '@nestjs/microservices';
import { SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { IsEmail, IsOptional } from 'class-validator';
import { InMemoryRuleSetRepository, ValidateJsonContent } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { codesOf, controllerWith, posting } from '../support/controllers.js';
import { folderWith, ROOT } from '../support/files.js';
import { startHost } from '../support/host.js';
import { run } from '../support/processes.js';
import { requiring, rule } from '../support/rules.js';

const YAML = { 'content-type': 'application/yaml' };
const ZIPS = `name: zips
rules:
  - id: field-not-in-rule
    jsonPath: $.zip
    values: ['01069', 01067, 10115]
`;
const equalTo = (name, value) => ({ name, rules: [rule('equals', '$.hiddenPath', { value })] });
const brief = ({ body }) => body.warnings.map(({ ruleSet, code }) => `${ruleSet} ${code}`);

@Controller('orders')
@ValidateJsonContent({ scopes: ['orders'] })
class OrdersController {
  @Post() create() {}
  @Put([':id', 'by-key/:key']) @Version('2') replace() {}
}

describe('GET /handlers', () => {
  it('lists each handler with the rule sets that apply, and none of their conditions', async () => {
    const host = await startHost(
      { ruleSets: [equalTo('fixed', 1), { ...requiring('other'), scopes: ['other'] }] },
      { controllers: [OrdersController] },
    );
    await host.admin('POST', '', { ...requiring('stored'), scopes: ['orders'], mode: 'audit' });
    expect((await host.admin('GET', '/handlers')).body[0]).toEqual({
      name: 'OrdersController.create',
      route: 'POST /orders',
      scopes: ['orders'],
      schema: null,
      ruleSets: [
        { name: 'fixed', mode: 'enforce', fixed: true },
        { name: 'stored', mode: 'audit', fixed: false },
      ],
    });
  });

  it('shows routes as Nest serves them', async () => {
    @Controller()
    @ValidateJsonContent()
    class Messages {
      @MessagePattern({ cmd: 'sum' }) sum() {}
      @EventPattern('order.created') created() {}
      @GrpcMethod('Orders', 'Place') place() {}
    }
    @WebSocketGateway()
    class Gateway {
      @SubscribeMessage('save') @ValidateJsonContent() save() {}
    }
    @Resolver()
    class Orders {
      @Mutation('createOrder') @ValidateJsonContent() create() {}
    }
    @Module({ controllers: [OrdersController] })
    class Shop {}
    const host = await startHost(
      {},
      {
        prefix: '/api',
        controllers: [Messages],
        providers: [Gateway, Orders],
        imports: [Shop, RouterModule.register([{ path: 'shop', module: Shop }])],
        setUp: (app) =>
          app
            .setGlobalPrefix('api')
            .enableVersioning({ type: VersioningType.URI, defaultVersion: '1' }),
      },
    );
    expect((await host.admin('GET', '/handlers')).body.map(({ route }) => route).sort()).toEqual([
      'EVENT order.created',
      'MESSAGE Orders.Place',
      'MESSAGE {"cmd":"sum"}',
      'Mutation createOrder',
      'POST /api/v1/shop/orders',
      'PUT /api/v2/shop/orders/:id, PUT /api/v2/shop/orders/by-key/:key',
      'WS save',
    ]);
    expect((await host.send('POST', '/v1/shop/orders', {})).status).toBe(201);
  });
});

describe.each(['express', 'fastify'])('POST /lint on %s', (adapter) => {
  it('puts drafts in the place of the live rule sets of their names', async () => {
    const host = await startHost({}, { adapter });
    await host.admin('POST', '', equalTo('live', 1));
    const lint = async (draft) => brief(await host.admin('POST', '/lint', { ruleSets: [draft] }));
    expect(await lint(equalTo('draft', 2))).toEqual(['draft conflict']);
    expect(await lint(equalTo('live', 2))).toEqual([]);
    expect((await host.admin('GET', '')).body).toEqual([equalTo('live', 1)]);
  });

  it("lints the live rule sets, and never shows a fixed one's conditions", async () => {
    const impossible = {
      name: 'impossible',
      rules: ['hiddenA', 'hiddenB'].map((value) => rule('equals', '$.hiddenToo', { value })),
    };
    const host = await startHost(
      { ruleSets: [equalTo('fixed', 'hiddenValue'), impossible] },
      { adapter },
    );
    await host.admin('POST', '', { ...requiring('stored'), scopes: ['nobody'] });
    for (const body of [{}, undefined]) {
      const live = await host.admin('POST', '/lint', body);
      expect(brief(live)).toEqual(['impossible never-passes', 'stored unused-scope']);
      expect(live.text).not.toContain('hidden');
    }
    const beside = await host.admin('POST', '/lint', { ruleSets: [equalTo('draft', 2)] });
    expect(brief(beside)).toEqual(['draft conflict']);
    expect(beside.text).not.toContain('hiddenValue');
  });

  it('refuses faults, and callers without the token', async () => {
    const host = await startHost({ auth: { token: 't' } }, { adapter });
    const faulty = { ruleSets: [{ name: 'a', rules: [{ id: 'nope' }] }] };
    expect(await host.admin('POST', '/lint', faulty, { authorization: 'Bearer t' })).toMatchObject({
      status: 400,
      body: { issues: [{ pointer: '/ruleSets/0/rules/0/id' }] },
    });
    expect((await host.admin('POST', '/lint', {})).status).toBe(401);
    expect((await host.admin('GET', '/handlers')).status).toBe(401);
  });
});

it('warns of a YAML number that loses its spelling, where the spelling can matter', async () => {
  const host = await startHost();
  const pointersOf = async (condition, more = '') => {
    const text = `ruleSets: [{ name: a, rules: [${condition}], ${more} }]`;
    const { body } = await host.admin('POST', '/lint', text, YAML);
    return body.warnings
      .filter(({ code }) => code === 'number-as-text')
      .map(({ pointer }) => pointer.replace('/rules/0', ''));
  };
  const native = (name, fields) => `{ id: field-${name}-rule, jsonPath: $.a, ${fields} }`;
  for (const text of ['01067', '+4930123', '0x1F', '1e3', '1.10'])
    expect(await pointersOf(native('equals', `value: ${text}`)), text).toEqual(['/value']);
  for (const [condition, expected, more] of [
    [native('in', `values: [1067, '01067', 1.5, .5, 0.0000001, -3, 0]`), []],
    [native('in', 'values: [&zip 01067, 7, *zip]'), ['/values/0', '/values/2']],
    [native('equals', 'value: { version: 1.10 }'), ['/value/version']],
    [native('equals', 'value: 1.10, tolerance: 0.010'), []],
    [native('range', 'min: 1.10, max: 1e6'), []],
    [native('range', 'min: 01000, max: 2000'), ['/min']],
    [native('compare', `operator: '>', value: 1.10`), []],
    [native('equals', 'value: 01067'), [], 'ignoreWarnings: [number-as-text]'],
    [native('exists', ''), [], 'tests: [{ payload: { a: 01067 }, expect: pass }]'],
    ['{ id: filter-rule, filter: { ne: { field: $.a, value: 1.10 } } }', ['/filter/ne/value']],
    ['{ id: filter-rule, filter: { lt: { field: $.a, value: 1.10 } } }', []],
    [
      '{ id: expression-rule, expression: { type: in, path: $.a, values: [1.10] } }',
      ['/expression/values/0'],
    ],
  ])
    expect(await pointersOf(condition, more), condition).toEqual(expected);
});

it('the boot logs the warnings of fixed rule sets, and the unused scopes of stored ones', async () => {
  const repository = new InMemoryRuleSetRepository();
  const earlier = await startHost({ repository });
  await earlier.admin('POST', '', { ...requiring('stored'), scopes: ['gone'] });
  await earlier.close();
  const folder = folderWith({ 'zips.yaml': ZIPS });
  const ruleSets = [
    { ...requiring('typo'), scopes: ['orders', 'ordres'] },
    { ...requiring('own'), scopes: ['jobs'], ignoreWarnings: ['unused-scope'] },
  ];
  const { logs } = await startHost(
    { auth: 'none', repository, ruleSets, ruleFiles: folder },
    { controllers: [OrdersController] },
  );
  await expect
    .poll(() => logs.toSorted())
    .toEqual([
      expect.stringContaining('zips.yaml:5:23: [zips] /rules/0/values/1: YAML reads `01067`'),
      expect.stringContaining('No handler names these scopes: gone '),
      expect.stringMatching(/^\[typo\] \/scopes\/1: .*Did you mean `orders`.*\(unused-scope\)/),
    ]);
});

describe('the command line', () => {
  const cli = (command) =>
    run(
      process.execPath,
      [join(ROOT, 'dist/libs/json-validation/cli/main.js'), ...command.split(' ')],
      {
        cwd: folderWith({
          'zips.yaml': ZIPS,
          'rules/a.json': { name: 'a', rules: [rule('exists', '$.totl')] },
          'rules/order.schema.json': {
            $schema: 'http://json-schema.org/draft-07/schema#',
            properties: { total: {} },
          },
          'order.json': { type: 'gift' },
        }),
      },
    );

  it('lint gives the place of each warning, and exits with 1', async () => {
    expect(await cli('lint zips.yaml')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^zips.yaml:5:23: .*\(number-as-text\)\n1 rule set, 1 warning/),
    });
    expect(JSON.parse((await cli('lint zips.yaml --format json')).stdout)).toEqual({
      file: 'zips.yaml',
      line: 5,
      column: 23,
      ruleSet: 'zips',
      pointer: '/rules/0/values/1',
      code: 'number-as-text',
      message: expect.stringContaining("`'01067'`"),
    });
  });

  it('lint takes a schema, and refuses a payload in its place', async () => {
    expect((await cli('lint rules')).code).toBe(0);
    expect((await cli('lint rules --schema order.json')).code).toBe(2);
    expect(await cli('lint rules --schema rules/order.schema.json')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('unknown-field'),
    });
  });

  it('test and push print warnings, and go on', async () => {
    const host = await startHost();
    for (const command of ['test zips.yaml', `push zips.yaml --url ${host.url}`]) {
      expect(await cli(command)).toMatchObject({
        code: 0,
        stderr: expect.stringContaining('warning: zips.yaml:5:23'),
      });
    }
    expect((await host.admin('GET', '')).body).toHaveLength(1);
  });
});

it('knows an e-mail address by its DTO or its schema', async () => {
  class Invitation {
    @IsOptional() @IsEmail() to: string;
  }
  const ruleSet = { name: 'a', rules: [rule('not-in', '$.to', { values: ['spam.example'] })] };
  for (const [schema, codes] of [
    [Invitation, ['odd-value']],
    [z.object({ to: z.email() }), ['odd-value']],
    [z.object({ to: z.string() }), []],
  ]) {
    const controller = controllerWith({ create: posting(Object) }, { options: { schema } });
    expect(await codesOf(await startHost({}, { controllers: [controller] }), ruleSet)).toEqual(
      codes,
    );
  }
});
