import { once } from 'node:events';
import { request as open } from 'node:http';
import { APP_GUARD } from '@nestjs/core';
import { JsonRule } from 'nestjs-json-validation';
import { describe, expect, it, vi } from 'vitest';
import { startWithFacts } from '../support/facts.js';
import { componentOf, matcher, rule } from '../support/rules.js';

const signedInAs = (user) => ({
  provide: APP_GUARD,
  useValue: { canActivate: (context) => !!(context.switchToHttp().getRequest().user = user) },
});
const circular = { id: 1 };
Object.assign(circular, { circular });
const activity = { payloads: true, sampleRate: 1 };
const lastContext = async (host) => (await host.admin('GET', '/activity')).body[0].context;

describe.each(['express', 'fastify'])('on %s', (adapter) => {
  const start = (ruleSets, options?, ...providers) =>
    startWithFacts({}, ruleSets, options, {
      adapter,
      providers: [signedInAs(circular), ...providers],
    });

  it('rules see the request, without its credentials', async () => {
    const providers = [signedInAs({ id: 1, roles: new Set(['admin']) })];
    const options = { activity, reveal: ['$context.request.headers.*'] };
    const host = await startWithFacts(
      {},
      { rules: [rule('absent', '$context.request')] },
      options,
      { adapter, providers },
    );
    const headers = {
      'X-Plan': 'free',
      Authorization: 'a',
      'Proxy-Authorization': 'b',
      Cookie: 'c',
    };
    await host.send('PATCH', '/orders/7?size=5', {}, headers);
    const { request } = await lastContext(host);
    expect(request).toEqual({
      method: 'PATCH',
      route: '/orders/:id',
      params: { id: '7' },
      query: { size: '5' },
      headers: expect.objectContaining({ 'x-plan': 'free' }),
      ip: '127.0.0.1',
      user: { id: 1, roles: ['admin'] },
    });
    expect(Object.keys(request.headers).join()).not.toMatch(/authorization|cookie/);
  });

  it('only what rules read is copied and kept, and the index finds rule sets by it', async () => {
    const host = await start(
      [1, 2, 3, 4].map((id) => ({
        matchers: [matcher('equals', '$context.request.params.id', { value: String(id) })],
        rules: [{ id: 'cel-rule', cel: `context.request.user.id == ${id}` }],
      })),
      { activity },
    );
    expect([await host.tried({}, 1), await host.tried({}, 2)]).toEqual([[200], [403]]);
    expect(await lastContext(host)).toEqual({ request: { params: { id: '2' }, user: { id: 1 } } });
    const draft = {
      name: 'draft',
      rules: [rule('equals', '$context.request.user.id', { value: 2 })],
    };
    expect((await host.admin('POST', '/impact', { ruleSets: [draft] })).body).toMatchObject({
      newlyRefused: 1,
      unknown: 0,
    });
  });

  it("a component reads it, and the whole context stays the host's own", async () => {
    const seen = [];
    @JsonRule({ id: 'peeking-rule' })
    class Peeking {
      apply(_, json) {
        seen.push(json.context, json.read('$context'), json.read('$context.request.user.id'));
      }
    }
    const rules = [
      { id: 'peeking-rule' },
      rule('exists', '$context.request.ip'),
      rule('absent', '$context'),
      rule('absent', '$context..ip'),
      { id: 'cel-rule', cel: 'size(context) == 0 && context == {}' },
    ];
    expect(await (await start({ rules }, {}, Peeking)).tried({})).toEqual([200]);
    expect(seen).toEqual([undefined, undefined, 1]);
  });

  it('a union that names it finds it, also for a component', async () => {
    const path = "$context['request','x'].ip";
    const seen = [];
    const reading = componentOf('reading-rule', (_, json) => void seen.push(json.select(path)));
    const byRule = await startWithFacts({}, { rules: [rule('absent', path)] }, {}, { adapter });
    expect(await byRule.tried({})).toEqual([403]);
    const providers = [reading.constructor];
    const rules = [{ id: 'reading-rule' }];
    await (await startWithFacts({}, { rules }, {}, { adapter, providers })).tried({});
    expect(seen).toEqual([['127.0.0.1']]);
  });

  it.each([
    ['$context.request.ip', 'errors'],
    ['$context.address', 'errors'],
    ['$context.local', 'refused'],
  ])('a caller who hangs up does not hide %s', async (jsonPath, counter) => {
    let sent;
    const slowGuard = {
      async canActivate(context) {
        if (context.getHandler().name !== 'change') return true;
        const closed = once(context.switchToHttp().getRequest().socket, 'close');
        sent.destroy();
        return !!(await closed);
      },
    };
    const host = await startWithFacts(
      { address: ({ request }) => request.ip, local: () => '127.0.0.1' },
      {
        matchers: [matcher('equals', jsonPath, { value: '127.0.0.1' })],
        rules: [rule('exists', '$.never')],
      },
      {},
      { adapter, providers: [{ provide: APP_GUARD, useValue: slowGuard }] },
    );
    const headers = { 'content-type': 'application/json' };
    sent = open(`${host.url}/orders/7`, { method: 'PATCH', headers }).on('error', () => {});
    sent.end('{}');
    await vi.waitFor(
      async () => expect((await host.admin('GET', '/status')).body.counters[counter]).toBe(1),
      3000,
    );
  });

  it("a member of the host's context wins", async () => {
    const rules = [rule('equals', '$context.request', { value: { own: 1 } })];
    const host = await start({ rules }, { context: () => ({ request: { own: 1 } }) });
    expect(await host.tried({})).toEqual([200]);
  });

  it('a part that cannot be copied gives 503, but not for an audited rule set', async () => {
    const rules = [rule('exists', '$context.request.user')];
    for (const [mode, status] of [
      ['enforce', 503],
      ['audit', 200],
    ]) {
      const host = await start({ rules, mode });
      expect(await host.tried({})).toEqual([status]);
      expect(host.logs.join()).toContain('circular');
    }
  });
});

it.each([
  ['::ffff:198.51.100.7', 200],
  ['::FFFF:c633:6407', 200],
  ['2001:db8::c633:6407', 403],
])('a mapped address is written plainly: %s', async (address, status) => {
  const rules = [rule('equals', '$context.request.ip', { value: '198.51.100.7' })];
  const host = await startWithFacts({}, { rules });
  host.app.set('trust proxy', true);
  expect((await host.change({}, 7, { 'x-forwarded-for': address })).status).toBe(status);
});
