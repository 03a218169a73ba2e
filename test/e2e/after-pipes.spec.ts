import { Readable } from 'node:stream';
import * as common from '@nestjs/common';
import { Body, Controller, DefaultValuePipe, Delete, Post, ValidationPipe } from '@nestjs/common';
import * as core from '@nestjs/core';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import { InterceptorsConsumer } from '@nestjs/core/interceptors/interceptors-consumer.js';
import * as microservices from '@nestjs/microservices';
import * as express from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { IoAdapter } from '@nestjs/platform-socket.io';
import * as websockets from '@nestjs/websockets';
import { Transform, Type } from 'class-transformer';
import { IsInt, IsOptional, IsString } from 'class-validator';
import * as library from 'nestjs-json-validation';
import { ValidateJsonContent } from 'nestjs-json-validation';
import * as rxjs from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import {
  ADMIN,
  APPROVALS,
  describeAfterPipes,
  DISGUISED,
  TIDY,
  TIDY_TEXT,
  USER,
} from '../support/after-pipes.js';
import { startHost } from '../support/host.js';
import { componentOf, rule } from '../support/rules.js';

describeAfterPipes(() => ({
  ...rxjs,
  ...common,
  ...core,
  ...microservices,
  ...websockets,
  ...express,
  ...library,
  FastifyAdapter,
  IoAdapter,
  Transform,
  Type,
  IsInt,
  IsOptional,
  IsString,
  removesRefusedFiles: true,
}));

const giving = (value) => ({ transform: () => value });

/** A host whose one route has these parameter decorators. `seen` gets each document that rules see. */
async function startRoute(parameters, { types, options, decorator, verb = Post, setUp } = {}) {
  const [seen, handled] = [[], []];
  @Controller()
  class Route {
    @verb('test')
    @ValidateJsonContent(decorator)
    handle(...args) {
      handled.push(args);
    }
  }
  parameters.forEach((decorate, index) => decorate(Route.prototype, 'handle', index));
  Reflect.defineMetadata('design:paramtypes', types ?? [], Route.prototype, 'handle');
  const spy = componentOf('spy-rule', (_, json) => void seen.push(json.value));
  const ruleSets = [...APPROVALS, { name: 'Spy', rules: [{ id: 'spy-rule' }] }];
  const host = await startHost(
    { afterPipes: true, ruleSets, ...options },
    { controllers: [Route], providers: [spy.constructor], setUp },
  );
  return { ...host, seen, handled };
}

