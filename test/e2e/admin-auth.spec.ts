import { Inject, Injectable, Module, Optional } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { JsonValidationModule, RuleSetService } from 'nestjs-json-validation';
import { of } from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { startHost } from '../support/host.js';
import { requiring } from '../support/rules.js';

describe.each(['express', 'fastify'])('who may administer on %s', (adapter) => {
  it('in protected mode: only a direct local caller, in development', async () => {
    const host = await startHost({}, { adapter });
    const statusWith = async (headers) => (await host.admin('GET', '', undefined, headers)).status;
    expect(
      await Promise.all([{}, { origin: host.url }, { host: 'localhost:1' }].map(statusWith)),
    ).toEqual([200, 200, 200]);
    for (const headers of [
      { host: 'shop.example' },
      { host: '127.0.0.1.example' },
      { forwarded: 'for=x' },
      { 'x-forwarded-proto': 'https' },
      { origin: 'http://localhost:1' },
      { origin: 'null' },
    ]) {
      expect([headers, await statusWith(headers)]).toEqual([headers, 403]);
    }
  });

  it.each(['production', undefined])(
    'with NODE_ENV=%s: nobody, and both answer and log give the fix',
    async (mode) => {
      vi.stubEnv('NODE_ENV', mode);
      onTestFinished(() => void vi.unstubAllEnvs());
      const host = await startHost({}, { adapter });
      const { status, body } = await host.admin('GET', '');
      expect([status, body.message]).toEqual([403, expect.stringContaining('auth: { token')]);
      expect(host.logs.join()).toContain(body.message);
      expect((await (await startHost({ auth: 'none' }, { adapter })).admin('GET', '')).status).toBe(
        200,
      );
    },
  );

  it("whoever the host's guards let in, and they become the author", async () => {
    @Injectable()
    class Sessions {
      find = (key) => (key === 'k' ? { id: 42 } : undefined);
    }
    @Injectable()
    class AdminGuard {
      constructor(private readonly sessions: Sessions) {}
      canActivate(context) {
        const request = context.switchToHttp().getRequest();
        return of(!!(request.user = this.sessions.find(request.headers['x-key'])));
      }
    }
    const host = await startHost(
      { auth: { guards: [{ canActivate: async () => true }, AdminGuard] } },
      { adapter, providers: [Sessions] },
    );
    expect((await host.admin('POST', '', requiring('a'))).status).toBe(403);
    await host.admin('POST', '', requiring('a'), { 'x-key': 'k' });
    expect(await host.app.get(RuleSetService).revisions('a')).toMatchObject([{ author: '42' }]);
    await expect(startHost({ auth: { guards: [AdminGuard] } }, { adapter })).rejects.toThrow(
      'AdminGuard in option `auth.guards` cannot be used',
    );
  });
});

describe('a guard in `auth.guards`', () => {
  @Injectable()
  class KeyGuard {
    constructor(@Optional() @Inject('KEY') private readonly key) {}
    canActivate(context) {
      return !this.key || context.switchToHttp().getRequest().headers['x-key'] === this.key;
    }
  }
  const key = (useValue) => ({ provide: 'KEY', useValue });
  @Module({ providers: [key('right')], exports: ['KEY'] })
  class Keys {}
  @Module({ providers: [key('wrong')] })
  class Unrelated {}
  const useFactory = () => ({ auth: { guards: [KeyGuard] } });
  const perRequest = { provide: 'KEY', inject: [REQUEST], useFactory: () => 'right' };

  it.each([
    ['the root module', { providers: [key('right')] }],
    [
      'the imports of forRootAsync',
      { module: JsonValidationModule.forRootAsync({ imports: [Keys], useFactory }) },
    ],
    ['a request-scoped provider', { providers: [KeyGuard, perRequest] }],
  ])('gets its dependencies from %s', async (_, more) => {
    const host = await startHost(useFactory(), { imports: [Unrelated], ...more });
    const statuses = [{}, { 'x-key': 'wrong' }, { 'x-key': 'right' }].map(
      async (headers) => (await host.admin('GET', '', undefined, headers)).status,
    );
    expect(await Promise.all(statuses)).toEqual([403, 403, 200]);
  });
});
