import { createHook } from 'node:async_hooks';
import { gzipSync } from 'node:zlib';
import {
  Body,
  Controller,
  Injectable,
  Module,
  Post,
  SetMetadata,
  UnauthorizedException,
  UseGuards,
} from '@nestjs/common';
import { APP_GUARD, NestFactory, Reflector, RouterModule } from '@nestjs/core';
import { JwtModule, JwtService } from '@nestjs/jwt';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ApiExcludeController, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Test } from '@nestjs/testing';
import { JsonValidationModule, RuleSetService } from 'nestjs-json-validation';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { send, startHost } from '../support/host.js';
import { requiring } from '../support/rules.js';
import { YAML } from '../support/shop.js';

const Public = () => SetMetadata('isPublic', true);
const Roles = (...roles) => SetMetadata('roles', roles);

@Injectable()
class JwtGuard {
  constructor(
    private readonly jwt: JwtService,
    private readonly reflector: Reflector,
  ) {}
  async canActivate(context) {
    if (this.reflector.getAllAndOverride('isPublic', [context.getHandler(), context.getClass()]))
      return true;
    const request = context.switchToHttp().getRequest();
    request.user = await this.jwt
      .verifyAsync(request.headers.authorization?.slice(7) ?? '')
      .catch(() => {
        throw new UnauthorizedException();
      });
    return true;
  }
}

@Injectable()
class RolesGuard {
  constructor(private readonly reflector: Reflector) {}
  canActivate(context) {
    const roles = this.reflector.getAllAndOverride('roles', [
      context.getHandler(),
      context.getClass(),
    ]);
    return !roles || roles.includes(context.switchToHttp().getRequest().user.role);
  }
}

describe.each(['express', 'fastify'])('on %s', (adapter) => {
  const withJwt = (options) =>
    startHost(options, {
      adapter,
      imports: [JwtModule.register({ global: true, secret: 'secret' })],
      providers: [{ provide: APP_GUARD, useClass: JwtGuard }],
    });
  const bearer = (token) => ({ authorization: `Bearer ${token}` });

  it("`Public()` takes the admin API out of a global guard's hands, and `auth` still holds", async () => {
    const host = await withJwt({ adminDecorators: [Public()], auth: { token: 'admin' } });
    const statusOf = async (path, headers?) =>
      (await host.admin('GET', path, undefined, headers)).status;
    expect(
      await Promise.all(
        ['/ui', '/ui/', '/ui/console.js', '/schema', '', '/status/'].map((path) => statusOf(path)),
      ),
    ).toEqual([200, 200, 200, 200, 401, 401]);
    expect([await statusOf('', bearer('admin')), await host.statusOf({})]).toEqual([200, 401]);
  });

  it("the host's own JWT and roles guards protect it, although it is `Public()`", async () => {
    const adminGuard = { canActivate: vi.fn(() => true) };
    const host = await withJwt({
      adminDecorators: [Public(), Roles('admin')],
      auth: { guards: [JwtGuard, RolesGuard, adminGuard] },
    });
    const as = (role) => bearer(host.app.get(JwtService).sign({ sub: 'ada', role }));
    const statuses = [];
    for (const headers of [{}, as('customer'), as('admin')])
      statuses.push((await host.admin('POST', '', requiring('a'), headers)).status);
    expect([...statuses, (await host.admin('GET', '/ui')).status]).toEqual([401, 403, 200, 200]);
    expect(adminGuard.canActivate).toHaveBeenCalledOnce();
    expect(await host.app.get(RuleSetService).revisions('a')).toMatchObject([{ author: 'ada' }]);
  });

  it('a guard among `adminDecorators` is run', async () => {
    const host = await startHost(
      { adminDecorators: [UseGuards(JwtGuard)], auth: 'none' },
      { adapter, imports: [JwtModule.register({ global: true, secret: 'secret' })] },
    );
    const token = bearer(host.app.get(JwtService).sign({}));
    expect([
      (await host.admin('GET', '/')).status,
      (await host.admin('GET', '/', undefined, token)).status,
    ]).toEqual([401, 200]);
  });

  it('`ApiExcludeController()` hides it from Swagger, in that application alone', async () => {
    const documented = async (options) => {
      let paths;
      const setUp = (app) =>
        ({ paths } = SwaggerModule.createDocument(app, new DocumentBuilder().build()));
      expect((await (await startHost(options, { adapter, setUp })).admin('GET', '')).status).toBe(
        200,
      );
      return paths;
    };
    expect(Object.keys(await documented({ adminDecorators: [ApiExcludeController()] }))).toEqual([
      '/test',
    ]);
    expect((await documented({}))['/jsonvalidation/status'].get.operationId).toBe(
      'JsonValidationController_status',
    );
  });

  it('a body is inflated only after `auth`', async () => {
    const host = await startHost({ auth: { token: 'admin' } }, { adapter });
    const body = gzipSync(JSON.stringify(requiring('a')));
    let inflations = 0;
    const hook = createHook({
      init: (_, type) => (inflations += Number(type === 'ZLIB')),
    }).enable();
    onTestFinished(() => void hook.disable());
    const post = async (headers) =>
      (await host.admin('POST', '', body, { 'content-encoding': 'gzip', ...headers })).status;
    expect([
      await post({}),
      await post(bearer('wrong')),
      await post(bearer('admin')),
      inflations,
    ]).toEqual([401, 401, 200, 1]);
  });

  it('If-Match takes a tag as a compressing proxy rewrites it', async () => {
    const host = await startHost({}, { adapter });
    const save = async (headers) =>
      (await host.admin('PUT', '/rule-sets/a', requiring('a'), headers)).status;
    await save({});
    const statuses = [];
    for (const tag of ['"1-gzip"', 'W/"2-br"', '"3--gzip"', '"3-gzip"', '"4-5"', '"44"'])
      statuses.push(await save({ 'if-match': tag }));
    expect(statuses).toEqual([200, 200, 200, 412, 412, 412]);
  });

  it("the host's own routes under the endpoint keep their bodies", async () => {
    @Controller('admin')
    class Users {
      @Post(['users', 'rule-sets/import'])
      add(@Body() body: unknown) {
        return body;
      }
    }
    const host = await startHost({ endpoint: '/admin' }, { adapter, controllers: [Users] });
    for (const path of ['/users', '/rule-sets/import'])
      expect((await host.admin('POST', path, { a: 1 })).body).toEqual({ a: 1 });
  });

  it('it takes YAML under a RouterModule prefix', async () => {
    const imports = [RouterModule.register([{ path: 'ops', module: JsonValidationModule }])];
    const host = await startHost({}, { adapter, imports });
    expect(
      (await host.send('POST', '/ops/jsonvalidation/', 'name: a\nrules: []', YAML)).body,
    ).toEqual([{ name: 'a', rules: [] }]);
  });
});

