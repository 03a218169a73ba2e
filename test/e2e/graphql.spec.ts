import { ApolloDriver, ApolloFederationDriver } from '@nestjs/apollo';
import { UsePipes } from '@nestjs/common';
import {
  Args,
  Field,
  GraphQLModule,
  Int,
  Mutation,
  ObjectType,
  Parent,
  Query,
  ResolveField,
  ResolveReference,
  Resolver,
  Subscription,
  GraphQLSchemaHost,
} from '@nestjs/graphql';
import { JsonRule, SkipJsonValidation, ValidateJsonContent } from 'nestjs-json-validation';
import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import {
  argumentsSeen,
  gatewayOutcomes,
  pipedOutcomes,
  resolverOutcomes,
} from '../support/graphql-host.js';
import {
  expectGatewaysChecked,
  expectPipedChecked,
  expectResolversChecked,
  expectSentView,
} from '../support/graphql-outcomes.js';
import { startHost } from '../support/host.js';
import { rule, TRANSLATED } from '../support/rules.js';

// The copy that Nest uses. Vitest would import the package's other build.
const { GraphQLScalarType, parse, subscribe } = createRequire(import.meta.url)('graphql');

describe('a resolver', () => {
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

  it.each([
    [409, 'FORBIDDEN'],
    [400, 'BAD_REQUEST'],
    [422, 'BAD_USER_INPUT'],
  ])("gives a rule set's status %i as %s, in the request's language", async (status, code) => {
    const host = await start({ fieldResolverEnhancers: ['interceptors'] });
    await host.admin('PUT', '/rule-sets/Translated', { ...TRANSLATED, status });
    const query = 'mutation { book(from: "2026-05-01T00:00:00Z") }';
    const { body, headers } = await host.send(
      'POST',
      '/graphql',
      { query },
      { 'accept-language': 'de' },
    );
    expect(body.errors).toMatchObject([
      { message: '$.ok fehlt', extensions: { code, statusCode: status } },
    ]);
    expect(headers.vary).toBe('Accept-Language');
  });

  it('stops the boot for a field resolver that Nest would not intercept', async () => {
    await expect(start({})).rejects.toThrow('would never run on Bookings.price');
  });
});

describe('however its provider is given', () => {
  it('a resolver is checked', async () => expectResolversChecked(await resolverOutcomes()));
  it('a gateway is checked', async () => expectGatewaysChecked(await gatewayOutcomes()));

  it("it is checked by its own application's rules", async () => {
    @Resolver()
    @ValidateJsonContent()
    class Shared {
      @Query('save')
      save() {
        return 'saved';
      }
    }
    const providers = [{ provide: 'shared', useValue: new Shared() }];
    const typeDefs = 'type Query { save(n: Int): String }';
    const hosts = [];
    for (const max of [1, 10]) {
      const imports = [GraphQLModule.forRoot({ driver: ApolloDriver, typeDefs })];
      const ruleSets = [{ name: 'small', rules: [rule('range', '$.n', { max })] }];
      hosts.push(await startHost({ ruleSets }, { providers, imports }));
    }
    const answers = await Promise.all(
      hosts.map((host) => host.send('POST', '/graphql', { query: '{ save(n: 5) }' })),
    );
    expect(answers.map(({ body }) => body.data.save)).toEqual([null, 'saved']);
  });
});

describe('graphqlArguments', () => {
  it.each(['code-first', 'schema-first'])("'sent' shows the schema's names, %s", async (style) => {
    expectSentView(await argumentsSeen(style, { graphqlArguments: 'sent' }));
  });

  it('shows what the resolver gets by default', async () => {
    const order = {
      items: [
        { quantity: 5, speeds: [1, null] },
        { quantity: 1, speeds: [0] },
      ],
      due: '2026-05-01T10:00:00.000Z',
      stamp: '1970-01-02T00:00:00.000Z',
    };
    expect(await argumentsSeen('code-first', {})).toEqual(
      Array(4).fill({ order, velocity: 0, remark: null }),
    );
  });

  it('stops the boot for another value', async () => {
    await expect(startHost({ graphqlArguments: 'raw' })).rejects.toThrow('`graphqlArguments`');
  });

  const scalar = (name, parseValue, serialize) =>
    new GraphQLScalarType({ name, parseValue, serialize });
  const resolvers = {
    Size: { BIG: 2, LARGE: 2 },
    Cents: scalar(
      'Cents',
      (text) => Math.round(text * 100),
      (cents) => (cents / 100).toFixed(2),
    ),
    Masked: scalar('Masked', String, () => '***'),
    // Like graphql-upload's, it parses to a promise of the file and cannot be written.
    Upload: scalar(
      'Upload',
      async () => ({ filename: 'a.txt' }),
      () => {
        throw new Error('Only for input');
      },
    ),
  };
  const typeDefs = `
    scalar Cents scalar Masked scalar Upload scalar JSON
    enum Size { BIG LARGE }
    type Query { take(size: Size, price: Cents, word: Masked, files: [Upload], json: JSON, constructor: Int): Int }
    type Subscription { watch(size: Size): Int }`;
  @Resolver()
  @ValidateJsonContent()
  class Taker {
    @Query('take')
    take() {
      return 1;
    }

    @Subscription('watch')
    async *watch() {}
  }
  @JsonRule({ id: 'witness-rule' })
  class Witness {
    seen = [];
    apply(_, json) {
      this.seen.push(json.value);
    }
  }
  const start = (graphqlArguments) =>
    startHost(
      { graphqlArguments, ruleSets: [{ name: 'witness', rules: [{ id: 'witness-rule' }] }] },
      {
        providers: [Taker, Witness],
        imports: [GraphQLModule.forRoot({ driver: ApolloDriver, typeDefs, resolvers })],
      },
    );

  it.each([
    ['sent', { size: 'BIG', price: '1.50' }],
    ['resolved', { size: 2, price: 150 }],
  ])("'%s' shows custom scalars and uploads as the docs say", async (mode, differing) => {
    const host = await start(mode);
    await host.send('POST', '/graphql', {
      query: `query ($files: [Upload], $n: Int, $toString: Int) { take(size: LARGE, price: "1.5", word: "plain",
        files: $files, json: { a: [$n] }, constructor: $toString) }`,
      variables: { files: ['x', 'y'], n: 7 },
    });
    expect(host.app.get(Witness).seen).toEqual([
      { ...differing, word: 'plain', files: [{}, {}], json: { a: [7] } },
    ]);
  });

  it("'sent' holds for a subscription", async () => {
    const { app } = await start('sent');
    const document = parse('subscription { watch(size: BIG) }');
    await subscribe({ schema: app.get(GraphQLSchemaHost).schema, document, contextValue: {} });
    expect(app.get(Witness).seen).toEqual([{ size: 'BIG' }]);
  });
});

