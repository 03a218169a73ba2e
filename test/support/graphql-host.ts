// Hosts with resolvers and gateways, and what happens in them. test/e2e runs this against the
// project's Nest. test/package copies it into applications with other versions, so it imports no
// other file of ours.

import { on, once } from 'node:events';
import { ApolloDriver } from '@nestjs/apollo';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import * as gql from '@nestjs/graphql';
import { WsAdapter } from '@nestjs/platform-ws';
import { SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { JsonRule, JsonValidationModule, ValidateJsonContent } from 'nestjs-json-validation';
import { WebSocket } from 'ws';

/** Runs `use` against a host whose providers are in a module of their own. */
async function withHost(options, graphql, providers, use) {
  @Module({ providers })
  class Feature {}
  const imports = [JsonValidationModule.forRoot({ enableEndpoint: false, ...options }), Feature];
  if (graphql) imports.push(gql.GraphQLModule.forRoot({ driver: ApolloDriver, ...graphql }));
  @Module({ imports })
  class Root {}
  const app = await NestFactory.create(Root, {
    logger: false,
    abortOnError: false,
    forceCloseConnections: true,
  });
  app.useWebSocketAdapter(new WsAdapter(app));
  try {
    await app.listen(0, '127.0.0.1');
    const url = await app.getUrl();
    const ask = async (query, variables) => {
      const headers = { 'content-type': 'application/json' };
      const body = JSON.stringify({ query, variables });
      return (await fetch(`${url}/graphql`, { method: 'POST', headers, body })).json();
    };
    return await use({ url, ask });
  } finally {
    await app.close();
  }
}

const SMALL = { name: 'small', rules: [{ id: 'field-range-rule', jsonPath: '$.n', max: 10 }] };

class Base {}
const FORMS = {
  class: (type) => [type],
  useClass: (type) => [{ provide: type, useClass: type }],
  'useClass, another token': (type) => [{ provide: Base, useClass: type }],
  useFactory: (type) => [{ provide: type, useFactory: () => new type() }],
  'useFactory, another token': (type) => [
    {
      provide: 'made',
      useFactory: () => new Promise((resolve) => setTimeout(resolve, 5, new type())),
    },
  ],
  useValue: (type) => [{ provide: type, useValue: new type() }],
  'useValue, another token': (type) => [{ provide: 'given', useValue: new type() }],
};

/** Gives `{ 'useClass, on the method': outcome }` for each way to provide and decorate a class. */
async function inEachForm(makeClass, tryOut) {
  const outcomes = {};
  for (const [form, provide] of Object.entries(FORMS)) {
    for (const place of ['class', 'method']) {
      const at = (here) => (here === place ? ValidateJsonContent() : () => {});
      const type = makeClass(at);
      outcomes[`${form}, on the ${place}`] = await tryOut(provide(type));
    }
  }
  return outcomes;
}

export function resolverOutcomes() {
  const makeClass = (at) => {
    @gql.Resolver()
    @at('class')
    class Saver {
      @gql.Query('save')
      @at('method')
      save() {
        return 'saved';
      }
    }
    return Saver;
  };
  const graphql = { typeDefs: 'type Query { save(n: Int): String }' };
  return inEachForm(makeClass, (providers) =>
    withHost({ ruleSets: [SMALL] }, graphql, providers, async ({ ask }) => {
      const answers = [await ask('{ save(n: 1) }'), await ask('{ save(n: 99) }')];
      return answers.map(({ data, errors }) => data.save ?? errors[0].extensions.code).join();
    }),
  );
}

/** Under `afterPipes`, what each field of one query gets, where pipes double `n`. */
export function pipedOutcomes() {
  const double = { transform: (n) => 2 * n };
  const makeClass = (at) => {
    @gql.Resolver()
    @at('class')
    class Saver {
      @gql.Query('member')
      @at('method')
      member(@gql.Context() _context, @gql.Args('n', double) n) {
        return n;
      }
      @gql.Query('whole')
      @at('method')
      whole(@gql.Args({ transform: ({ n }) => ({ n: 2 * n }) }) { n }) {
        return n;
      }
      @gql.Query('bare')
      @at('method')
      bare(_root, { n }) {
        return n;
      }
    }
    return Saver;
  };
  const graphql = {
    typeDefs: 'type Query { member(n: Int): Int, whole(n: Int): Int, bare(n: Int): Int }',
  };
  const query =
    '{ a: member(n: 1) b: member(n: 6) c: whole(n: 1) d: whole(n: 6) e: bare(n: 6) f: bare(n: 11) }';
  return inEachForm(makeClass, (providers) =>
    withHost({ ruleSets: [SMALL], afterPipes: true }, graphql, providers, async ({ ask }) => {
      const { data, errors } = await ask(query);
      const codeOf = (alias) => errors.find(({ path }) => path[0] === alias).extensions.code;
      return Object.entries(data)
        .map(([alias, value]) => value ?? codeOf(alias))
        .join();
    }),
  );
}

export function gatewayOutcomes() {
  const makeClass = (at) => {
    @WebSocketGateway()
    @at('class')
    class Saver {
      @SubscribeMessage('save')
      @at('method')
      save(_client, data) {
        return { event: 'saved', data };
      }
    }
    return Saver;
  };
  return inEachForm(makeClass, (providers) =>
    withHost({ ruleSets: [SMALL] }, undefined, providers, async ({ url }) => {
      const socket = new WebSocket(url.replace('http', 'ws'));
      if (!(await once(socket, 'open').catch(() => false))) return 'not served';
      // An older Nest does not pass a refusal on to a `ws` client, so the handler says what it got.
      for (const n of [99, 1]) socket.send(JSON.stringify({ event: 'save', data: { n } }));
      try {
        for await (const [text] of on(socket, 'message', { signal: AbortSignal.timeout(10_000) })) {
          const { event, data } = JSON.parse(text);
          if (event === 'saved') return `first saved ${data.n}`;
        }
      } finally {
        socket.terminate();
      }
    }),
  );
}

function codeFirst() {
  const Speed = { SLOW: 0, FAST: 1 };
  gql.registerEnumType(Speed, { name: 'Speed' });
  @gql.InputType()
  class Line {
    @gql.Field(() => gql.Int, { name: 'qty', defaultValue: 1 }) quantity: number;
    @gql.Field(() => [Speed], { nullable: 'itemsAndList' }) speeds: number[];
  }
  @gql.InputType()
  class Order {
    @gql.Field(() => [Line], { name: 'lines' }) items: Line[];
    @gql.Field(() => gql.GraphQLISODateTime, { nullable: true }) due: Date;
    @gql.Field(() => gql.GraphQLTimestamp, { nullable: true }) stamp: Date;
  }
  @gql.ArgsType()
  class Delivery {
    @gql.Field(() => Speed, { name: 'speed', defaultValue: Speed.SLOW }) velocity: number;
    @gql.Field(() => String, { name: 'note', nullable: true }) remark: string;
  }
  @gql.Resolver()
  class Orders {
    @gql.Query(() => Boolean)
    @ValidateJsonContent()
    place(@gql.Args('order') _order: Order, @gql.Args() _delivery: Delivery) {
      return true;
    }
  }
  return { graphql: { autoSchemaFile: true }, Orders };
}

function schemaFirst() {
  const typeDefs = `
    scalar DateTime
    scalar Timestamp
    enum Speed { SLOW FAST }
    input Line { qty: Int! = 1, speeds: [Speed] }
    input Order { lines: [Line!]!, due: DateTime, stamp: Timestamp }
    type Query { place(order: Order!, speed: Speed! = SLOW, note: String): Boolean! }`;
  const resolvers = {
    Speed: { SLOW: 0, FAST: 1 },
    DateTime: gql.GraphQLISODateTime,
    Timestamp: gql.GraphQLTimestamp,
  };
  @gql.Resolver()
  class Orders {
    @gql.Query('place')
    @ValidateJsonContent()
    place() {
      return true;
    }
  }
  return { graphql: { typeDefs, resolvers }, Orders };
}

const ORDER = {
  lines: [{ qty: 5, speeds: ['FAST', null] }, { speeds: 'SLOW' }],
  due: '2026-05-01T12:00:00+02:00',
  stamp: 86_400_000,
};

/** One request, written in every way that GraphQL allows. */
const SPELLINGS = [
  [
    `{ place(note: null, order: { lines: [{ qty: 5, speeds: [FAST, null] }, { speeds: SLOW }],
      due: "${ORDER.due}", stamp: ${ORDER.stamp} }) }`,
  ],
  ['query ($o: Order!, $n: String) { place(order: $o, note: $n) }', { o: ORDER, n: null }],
  [
    `query ($line: Line!, $unset: Speed, $none: Int, $slow: Speed = SLOW, $due: DateTime, $stamp: Timestamp) {
      ... on Query { other: place(note: null, speed: $unset, order: {
        lines: [$line, { qty: $none, speeds: [$slow] }], due: $due, stamp: $stamp }) } }`,
    { line: ORDER.lines[0], due: ORDER.due, stamp: ORDER.stamp },
  ],
  [
    `query ($unset: Speed, $due: DateTime = "${ORDER.due}") { ...F } fragment F on Query {
      place(note: null, speed: SLOW, order: {
        lines: [{ qty: 5, speeds: [FAST, $unset] }, { speeds: SLOW }], due: $due, stamp: ${ORDER.stamp} }) }`,
  ],
];

// Code-first types are registered for the whole process, so they are declared only once.
const STYLES = { 'code-first': codeFirst(), 'schema-first': schemaFirst() };

/** What a rule sees of each spelling. */
export async function argumentsSeen(style, options) {
  const { graphql, Orders } = STYLES[style];
  const seen = [];
  @JsonRule({ id: 'witness-rule' })
  class Witness {
    apply(_, json) {
      seen.push(json.value);
    }
  }
  const ruleSets = [{ name: 'witness', rules: [{ id: 'witness-rule' }] }];
  await withHost({ ruleSets, ...options }, graphql, [Orders, Witness], async ({ ask }) => {
    for (const spelling of SPELLINGS) {
      const { errors } = await ask(...spelling);
      if (errors) throw new Error(errors[0].message);
    }
  });
  return seen;
}
