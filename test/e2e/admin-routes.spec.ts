import { gzipSync } from 'node:zlib';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { send } from '../support/host.js';
import { BAD, EXAMPLE, GOOD, REFUSAL, requiring, rule } from '../support/rules.js';
import { IN_STOCK, SHOPS, strictSetUp, YAML } from '../support/shop.js';

describe.each(SHOPS)('the admin API on $adapter, $style', ({ style, start }) => {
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
      expect((await host.admin('POST', '', [requiring('new'), requiring(name)])).status).toBe(409);
    for (const text of [
      '{"name":',
      '{"name":"a","name":"b","rules":[]}',
      'null',
      '',
      '['.repeat(9000) + ']'.repeat(9000),
    ]) {
      expect((await host.admin('POST', '', text)).status).toBe(400);
    }
    expect((await host.admin('POST', '', '{}', { 'content-type': 'text/plain' })).status).toBe(415);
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
        new Ajv({ strict: true }).compile((await host.admin('GET', `/schema${path}`)).body),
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
      for (const headers of [{}, { authorization: 'Bearer secre' }, { authorization: 'secret' }]) {
        expect([route, (await host.admin(...route.split(' '), undefined, headers)).status]).toEqual(
          [route, 401],
        );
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

  if (style === 'strict')
    it('serves the admin API without a version too', async () => {
      const { url } = await start({});
      expect(
        (await send(`${url.replace('/v1', '')}/jsonvalidation`, 'POST', 'name: a\nrules: []', YAML))
          .status,
      ).toBe(200);
    });
});