it.each(['resolved', 'sent'])(
  "a reference resolver has its reference checked, with '%s'",
  async (graphqlArguments) => {
    @Resolver('User')
    @ValidateJsonContent()
    class Users {
      @ResolveReference()
      resolveReference({ id }) {
        return { id, name: 'Ada' };
      }
    }
    const graphql = GraphQLModule.forRoot({
      driver: ApolloFederationDriver,
      typeDefs: 'type User @key(fields: "id") { id: ID!, name: String } type Query { me: User }',
      fieldResolverEnhancers: ['interceptors'],
    });
    const ruleSets = [{ name: 'hidden', rules: [rule('not-in', '$.id', { values: ['13'] })] }];
    const host = await startHost(
      { ruleSets, graphqlArguments },
      { providers: [Users], imports: [graphql] },
    );
    const { body } = await host.send('POST', '/graphql', {
      query: 'query ($r: [_Any!]!) { _entities(representations: $r) { ... on User { name } } }',
      variables: { r: ['1', '13'].map((id) => ({ __typename: 'User', id })) },
    });
    expect(body).toMatchObject({
      data: { _entities: [{ name: 'Ada' }, null] },
      errors: [{ extensions: { code: 'FORBIDDEN', violations: [{ path: '$.id' }] } }],
    });
  },
);

describe('after the pipes', () => {
  const ruleSets = [{ name: 'small', rules: [rule('range', '$.n', { max: 10 })] }];
  const start = (options, resolver, graphql) =>
    startHost(
      { ruleSets, afterPipes: true, ...options },
      {
        providers: [resolver],
        imports: [GraphQLModule.forRoot({ driver: ApolloDriver, ...graphql })],
      },
    );

  it('a resolver is checked however it is provided', async () =>
    expectPipedChecked(await pipedOutcomes()));

  it('a reference is checked as @Parent() gives it', async () => {
    @Resolver('Item')
    class Items {
      @ResolveReference()
      @ValidateJsonContent()
      @UsePipes({ transform: (item) => ({ ...item, n: 2 * item.n }) })
      find(@Parent() item) {
        return item;
      }
    }

    const typeDefs = 'type Item @key(fields: "n") { n: Int } type Query { item: Item }';
    const graphql = {
      driver: ApolloFederationDriver,
      typeDefs,
      fieldResolverEnhancers: ['interceptors'],
    };
    const { send } = await start({}, Items, graphql);
    const query =
      '{ _entities(representations: [{ __typename: "Item", n: 1 }, { __typename: "Item", n: 6 }]) { ... on Item { n } } }';
    const { body } = await send('POST', '/graphql', { query });
    expect(body).toMatchObject({
      data: { _entities: [{ n: 2 }, null] },
      errors: [{ extensions: { code: 'FORBIDDEN' } }],
    });
  });

  const typeDefs = 'type Item { price: Int } type Query { item(n: Int): Item }';
  @Resolver('Item')
  @ValidateJsonContent()
  class Items {
    @Query('item')
    item(@Args('n') _n) {
      return {};
    }
    @ResolveField('price')
    @SkipJsonValidation()
    price() {
      return 1;
    }
  }

  it("graphqlArguments: 'sent' stops the boot", async () => {
    await expect(start({ graphqlArguments: 'sent' }, Items, { typeDefs })).rejects.toThrow(
      "Items.item cannot be checked after its pipes, because graphqlArguments: 'sent'",
    );
  });

  it('a skipped field resolver needs no fieldResolverEnhancers', async () => {
    const { send } = await start({}, Items, { typeDefs });
    const { body } = await send('POST', '/graphql', {
      query: '{ a: item(n: 1) { price } b: item(n: 11) { price } }',
    });
    expect(body.data).toEqual({ a: { price: 1 }, b: null });
  });
});
