import { once } from 'node:events';
import { ApolloDriver } from '@nestjs/apollo';
import { Controller, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  Args,
  Field,
  GraphQLModule,
  Int,
  Mutation,
  ObjectType,
  Query,
  ResolveField,
  Resolver,
} from '@nestjs/graphql';
import { ClientProxyFactory, MessagePattern, Transport } from '@nestjs/microservices';
import { WsAdapter } from '@nestjs/platform-ws';
import { SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { JsonValidationModule, ValidateJsonContent } from 'nestjs-json-validation';
import { firstValueFrom } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { startHost } from '../support/host.js';
import { freePort } from '../support/postgres.mjs';
import { BAD, EXAMPLE, GOOD, REFUSAL, rule } from '../support/rules.js';

it.each(['microservice', 'hybrid application'])(
  'a %s checks the message, and fails with an RpcException',
  async (kind) => {
    @Controller()
    class Handlers {
      @MessagePattern('save')
      @ValidateJsonContent()
      save() {
        return 'saved';
      }
    }
    @Module({
      imports: [JsonValidationModule.forRoot({ ruleSets: [EXAMPLE] })],
      controllers: [Handlers],
    })
    class Service {}
    const tcp = {
      transport: Transport.TCP,
      options: { host: '127.0.0.1', port: await freePort() },
    };
    const isHybrid = kind !== 'microservice';
    const service = await (isHybrid
      ? NestFactory.create(Service, { logger: false })
      : NestFactory.createMicroservice(Service, { ...tcp, logger: false }));
    // A hybrid application takes messages before any lifecycle hook has run.
    await (isHybrid ? service.connectMicroservice(tcp) : service).listen();
    const client = ClientProxyFactory.create(tcp);
    onTestFinished(async () => {
      client.close();
      await service.close();
    });

    expect(await firstValueFrom(client.send('save', GOOD))).toBe('saved');
    await expect(firstValueFrom(client.send('save', BAD))).rejects.toEqual({
      status: 'error',
      ...REFUSAL,
    });
  },
);

it('a WebSocket gateway checks the message, and fails with an exception event', async () => {
  @WebSocketGateway()
  @ValidateJsonContent()
  class Gateway {
    @SubscribeMessage('save')
    save() {
      return { event: 'saved' };
    }
  }
  const host = await startHost(
    { ruleSets: [EXAMPLE] },
    { providers: [Gateway], setUp: (app) => app.useWebSocketAdapter(new WsAdapter(app)) },
  );
  const socket = new WebSocket(host.url.replace('http', 'ws'));
  await once(socket, 'open');
  const ask = async (data) => {
    socket.send(JSON.stringify({ event: 'save', data }));
    return JSON.parse((await once(socket, 'message'))[0]);
  };
  const answers = [await ask(GOOD), await ask(BAD)];
  socket.terminate();
  expect(answers).toEqual([
    { event: 'saved' },
    { event: 'exception', data: { status: 'error', ...REFUSAL } },
  ]);
});

describe('GraphQL', () => {
  @ObjectType()
  class Booking {
    @Field(() => Int) nights: number;
  }
  @Resolver(() => Booking)
  class Bookings {
    @Query(() => Booking)
    booking() {
      return { nights: 1 };
    }

    @Mutation(() => Int)
    @ValidateJsonContent({ scopes: ['book'] })
    book(@Args('from', { type: () => Date }) _from: Date) {
      return 1;
    }

    @ResolveField(() => Int)
    @ValidateJsonContent({ scopes: ['price'] })
    price(@Args('discount', { type: () => Int }) discount: number) {
      return 100 - discount;
    }
  }
  const ruleSets = [
    {
      name: 'dates',
      scopes: ['book'],
      rules: [rule('compare', '$.from', { operator: '>=', value: '2026-01-01', as: 'date' })],
    },
    { name: 'discounts', scopes: ['price'], rules: [rule('range', '$.discount', { max: 20 })] },
  ];
  const start = (more) =>
    startHost(
      { ruleSets },
      {
        providers: [Bookings],
        imports: [
          GraphQLModule.forRoot({
            driver: ApolloDriver,
            autoSchemaFile: true,
            includeStacktraceInErrorResponses: false,
            ...more,
          }),
        ],
      },
    );

  it('checks the arguments, and fails with an error that has the violations', async () => {
    const host = await start({ fieldResolverEnhancers: ['interceptors'] });
    const ask = async (query) => (await host.send('POST', '/graphql', { query })).body;
    expect(await ask('mutation { book(from: "2026-05-01T00:00:00Z") }')).toEqual({
      data: { book: 1 },
    });
    expect((await ask('mutation { book(from: "2025-05-01T00:00:00Z") }')).errors).toMatchObject([
      {
        message: expect.stringContaining('a date no earlier than'),
        extensions: { code: 'FORBIDDEN', violations: [{ path: '$.from' }] },
      },
    ]);
    expect((await ask('{ booking { price(discount: 90) } }')).errors[0].extensions.ruleSet).toEqual(
      { name: 'discounts' },
    );
    expect(host.logs.join()).not.toContain('2025');
  });

  it('stops the boot for a field resolver that Nest would not intercept', async () => {
    await expect(start({})).rejects.toThrow('would never run on Bookings.price');
  });
});
