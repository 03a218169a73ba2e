import { Catch } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { describe, expect, it } from 'vitest';
import { startHost } from '../support/host.js';
import { BAD, EXAMPLE, GOOD, REFUSAL, requiring } from '../support/rules.js';
import { IN_STOCK, SHOPS, Stock } from '../support/shop.js';

describe.each(SHOPS)('a decorated handler on $adapter, $style', ({ adapter, style, start }) => {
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
    expect((await host.send('POST', '/shop/guarded', {})).body.message).toBe('Forbidden resource');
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