it('applications made from one module before either starts each follow their own options', async () => {
  const options = [{ enableEndpoint: false }, { endpoint: '/first' }, { endpoint: '/second' }];
  @Module({ imports: [JsonValidationModule.forRootAsync({ useFactory: () => options.shift() })] })
  class Host {}
  const apps = [];
  for (let i = 0; i < 3; i++)
    apps.push(await NestFactory.create(Host, { logger: false, forceCloseConnections: true }));
  onTestFinished(async () => {
    for (const app of apps) await app.close();
  });
  await Promise.all(apps.map((app) => app.listen(0, '127.0.0.1')));
  const statuses = [];
  for (const app of apps)
    for (const path of ['/jsonvalidation', '/first', '/second'])
      statuses.push((await send((await app.getUrl()) + path, 'GET')).status);
  expect(statuses).toEqual([404, 404, 404, 404, 200, 404, 404, 404, 200]);
});

it("a testing module's application takes YAML, a trailing slash and a long name by `inject`", async () => {
  const module = await Test.createTestingModule({
    imports: [JsonValidationModule.forRoot({ auth: 'none' })],
  }).compile();
  const app = await module.createNestApplication(new FastifyAdapter()).init();
  onTestFinished(() => app.close());
  const name = '😀'.repeat(100);
  const url = `/jsonvalidation/rule-sets/${encodeURIComponent(name)}/`;
  const answer = await app.inject({
    method: 'PUT',
    url,
    headers: YAML,
    payload: `name: ${name}\nrules: []`,
  });
  expect([answer.statusCode, answer.json().name]).toEqual([201, name]);
});

it('a guard in `auth.guards` is built once', async () => {
  let built = 0;
  class Counted {
    number = ++built;
    canActivate = () => true;
  }
  const host = await startHost({ auth: { guards: [Counted] } });
  expect([(await host.admin('GET', '')).status, built]).toEqual([200, 1]);
});
