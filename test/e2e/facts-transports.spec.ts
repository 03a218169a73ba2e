import { once } from 'node:events';
import { ApolloDriver } from '@nestjs/apollo';
import { Controller, NotFoundException } from '@nestjs/common';
import { Args, GraphQLModule, Int, Query, Resolver } from '@nestjs/graphql';
import { ClientProxyFactory, MessagePattern, Transport } from '@nestjs/microservices';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { firstValueFrom } from 'rxjs';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { providerOf } from '../support/facts.js';
import { startHost } from '../support/host.js';
import { freePort } from '../support/postgres.mjs';
import { matcher, rule } from '../support/rules.js';

const requests = [];
const Facts = providerOf({
  stock({ body, request }) {
    requests.push(request);
    if (body.id > 1) throw new NotFoundException('No such product');
    return body.id;
  },
});
const IN_STOCK = rule('range', '$context.stock', { min: 1 });

it('a resolver has facts, and the headers, the address and the user', async () => {
  @Resolver()
  class Products {
    @Query(() => Int)
    @ValidateJsonContent()
    buy(@Args('id', { type: () => Int }) id: number) {
      return id;
    }
  }
  const rules = [IN_STOCK, rule('equals', "$context.request.headers['x-plan']", { value: 'paid' })];
  const imports = [GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true })];
  const host = await startHost(
    { ruleSets: [{ name: 'a', rules }] },
    { imports, providers: [Products, Facts] },
  );
  const buy = async (id, plan = 'paid') => {
    const { body } = await host.send(
      'POST',
      '/graphql',
      { query: `{ buy(id: ${id}) }` },
      { 'x-plan': plan, cookie: 'a' },
    );
    return body.errors?.[0].message ?? body.data.buy;
  };
  expect([await buy(1), await buy(0), await buy(1, 'free'), await buy(2)]).toEqual([
    1,
    expect.stringContaining('$context.stock'),
    expect.stringContaining('x-plan'),
    'No such product',
  ]);
  expect(requests.at(-1)).toEqual({
    params: {},
    query: {},
    ip: '127.0.0.1',
    headers: expect.not.objectContaining({ cookie: 'a' }),
  });
});

it.each([
  ["Nest's context", undefined],
  ['the bare request', ({ extra }) => ({ req: extra.request })],
])(
  'an operation over a WebSocket has the headers and the address of its handshake: %s',
  async (_, context) => {
    @Resolver()
    class Products {
      @Query('buy')
      @ValidateJsonContent()
      buy() {
        return 1;
      }
    }
    const matchers = [
      matcher('equals', '$context.request.ip', { value: '127.0.0.1' }),
      matcher('equals', "$context.request.headers['x-plan']", { value: 'free' }),
    ];
    const graphql = GraphQLModule.forRoot({
      driver: ApolloDriver,
      typeDefs: 'type Query { buy: Int }',
      subscriptions: { 'graphql-ws': true },
      context,
    });
    const host = await startHost(
      { ruleSets: [{ name: 'a', matchers, rules: [rule('exists', '$.never')] }] },
      { imports: [graphql], providers: [Products] },
    );
    const buy = async (plan) => {
      const socket = new WebSocket(
        `${host.url.replace('http', 'ws')}/graphql`,
        'graphql-transport-ws',
        { headers: { 'x-plan': plan } },
      );
      onTestFinished(() => socket.terminate());
      await once(socket, 'open');
      socket.send(JSON.stringify({ type: 'connection_init' }));
      await once(socket, 'message');
      socket.send(JSON.stringify({ type: 'subscribe', id: '1', payload: { query: '{ buy }' } }));
      const { payload } = JSON.parse((await once(socket, 'message'))[0]);
      return payload.errors?.[0].extensions.code ?? payload.data.buy;
    };
    expect([await buy('free'), await buy('paid')]).toEqual(['FORBIDDEN', 1]);
  },
);

it("a message has facts and no request, and its sender hears a fact's 404", async () => {
  @Controller()
  class Products {
    @MessagePattern('buy')
    @ValidateJsonContent()
    buy() {
      return 'bought';
    }
  }
  const ruleSets = [{ name: 'a', rules: [IN_STOCK, rule('absent', '$context.request')] }];
  const tcp = { transport: Transport.TCP, options: { host: '127.0.0.1', port: await freePort() } };
  const setUp = (app) => app.connectMicroservice(tcp).listen();
  await startHost({ ruleSets }, { controllers: [Products], providers: [Facts], setUp });
  const client = ClientProxyFactory.create(tcp);
  onTestFinished(() => client.close());
  const buy = (id) => firstValueFrom(client.send('buy', { id })).catch((error) => error);
  expect([await buy(1), await buy(0), await buy(2)]).toMatchObject([
    'bought',
    { violations: [{ path: '$context.stock' }] },
    { statusCode: 404, message: 'No such product' },
  ]);
});
