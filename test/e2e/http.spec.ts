import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import {
  Body,
  Catch,
  Controller,
  Delete,
  Get,
  Injectable,
  Module,
  Post,
  UseGuards,
  ValidationPipe,
  VersioningType,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { Ajv } from 'ajv';
import {
  JsonRule,
  RuleValidationException,
  ValidateJsonContent,
  Validator,
} from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { EchoController, send, startHost } from '../support/host.js';
import { BAD, EXAMPLE, GOOD, REFUSAL, requiring, rule } from '../support/rules.js';

@Injectable()
class Stock {
  calls = 0;
  async has(sku) {
    await sleep((this.calls++ * 7) % 20);
    if (sku === 'boom') throw new Error('db-password');
    return sku === 'hang' ? new Promise(() => {}) : sku % 3 !== 0;
  }
}

@JsonRule({ id: 'in-stock-rule', definition: z.object({ jsonPath: z.string() }) })
class InStock extends Validator {
  constructor(private readonly stock: Stock) {
    super();
  }
  async apply({ jsonPath }, json) {
    if (!(await this.stock.has(json.read(jsonPath))))
      throw new RuleValidationException(`No ${json.read(jsonPath)}`);
  }
}

@Module({ providers: [Stock, InStock] })
class StockModule {}

@Controller('shop')
@ValidateJsonContent({ scopes: ['shop'] })
class ShopController {
  @Post('orders')
  @ValidateJsonContent({ scopes: ['orders'] })
  order() {}

  @Post('plain')
  plain() {}

  @Get()
  list() {}

  @Delete()
  clear() {}

  @Post('guarded')
  @UseGuards({ canActivate: () => false })
  guarded() {}

  @Post('piped')
  piped(@Body({ transform: () => ({ ok: true }) }) _body: unknown) {}
}

const IN_STOCK = { name: 'stock', rules: [{ id: 'in-stock-rule', jsonPath: '$.sku' }] };
const YAML = { 'content-type': 'application/yaml' };

function strictSetUp(app) {
  app.setGlobalPrefix('api');
  app.enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
  app.useGlobalPipes(
    new ValidationPipe({
      whitelist: true,
      forbidNonWhitelisted: true,
      transform: true,
      validateCustomDecorators: true,
    }),
  );
}

describe.each([
  ['express', 'plain'],
  ['express', 'strict'],
  ['fastify', 'plain'],
  ['fastify', 'strict'],
])('%s, %s', (adapter, style) => {
  const start = (options, more = {}) =>
    startHost(options, {
      adapter,
      controllers: [EchoController, ShopController],
      imports: [StockModule],
      ...(style === 'strict' && { prefix: '/api/v1', setUp: strictSetUp }),
      ...more,
    });

  describe('a decorated handler', () => {
    it('gets a good body untouched, and refuses a bad one in exact words', async () => {
      const host = await start({ ruleSets: [EXAMPLE] });
      expect((await host.send('POST', '/test', GOOD)).body).toEqual({ body: GOOD });
      expect(await host.send('POST', '/test', BAD)).toMatchObject({
        status: 403,
        text: JSON.stringify(REFUSAL),
      });
    });

    it('follows the scopes of its class and its own, and is checked once', async () => {
      const scoped = ['shop', 'orders', 'other'].map((scope) =>
        requiring(scope, 'ok', { scopes: [scope] }),
      );
      const host = await start({ ruleSets: [...scoped, IN_STOCK] });
      const refusedBy = async (path) =>
        (await host.send('POST', path, { sku: 1 })).body.violations?.map(({ ruleSet }) => ruleSet);
      expect([
        await refusedBy('/test'),
        await refusedBy('/shop/plain'),
        await refusedBy('/shop/orders'),
      ]).toEqual([undefined, ['shop'], ['shop', 'orders']]);
      expect((await host.send('POST', '/shop/orders', { sku: 1, ok: 1 })).status).toBe(201);
      expect(host.app.get(Stock).calls).toBe(4);
      expect((await host.admin('GET', '/status')).body.unusedScopes).toEqual(['other']);
    });

    it('is checked after guards and before pipes', async () => {
      const host = await start({ ruleSets: [requiring('ok')] });
      expect((await host.send('POST', '/shop/guarded', {})).body.message).toBe(
        'Forbidden resource',
      );
      expect((await host.send('POST', '/shop/piped', {})).body.violations).toHaveLength(1);
    });

    it('answers 415 to bytes that were not parsed as JSON', async () => {
      const host = await start({ ruleSets: [EXAMPLE] });
      for (const type of [
        'text/plain',
        'application/x-www-form-urlencoded',
        'multipart/form-data; boundary=x',
        'application/octet-stream',
        'application/vnd.api+json',
        '',
      ]) {
        for (const chunked of [{}, { 'transfer-encoding': 'chunked' }]) {
          expect([
            type,
            (
              await host.send('POST', '/test', JSON.stringify(BAD), {
                'content-type': type,
                ...chunked,
              })
            ).status,
          ]).toEqual([type, 415]);
        }
      }
    });

    it('gives a verdict on whatever the parser lets through', async () => {
      const host = await start({ ruleSets: [requiring('ok')] });
      const scalar = adapter === 'express' ? 400 : 403;
      const deep = `${'['.repeat(40_000)}${']'.repeat(40_000)}`;
      const statuses = await Promise.all(
        ['null', '5', '"text"', '"{\\"ok\\":1}"', '[]', deep, undefined].map(host.statusOf),
      );
      expect(statuses).toEqual([scalar, scalar, scalar, scalar, 403, 403, 403]);
      expect([
        (await host.send('GET', '/shop')).status,
        (await host.send('DELETE', '/shop')).status,
        (await host.send('DELETE', '/shop', {})).status,
      ]).toEqual([200, 200, 403]);
    });

    it('answers 503 when a component throws or hangs, and leaks nothing', async () => {
      const host = await start({ ruleSets: [IN_STOCK], limits: { timeoutMs: 300 } });
      for (const sku of ['boom', 'hang']) {
        expect(await host.send('POST', '/test', { sku })).toMatchObject({
          status: 503,
          text: '{"statusCode":503,"message":"The payload cannot be checked at the moment"}',
        });
      }
      expect(host.logs.join()).toMatch(/db-password[^]*limits.timeoutMs/);
    });

    it('gives 100 concurrent requests the answers that they get one at a time', async () => {
      const host = await start({ ruleSets: [IN_STOCK], limits: { timeoutMs: 30_000 } });
      const ask = async (sku) => (await host.send('POST', '/test', { sku })).text;
      const skus = Array.from({ length: 100 }, (_, sku) => sku);
      const alone = [];
      for (const sku of skus) alone.push(await ask(sku));
      expect(await Promise.all(skus.map(ask))).toEqual(alone);
      expect(alone.filter((text) => text.includes('No '))).toHaveLength(34);
    });
  });

  describe('the admin API', () => {
    it('adds rule sets that refuse the very next request, and lists them as sent', async () => {
      const host = await start({ ruleSets: [requiring('fixed', 'id')] });
      const sent = { rules: [], description: null, name: 'A', $schema: 'x' };
      expect(await host.admin('POST', '', EXAMPLE)).toMatchObject({ status: 200, body: [EXAMPLE] });
      expect(await host.statusOf(BAD)).toBe(403);
      expect(
        (await host.admin('POST', '/', [sent, EXAMPLE], { prefer: 'return=minimal' })).status,
      ).toBe(204);
      expect((await host.admin('GET', '')).text).toBe(JSON.stringify([sent, EXAMPLE]));
      expect([
        (await host.admin('GET', '?limit=1')).body,
        (await host.admin('GET', '?limit=1&after=A')).body,
      ]).toEqual([[sent], [EXAMPLE]]);
      expect((await host.admin('GET', '?limit=0')).status).toBe(400);
    });

    it('changes nothing for a list with a fault, a failing test or a taken name', async () => {
      const host = await start({ ruleSets: [requiring('fixed')] });
      await host.admin('POST', '', EXAMPLE);
      const faulty = [
        requiring('new'),
        { name: 'b', rules: [{ id: 'nope' }], x: 1 },
        requiring('c', 'ok', { tests: [{ payload: {}, expect: 'pass' }] }),
        requiring('new'),
      ];
      const { status, body } = await host.admin('POST', '', faulty);
      expect([status, Object.keys(body), body.issues.map(({ pointer }) => pointer)]).toEqual([
        400,
        ['message', 'issues'],
        ['/1/x', '/1/rules/0/id', '/2/tests/0', '/3/name'],
      ]);
      for (const name of [EXAMPLE.name, 'fixed'])
        expect((await host.admin('POST', '', [requiring('new'), requiring(name)])).status).toBe(
          409,
        );
      for (const text of [
        '{"name":',
        '{"name":"a","name":"b","rules":[]}',
        'null',
        '',
        '['.repeat(9000) + ']'.repeat(9000),
      ]) {
        expect((await host.admin('POST', '', text)).status).toBe(400);
      }
      expect((await host.admin('POST', '', '{}', { 'content-type': 'text/plain' })).status).toBe(
        415,
      );
      expect((await host.admin('GET', '')).body).toEqual([EXAMPLE]);
    });

    it('saves a list, and prunes only when asked', async () => {
      const host = await start({});
      await host.admin('PUT', '', [requiring('a'), requiring('b')]);
      expect((await host.admin('PUT', '', [requiring('a'), requiring('c')])).body).toHaveLength(3);
      expect((await host.admin('PUT', '?prune=1', [])).status).toBe(400);
      expect((await host.admin('PUT', '?prune=true', [requiring('a', 'other')])).body).toEqual([
        requiring('a', 'other'),
      ]);
      expect((await host.admin('GET', '/rule-sets/a/revisions')).body).toHaveLength(2);
    });

    it.each(['plain', `a/b 'c' "d"?#%2F\0+;`, '😀'.repeat(100), '__proto__'])(
      'versions a rule set, whatever its name (%#)',
      async (name) => {
        const host = await start({
          author: (context) => context.switchToHttp().getRequest().headers['x-user'],
        });
        const path = `/rule-sets/${encodeURIComponent(name)}`;
        expect((await host.admin('GET', path)).status).toBe(404);
        expect((await host.admin('PUT', path, requiring('another'))).status).toBe(400);
        expect((await host.admin('PUT', path, requiring(name), { 'if-match': '*' })).status).toBe(
          412,
        );
        expect(await host.admin('PUT', path, requiring(name), { 'x-user': 'ops' })).toMatchObject({
          status: 201,
          headers: { etag: '"1"' },
        });
        expect(
          (await host.admin('PUT', path, requiring(name, 'two'), { 'if-match': '"1"' })).status,
        ).toBe(200);
        for (const method of ['PUT', 'DELETE'])
          expect(
            (await host.admin(method, path, requiring(name), { 'if-match': '"1"' })).status,
          ).toBe(412);
        expect(
          (await host.admin('DELETE', path, undefined, { 'content-type': 'application/json' }))
            .status,
        ).toBe(204);
        expect(await host.statusOf({})).toBe(200);
        expect((await host.admin('POST', `${path}/rollback`, { revision: 9 })).status).toBe(404);
        expect((await host.admin('POST', `${path}/rollback`, { revision: 1 })).status).toBe(200);
        expect(await host.admin('GET', path)).toMatchObject({
          body: requiring(name),
          headers: { etag: '"4"' },
        });
        expect(await host.statusOf({})).toBe(403);
        expect((await host.admin('GET', `${path}/revisions`)).body).toEqual(
          [
            [4, requiring(name)],
            [3, null],
            [2, requiring(name, 'two')],
            [1, requiring(name), 'ops'],
          ].map(([revision, ruleSet, author = null]) => ({
            revision,
            at: expect.any(String),
            author,
            ruleSet,
          })),
        );
      },
    );

    it('takes YAML and large bodies, on its own routes alone', async () => {
      const host = await start({ limits: { maxRequestBytes: 3e6 } });
      const large = (count) =>
        Array.from({ length: count }, (_, i) =>
          requiring(`n${i}`, 'ok', { description: 'x'.repeat(500_000) }),
        );
      expect(
        (await host.admin('POST', '', 'name: a\nrules: []\n---\nname: NO\nrules: []\n', YAML)).body,
      ).toHaveLength(2);
      expect((await host.admin('PUT', '', large(4))).status).toBe(200);
      expect(
        (
          await host.admin('PUT', '', gzipSync(JSON.stringify(large(4))), {
            'content-encoding': 'gzip',
          })
        ).status,
      ).toBe(200);
      for (const [body, headers] of [
        [large(7)],
        [large(7), { 'transfer-encoding': 'chunked' }],
        [gzipSync(JSON.stringify(large(7))), { 'content-encoding': 'gzip' }],
      ]) {
        expect(await host.admin('PUT', '', body, headers)).toMatchObject({
          status: 413,
          text: expect.stringContaining('limits.maxRequestBytes'),
        });
      }
      expect(await host.statusOf({ pad: 'x'.repeat(1.1e6) }).catch(() => 413)).toBe(413);
      expect((await host.send('POST', '/test', 'ok: 1', YAML)).status).toBe(415);
    });

    it('explains against live rule sets or drafts, and counts only real requests', async () => {
      const host = await start({
        ruleSets: [EXAMPLE, requiring('trial', 'ok', { mode: 'audit' })],
      });
      expect((await host.admin('POST', '/check', { payload: BAD })).body).toMatchObject({
        valid: false,
        violations: REFUSAL.violations,
      });
      const draft = {
        name: 'draft',
        scopes: ['a'],
        rules: [rule('equals', '$', { valuePath: '$context' })],
      };
      expect(
        (
          await host.admin('POST', '/check', {
            payload: 1,
            context: 1,
            scopes: ['a'],
            ruleSets: [draft],
          })
        ).body.ruleSets,
      ).toMatchObject([{ outcome: 'pass' }]);
      expect(
        (await host.admin('POST', '/check', { payload: 1, ruleSets: [{ name: 'a' }] })).body.issues,
      ).toMatchObject([{ pointer: '/ruleSets/0/rules' }]);
      expect((await host.admin('POST', '/check', { paylod: 1 })).status).toBe(400);
      expect([await host.statusOf(GOOD), await host.statusOf(BAD)]).toEqual([200, 403]);
      expect((await host.admin('GET', '/status')).body).toEqual({
        revision: 0,
        syncedAt: expect.any(String),
        stale: false,
        broken: [],
        unusedScopes: [],
        counters: {
          checked: 2,
          passed: 1,
          refused: 1,
          audited: 2,
          errors: 0,
          ruleSets: {
            [EXAMPLE.name]: { passed: 1, refused: 1, audited: 0, errors: 0 },
            trial: { passed: 0, refused: 0, audited: 2, errors: 0 },
          },
        },
      });
      expect(host.logs.join()).not.toContain('Foobar');
    });

    it('serves schemas and the console to anyone, and the rest only for the token', async () => {
      const host = await start({ endpoint: '/admin/rules', auth: { token: 'secret' } });
      const [full, ...parts] = await Promise.all(
        ['', '/matchers', '/matcher', '/rules/'].map(async (path) =>
          new Ajv().compile((await host.admin('GET', `/schema${path}`)).body),
        ),
      );
      expect(
        [EXAMPLE, IN_STOCK, { name: 'a', rules: [rule('equal', '$', { value: 1 })] }].map((one) =>
          full(one),
        ),
      ).toEqual([true, true, false]);
      expect(parts.map((part) => part(IN_STOCK.rules[0]))).toEqual([false, false, true]);
      expect((await host.admin('GET', '/ui')).headers['content-security-policy']).toContain(
        "default-src 'none'",
      );

      const long = `/rule-sets/${encodeURIComponent('😀'.repeat(100))}`;
      const routes = [
        'GET ',
        'POST ',
        'PUT ',
        'GET /status',
        'POST /check',
        'GET /rule-sets/a',
        'PUT /rule-sets/a',
        'DELETE /rule-sets/a',
        'GET /rule-sets/a/revisions',
        'POST /rule-sets/a/rollback',
        `GET ${long}`,
        'GET /',
        'PUT /',
        'GET /status/',
        'DELETE /rule-sets/a/',
      ];
      for (const route of routes) {
        for (const headers of [
          {},
          { authorization: 'Bearer secre' },
          { authorization: 'secret' },
        ]) {
          expect([
            route,
            (await host.admin(...route.split(' '), undefined, headers)).status,
          ]).toEqual([route, 401]);
        }
      }
      expect(
        (
          await host.admin('POST', '', 'name: a\nrules: []', {
            ...YAML,
            authorization: 'Bearer secret',
          })
        ).status,
      ).toBe(200);
    });

    it('reads a body that the host also listens to', async () => {
      const tap = (request, _, next) => request.on('data', () => {}) && next();
      const host = await start(
        {},
        {
          setUp: (app) => {
            if (style === 'strict') strictSetUp(app);
            app.use(tap);
          },
        },
      );
      expect((await host.admin('POST', '', EXAMPLE)).body).toEqual([EXAMPLE]);
      expect(
        (await host.admin('DELETE', `/rule-sets/x/rule-sets/${encodeURIComponent(EXAMPLE.name)}`))
          .status,
      ).toBe(404);
      expect(
        (
          await host.admin(
            'POST',
            '/check',
            `{"payload":1,"context":${'['.repeat(2000)}${']'.repeat(2000)}}`,
          )
        ).status,
      ).toBe(400);
    });

    it('is not served when switched off', async () => {
      const host = await start({ enableEndpoint: false, ruleSets: [EXAMPLE] });
      expect([
        (await host.admin('GET', '')).status,
        (await host.admin('GET', '/schema')).status,
        await host.statusOf(BAD),
      ]).toEqual([404, 404, 403]);
    });
  });

  if (style === 'strict')
    it('serves the admin API without a version too', async () => {
      const { url } = await start({});
      expect(
        (await send(`${url.replace('/v1', '')}/jsonvalidation`, 'POST', 'name: a\nrules: []', YAML))
          .status,
      ).toBe(200);
    });

  if (style === 'plain')
    it("keeps its answers from the host's catch-all filter", async () => {
      @Catch()
      class Everything {
        constructor(private readonly host) {}
        catch(_, context) {
          this.host.httpAdapter.reply(
            context.switchToHttp().getResponse(),
            { reshaped: true },
            500,
          );
        }
      }
      const host = await start(
        { ruleSets: [EXAMPLE] },
        { setUp: (app) => app.useGlobalFilters(new Everything(app.get(HttpAdapterHost))) },
      );
      expect([
        (await host.send('POST', '/test', BAD)).body,
        (await host.admin('POST', '', {})).status,
      ]).toEqual([REFUSAL, 400]);
    });
});

it.each(['text', 'raw'])("answers 415 where the host's %s parser takes JSON", async (parser) => {
  const host = await startHost(
    { ruleSets: [EXAMPLE] },
    { setUp: (app) => app.useBodyParser(parser, { type: '*/*' }) },
  );
  const text = JSON.stringify(BAD);
  expect([
    await host.statusOf(text),
    await host.statusOf(`\ufeff${text}`),
    (await host.send('POST', '/test', text, { 'transfer-encoding': 'chunked' })).status,
  ]).toEqual([415, 415, 415]);
  expect((await host.admin('POST', '', requiring('a'))).status).toBe(200);
});