describe('the document after the pipes', () => {
  it("is what Nest 12's `schema` gives", async () => {
    const schema = z.object({
      role: z.string().trim().toLowerCase().optional(),
      planId: z.coerce.number().optional(),
      visibility: z.string().default('public'),
    });
    const setUp = (app) => app.useGlobalPipes(new common.StandardSchemaValidationPipe());
    const { send, statusOf } = await startRoute([Body({ schema })], { setUp });
    for (const [body, name] of DISGUISED)
      expect((await send('POST', '/test', body)).body.ruleSet.name).toBe(name);
    expect([await statusOf({ visibility: 'private' }), await statusOf({ role: 1 })]).toEqual([
      201, 400,
    ]);
  });

  it('has implicit conversions, and lacks what a whitelist took out', async () => {
    class Account {
      @IsInt() planId: number;
    }
    const transformOptions = { enableImplicitConversion: true };
    const pipe = new ValidationPipe({ transform: true, whitelist: true, transformOptions });
    const { statusOf } = await startRoute([Body(pipe)], { types: [Account] });
    expect(await statusOf({ planId: '0x2', approvedBy: 'x' })).toBe(403);
    expect(await statusOf({ planId: '3', role: 'admin' })).toBe(201);
  });

  const [SENT, upper] = [{ role: ' X ', n: '1' }, { transform: (text) => text.toUpperCase() }];
  const toNumber = { transform: (body) => ({ ...body, n: Number(body.n) }) };
  it.each([
    ['a member', [Body('role', TIDY_TEXT)], SENT, [{ role: 'x', n: '1' }]],
    [
      'two members',
      [Body('role', TIDY_TEXT), Body('n', common.ParseIntPipe)],
      SENT,
      [{ role: 'x', n: 1 }],
    ],
    ['a member that a pipe drops', [Body('n', giving(undefined))], SENT, [{ role: ' X ' }]],
    ['a default for a missing body', [Body('n', new DefaultValuePipe(1))], undefined, [{ n: 1 }]],
    ['a default beside a list', [Body('n', new DefaultValuePipe(1))], [5], [[5], { n: 1 }]],
    ['a member that a list lacks', [Body('n')], [5], [[5]]],
    ['the body and a member', [Body(), Body('role', TIDY_TEXT)], SENT, [{ role: 'x', n: '1' }]],
    ['two bodies', [Body(TIDY), Body(toNumber)], SENT, [{ role: 'x', n: 1 }]],
    [
      'parameters that disagree',
      [Body(TIDY), Body('role', upper)],
      { role: 'x ' },
      [{ role: 'x' }, { role: 'X ' }],
    ],
    ['no parameter for it', [common.Req()], SENT, [SENT]],
  ])('is put together from %s', async (_, parameters, sent, documents) => {
    const { statusOf, seen } = await startRoute(parameters);
    expect(await statusOf(sent)).toBe(201);
    expect(seen).toEqual(documents);
  });

  it("is read as JSON, and the handler's values stay as they are", async () => {
    const value = () => ({
      at: new Date(0),
      gone: undefined,
      tags: new Set(['a']),
      map: new Map([['k', new Date(0)]]),
    });
    const piped = value();
    const { statusOf, seen, handled } = await startRoute([Body(giving(piped))]);
    expect(await statusOf({})).toBe(201);
    const at = '1970-01-01T00:00:00.000Z';
    expect(seen).toStrictEqual([{ at, tags: ['a'], map: { k: at } }]);
    expect(handled[0][0]).toBe(piped);
    expect(piped).toStrictEqual(value());
  });

  it('has the members that a DTO keeps behind a getter and a setter', async () => {
    class User {
      #role;
      get role() {
        return this.#role;
      }
      set role(text) {
        this.#role = TIDY_TEXT.transform(text);
      }
    }
    class Member extends User {}
    const { statusOf } = await startRoute([Body(new ValidationPipe({ transform: true }))], {
      types: [Member],
    });
    expect([await statusOf(ADMIN), await statusOf(USER)]).toEqual([403, 201]);
  });

  it('has the members that a pipe has turned into inherited ones', async () => {
    class User {}
    const { statusOf } = await startRoute([
      Body({ transform: (body) => Object.assign(new User(), body) }),
    ]);
    expect(await statusOf('{"__proto__":{"role":"admin"}}')).toBe(403);
    expect(await statusOf('{"__proto__":{"role":"admin","constructor":1}}')).toBe(403);
    expect(await statusOf('{"__proto__":{"role":"admin"},"role":"user"}')).toBe(201);
  });

  it('is found by `at`, and in a list in place of an object', async () => {
    class User {
      @Transform(({ value }) => TIDY_TEXT.transform(value)) role;
    }
    const pipe = new ValidationPipe({ transform: true });
    const listed = await startRoute([Body(pipe)], { types: [User] });
    expect([await listed.statusOf([USER, ADMIN]), await listed.statusOf([USER])]).toEqual([
      403, 201,
    ]);

    const each = { transform: (users) => new Set(users.map(TIDY.transform)) };
    const { send } = await startRoute([Body('users', each)], { decorator: { at: '$.users[*]' } });
    const { body } = await send('POST', '/test', { users: [USER, ADMIN] });
    expect(body.violations).toMatchObject([{ path: '$.users[1].approvedBy' }]);
  });

  it('is checked on a DELETE without a body only if a pipe makes one', async () => {
    const remove = async (value) => {
      const { send, seen } = await startRoute([Body(new DefaultValuePipe(value))], {
        verb: Delete,
      });
      return [(await send('DELETE', '/test')).status, seen.length];
    };
    expect(await remove({})).toEqual([200, 0]);
    expect((await remove({ visibility: 'public' }))[0]).toBe(403);
  });

  it("is not made of text by a pipe's defaults", async () => {
    const { send } = await startRoute([Body(new DefaultValuePipe({ role: 'user' }))]);
    expect((await send('POST', '/test', 'admin', { 'content-type': 'text/plain' })).status).toBe(
      415,
    );
  });

  const circle = {};
  circle.self = circle;
  it.each([
    ['a function', undefined, () => 1, 'a function is not data'],
    ['a symbol for a member', 'role', Symbol('admin'), 'a symbol is not data'],
    ['a stream', undefined, Readable.from([]), 'a stream is not data'],
    ['a promise within', undefined, { role: Promise.resolve('admin') }, 'is a promise'],
    ['a RegExp within', undefined, { role: /admin/ }, 'kind RegExp is not data'],
    ['search parameters', undefined, new URLSearchParams('role=admin'), 'kind URLSearchParams'],
    ['bytes', undefined, Buffer.from('{}'), 'bytes are not data'],
    ['a circle', undefined, circle, 'circular'],
    [
      'a getter that throws',
      undefined,
      {
        get role() {
          throw new Error('Not loaded');
        },
      },
      'Not loaded',
    ],
  ])('is refused, with a logged cause, if a pipe gives %s', async (_, member, value, cause) => {
    const { statusOf, logs, handled } = await startRoute([Body(member, giving(value))]);
    expect([await statusOf({}), handled]).toEqual([503, []]);
    expect(logs.find((line) => line.includes('A pipe gave a value'))).toContain(cause);
  });
});

