import { Injectable, Module, Scope, SetMetadata } from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR, NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { JsonValidationModule, RuleSetService } from 'nestjs-json-validation';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startHost } from '../support/host.js';
import { requiring } from '../support/rules.js';

@Injectable({ scope: Scope.REQUEST })
class SessionGuard {
  canActivate(context) {
    const request = context.switchToHttp().getRequest();
    request.user = { id: request.headers['x-user'] };
    return !!request.user.id;
  }
}

describe.each(['express', 'fastify'])('on %s', (adapter) => {
  it('request-scoped global guards and interceptors cover the admin API', async () => {
    const seen = new Set();
    @Injectable({ scope: Scope.REQUEST })
    class Tracing {
      intercept(_context, next) {
        seen.add(this);
        return next.handle();
      }
    }
    const providers = [
      { provide: APP_GUARD, useClass: SessionGuard },
      { provide: APP_INTERCEPTOR, useClass: Tracing },
    ];
    const host = await startHost({ auth: 'none' }, { adapter, providers });
    const ada = { 'x-user': 'ada' };
    expect([
      (await host.admin('POST', '', requiring('a'), ada)).status,
      (await host.admin('DELETE', '/rule-sets/a')).status,
      (await host.admin('GET', '/schema')).status,
      (await host.admin('GET', '/rule-sets/b/', undefined, ada)).status,
      seen.size,
    ]).toEqual([200, 403, 403, 404, 2]);
    expect(await host.app.get(RuleSetService).revisions('a')).toMatchObject([{ author: 'ada' }]);
  });

  it('only the schemas answer if Nest drops the guard', async () => {
    let paths;
    const setUp = (app) =>
      ({ paths } = SwaggerModule.createDocument(app, new DocumentBuilder().build()));
    const host = await startHost(
      { auth: { token: 'admin' }, adminDecorators: [SetMetadata('__guards__', [])] },
      { adapter, setUp, controllers: [] },
    );
    const answered = [];
    for (const [path, operations] of Object.entries(paths)) {
      for (const method of Object.keys(operations)) {
        const body = method === 'get' ? undefined : requiring('a');
        const { status } = await host.send(method, path.replace('{name}', 'a'), body);
        if (status !== 500) answered.push(path.replace('/jsonvalidation', ''));
      }
    }
    expect(answered).toEqual(['/schema', '/schema/matchers', '/schema/rules']);
    expect(await host.app.get(RuleSetService).list()).toEqual([]);
    expect(host.logs.join()).toContain('its guard was not run');
  });
});

it.each([
  ['singleton', []],
  ['request-scoped', [{ provide: APP_GUARD, useClass: SessionGuard }]],
])('a decorator may replace a %s admin controller', async (_, providers) => {
  const served = new Set();
  const Counted = (target) => {
    class Counting extends target {
      constructor(...dependencies) {
        super(...dependencies);
        // The handler that answers must run on this instance.
        const { services } = this;
        Object.defineProperty(this, 'services', { get: () => (served.add(Counting), services) });
      }
    }
    return Counting;
  };
  const host = await startHost({ adminDecorators: [Counted] }, { providers });
  served.clear();
  const { status } = await host.admin('POST', '', requiring('a'), { 'x-user': 'ada' });
  expect([status, served.size]).toEqual([200, 1]);
});

it("applications may share a copy of the module, but not of its controllers' list", async () => {
  const createTwice = async (module) => {
    @Module({ imports: [module] })
    class Host {}
    for (let i = 0; i < 2; i++) {
      const app = await NestFactory.create(Host, { logger: false, abortOnError: false });
      onTestFinished(() => app.close());
    }
  };
  const module = JsonValidationModule.forRoot();
  await createTwice({ ...module });
  await expect(createTwice({ ...module, controllers: [...module.controllers] })).rejects.toThrow(
    'two applications share',
  );
});
