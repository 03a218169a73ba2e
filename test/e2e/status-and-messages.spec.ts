import { Controller, HttpException, Post } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { startHost } from '../support/host.js';
import { requiring, TRANSLATED } from '../support/rules.js';

const GERMAN = { 'accept-language': 'fr-CH, de-AT;q=0.8' };

describe.each(['express', 'fastify'])('on %s', (adapter) => {
  it("answers with the status of the first violation's rule set, and the usual body", async () => {
    const ruleSets = [
      requiring('audited', 'never', { mode: 'audit', status: 418 }),
      requiring('first', 'a', { status: 409 }),
      requiring('plain', 'b'),
    ];
    const { send, admin, statusOf } = await startHost({ ruleSets, status: 400 }, { adapter });
    await admin('PUT', '/rule-sets/stored', requiring('stored', 'c', { status: 422 }));
    const bodies = [{}, { a: 1 }, { a: 1, b: 1 }, { a: 1, b: 1, c: 1 }];
    expect(await Promise.all(bodies.map(statusOf))).toEqual([409, 400, 422, 200]);
    const { body } = await send('POST', '/test', {});
    expect(Object.keys(body)).toEqual(['message', 'ruleSet', 'violations']);
    expect(body.ruleSet).toEqual({ name: 'first' });
  });

  it('words a refusal by Accept-Language, and says so in Vary', async () => {
    const ruleSets = [
      TRANSLATED,
      requiring('plain', 'b'),
      {
        ...TRANSLATED,
        name: 'audited',
        mode: 'audit',
        rules: [{ ...TRANSLATED.rules[0], jsonPath: '$.never' }],
      },
    ];
    const setUp = (app) => app.enableCors({ origin: ['https://shop.example'] });
    const { send } = await startHost({ ruleSets }, { adapter, setUp });
    const ask = async (payload, sent) => {
      const { status, body, headers } = await send('POST', '/test', payload, sent);
      return [status, body.message, headers.vary];
    };
    expect(await ask({}, GERMAN)).toEqual([409, '$.ok fehlt', 'Origin, Accept-Language']);
    for (const odd of [undefined, 'de;q=high', ';;=', 'de,'.repeat(3000)])
      expect(await ask({}, odd && { 'accept-language': odd })).toEqual([
        409,
        '$.ok is missing',
        'Origin, Accept-Language',
      ]);
    expect(await ask({ ok: 1 }, GERMAN)).toEqual([403, expect.any(String), 'Origin']);
    expect(await ask({ ok: 1, b: 1 }, GERMAN)).toEqual([200, undefined, 'Origin']);
  });
});

it('does not read the header of a request that passes', async () => {
  let reads = 0;
  const count = (request, _response, next) => {
    Object.defineProperty(request.headers, 'accept-language', { get: () => `x-${++reads}` });
    next();
  };
  const { statusOf } = await startHost(
    { ruleSets: [TRANSLATED] },
    { setUp: (app) => app.use(count) },
  );
  expect([await statusOf({ ok: 1 }), reads]).toEqual([200, 0]);
  expect([await statusOf({}), reads]).toEqual([409, 1]);
});

it('words each document of a body, also in POST /check', async () => {
  @Controller()
  class Bulk {
    @Post('bulk')
    @ValidateJsonContent({ at: '$.rows[*]' })
    save() {}
  }
  const { send, admin } = await startHost({ ruleSets: [TRANSLATED] }, { controllers: [Bulk] });
  const payload = { rows: [{ ok: 1 }, {}] };
  const { status, body } = await send('POST', '/bulk', payload, GERMAN);
  expect([status, body.message]).toEqual([409, '$.rows[1].ok fehlt']);
  const check = async (more) =>
    (await admin('POST', '/check', { payload, ...more }, GERMAN)).body.violations[0].message;
  expect(await check({ language: 'de', handler: 'Bulk.save' })).toBe('$.rows[1].ok fehlt');
  expect(await check({ language: 'de' })).toBe('$.ok fehlt');
  expect(await check({})).toBe('$.ok is missing');
  expect((await admin('POST', '/check', { payload, language: 5 })).status).toBe(400);
});

it.each([
  [{ exceptionFactory: ({ message, status }) => new HttpException({ message }, status + 1) }, 410],
  [{ exceptionFactory: () => null }, 409],
  [{ hostFilters: true }, 409],
])('keeps the status and the language under %o', async (options, expected) => {
  const { send } = await startHost({ ruleSets: [TRANSLATED], ...options });
  const { status, body, headers } = await send('POST', '/test', {}, GERMAN);
  expect([status, body.message, headers.vary]).toEqual([expected, '$.ok fehlt', 'Accept-Language']);
});