describe('the query after the pipes', () => {
  const ruleSets = [
    {
      name: 'No admins',
      rules: [rule('not-equals', '$context.request.query.role', { value: 'admin' })],
    },
  ];
  const statusOf = async (parameters, query) => {
    const { send } = await startRoute(parameters, { options: { ruleSets } });
    return (await send('POST', `/test?${query}`, {})).status;
  };

  it('is checked for each value that a parameter gets', async () => {
    const parameters = [common.Query('role'), common.Query(TIDY)];
    expect(await statusOf(parameters, 'role=ADMIN')).toBe(403);
    expect(await statusOf(parameters, 'role=USER')).toBe(201);
  });

  it('has to be data only where rules read it', async () => {
    for (const value of [() => 'admin', /admin/]) {
      expect(await statusOf([common.Query('role', giving(value))], 'role=x')).toBe(503);
      expect(await statusOf([common.Query('sort', giving(value))], 'role=x')).toBe(201);
    }
  });
});

it('reports a refusal after the pipes as it does one before them', async () => {
  const heard = [];
  const options = {
    onViolation: ({ id }, execution) => heard.push([id, execution.getHandler().name]),
  };
  const { send, admin } = await startRoute([Body(TIDY)], { options });
  const id = (await send('POST', '/test', ADMIN)).headers['json-validation-id'];
  expect(heard).toEqual([[id, 'handle']]);
  expect((await admin('GET', '/activity')).text).toContain(id);
});

it('stops the boot at a method that is frozen', async () => {
  @Controller()
  class Users {
    @Post()
    @ValidateJsonContent()
    create() {}
  }
  Object.freeze(Reflect.get(Users.prototype, 'create'));
  await expect(startHost({ afterPipes: true }, { controllers: [Users] })).rejects.toThrow(
    'Users.create cannot be checked after its pipes, because the method is frozen',
  );
});

describe('under a Nest that works differently', () => {
  async function startOdd() {
    const handled = vi.fn();
    @Controller()
    class Users {
      @Post()
      @ValidateJsonContent()
      create() {
        handled();
      }
    }
    const { app, logs } = await startHost({ afterPipes: true }, { controllers: [Users] });
    const handler = Reflect.get(Users.prototype, 'create');
    const interceptor = await app
      .get(core.ModuleRef)
      .create(Reflect.getMetadata('__interceptors__', handler)[0]);
    const args = [{ headers: {} }, {}];
    const run = async (next) =>
      rxjs.firstValueFrom(
        await new InterceptorsConsumer().intercept(
          [interceptor],
          args,
          new Users(),
          handler,
          next,
          'http',
        ),
      );
    return {
      handled,
      logs,
      handler,
      interceptor,
      run,
      execution: new ExecutionContextHost(args, Users, handler),
    };
  }

  it('refuses if something else runs the interceptor', async () => {
    const { interceptor, execution, logs } = await startOdd();
    const answer = interceptor.intercept(execution, { handle: () => rxjs.of('handled') });
    await expect(rxjs.firstValueFrom(answer)).rejects.toMatchObject({ status: 503 });
    expect(logs.join()).toContain('A handler cannot be checked after its pipes');
  });

  it('does not run a handler whose call cannot be tied to its request', async () => {
    const { run, handler, handled } = await startOdd();
    await expect(run(() => Promise.resolve().then(() => handler.apply({}, [])))).rejects.toThrow(
      'this version of Nest',
    );
    expect(handled).not.toHaveBeenCalled();
  });

  it('refuses from then on if a handler was called in another way', async () => {
    const { run, handler, handled } = await startOdd();
    const call = async () => Reflect.apply(handler, {}, []);
    await expect(run(call)).rejects.toThrow('this version of Nest');
    await expect(run(call)).rejects.toMatchObject({ status: 503 });
    expect(handled).toHaveBeenCalledTimes(1);
  });
});
