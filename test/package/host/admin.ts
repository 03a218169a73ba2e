// What the admin API must do however Nest scans and builds its controllers.

import assert from 'node:assert/strict';
import { Inject, Injectable, Module, Scope, SetMetadata, UseGuards } from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR, NestFactory, REQUEST } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { JsonValidationModule } from 'nestjs-json-validation';

@Injectable({ scope: Scope.REQUEST })
class KeyGuard {
  constructor(@Inject(REQUEST) private readonly request) {}
  canActivate() {
    return this.request.headers['x-key'] === 'k';
  }
}

let intercepted = 0;
@Injectable({ scope: Scope.REQUEST })
class Counting {
  intercept(_context, next) {
    intercepted++;
    return next.handle();
  }
}

function moduleWith(useFactory, providers = []) {
  @Module({ imports: [JsonValidationModule.forRootAsync({ useFactory })], providers })
  class AppModule {}
  return AppModule;
}

const create = (module, adapter) =>
  NestFactory.create(module, adapter, { logger: false, abortOnError: false });

/** The statuses of a PUT to each path with each set of headers. */
async function statusesOf(app, paths, ...headerSets) {
  await app.listen(0, '127.0.0.1');
  const statuses = [];
  for (const path of paths) {
    for (const headers of headerSets) {
      const response = await fetch(`${await app.getUrl()}${path}/rule-sets/a`, {
        method: 'PUT',
        headers: { 'content-type': 'application/json', connection: 'close', ...headers },
        body: '{"name":"a","rules":[]}',
        signal: AbortSignal.timeout(20_000),
      });
      statuses.push(response.status);
    }
  }
  await app.close();
  return statuses;
}

async function administer(Adapter) {
  const key = { 'x-key': 'k' };
  const withAndWithoutKey = async (options, providers?) => {
    const module = moduleWith(async () => ({ endpoint: '/rules', ...options }), providers);
    return statusesOf(await create(module, new Adapter()), ['/rules'], {}, key);
  };
  const scoped = (provide, useClass) => [{ provide, useClass, scope: Scope.REQUEST }];
  const open = { auth: 'none' };

  assert.deepEqual(await withAndWithoutKey(open, scoped(APP_GUARD, KeyGuard)), [403, 201]);
  intercepted = 0;
  assert.deepEqual(await withAndWithoutKey(open, scoped(APP_INTERCEPTOR, Counting)), [201, 200]);
  assert.equal(intercepted, 2);
  assert.deepEqual(
    await withAndWithoutKey({ auth: { token: 't' } }, scoped(APP_GUARD, KeyGuard)),
    [403, 401],
  );
  assert.deepEqual(
    await withAndWithoutKey({ ...open, adminDecorators: [UseGuards(KeyGuard)] }),
    [403, 201],
  );
  const dropGuards = SetMetadata('__guards__', []);
  assert.deepEqual(
    await withAndWithoutKey({ auth: { token: 't' }, adminDecorators: [dropGuards] }),
    [500, 500],
  );

  const options = [{ enableEndpoint: false }, { endpoint: '/first' }, { endpoint: '/second' }];
  const shared = moduleWith(() => ({ ...open, ...options.shift() }));
  const apps = [];
  while (options.length > 0) apps.push(await create(shared, new Adapter()));
  const statuses = [];
  for (const app of apps) statuses.push(...(await statusesOf(app, ['', '/first', '/second'], {})));
  assert.deepEqual(statuses, [404, 404, 404, 404, 201, 404, 404, 404, 201]);
  console.log(`served on ${new Adapter().getType()}`);
}

async function main() {
  await administer(ExpressAdapter);
  await administer(FastifyAdapter);

  const parsing = new ExpressAdapter();
  parsing.useBodyParser('json', false);
  const app = await create(
    moduleWith(() => ({ auth: 'none' })),
    parsing,
  );
  assert.deepEqual(await statusesOf(app, ['/jsonvalidation'], {}), [201]);
}

void main();
