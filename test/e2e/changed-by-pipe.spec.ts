import {
  Body,
  DefaultValuePipe,
  Get,
  Injectable,
  ParseIntPipe,
  Post,
  Query,
  StandardSchemaValidationPipe,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { PartialType } from '@nestjs/swagger';
import { type } from 'arktype';
import { Transform, Type } from 'class-transformer';
import { IsEnum, IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { codesOf, controllerWith, posting, warningsOf } from '../support/controllers.js';
import { startHost } from '../support/host.js';
import { matcher, rule } from '../support/rules.js';

enum Tier {
  Free = 'free',
  Gold = 'gold',
}
class Line {
  @Type(() => Number) @IsInt() sku: number;
}
class Account {
  @IsOptional() @Transform(({ value }) => value?.trim().toLowerCase()) @IsString() role?: string;
  @IsOptional() @Transform(({ value }) => value?.toLowerCase()) @IsString() email?: string;
  @IsOptional() @Type(() => Number) @IsInt() planId?: number;
  @IsOptional() @IsInt() seats: number;
  @IsOptional() @IsString() name: string;
  @IsString() visibility: string = 'public';
  @IsEnum(Tier) tier: Tier = Tier.Free;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Line) lines?: Line[];
  @IsOptional() @Type(() => Number) @IsInt({ each: true }) ids?: number[];
  @IsOptional() @IsString() approvedBy?: string;
}
const account = (zod) =>
  zod.object({
    role: zod.string().trim().toLowerCase().optional(),
    planId: zod.coerce.number().optional(),
    visibility: zod.string().default('public'),
    name: zod.string().optional(),
    approvedBy: zod.string().optional(),
  });

class SchemaPipe {
  constructor(private readonly schema) {}
  transform(value) {
    return this.schema['~standard'].validate(value).value;
  }
}
/** As nestjs-zod's, which takes the schema from the parameter's class. */
class ZodValidationPipe {
  transform(value, { metatype }) {
    return metatype.schema.parse(value);
  }
}
@Injectable()
class OwnValidationPipe extends ValidationPipe {
  constructor() {
    super({ transform: true });
  }
}
const transforming = (more = {}) => new ValidationPipe({ transform: true, ...more });
const globally = (pipe) => ({ setUp: (app) => app.useGlobalPipes(pipe) });
const start = (create, host = {}, more = {}, options = {}) =>
  startHost(options, { controllers: [controllerWith({ create }, more)], ...host });
const approving = (...matchers) => ({ matchers, rules: [rule('exists', '$.approvedBy')] });
const cel = (role, text) => ({ id: `cel-${role}`, cel: text });

/** A rule set, a body that it refuses, and one that the pipes turn into the same. */
const SLIPS = [
  [
    approving(matcher('equals', '$.role', { value: 'admin', ignoreCase: true })),
    { role: 'admin' },
    { role: ' ADMIN ' },
  ],
  [approving(matcher('equals', '$.planId', { value: 2 })), { planId: 2 }, { planId: '0x2' }],
  [approving(matcher('equals', '$.visibility', { value: 'public' })), { visibility: 'public' }, {}],
];

/** The warning is held to what the application does. */
async function expectSlip(host, [ruleSet, refused, sent]) {
  expect(await codesOf(host, ruleSet)).toEqual(['changed-by-pipe']);
  await host.admin('PUT', '', [{ name: 'live', ...ruleSet }]);
  expect((await host.send('POST', '/orders', refused)).status).toBe(403);
  expect(await host.send('POST', '/orders', sent)).toMatchObject({ status: 201, body: [refused] });
}

describe('changed-by-pipe', () => {
  it.each([
    ['useGlobalPipes', posting(Account), globally(transforming())],
    ['whitelist alone', posting(Account), globally(new ValidationPipe({ whitelist: true }))],
    [
      'APP_PIPE',
      posting(Account),
      { providers: [{ provide: APP_PIPE, useValue: transforming() }] },
    ],
    [
      'a class as APP_PIPE',
      posting(Account),
      { providers: [{ provide: APP_PIPE, useClass: OwnValidationPipe }] },
    ],
    ['the controller', posting(Account), {}, { decorators: [UsePipes(OwnValidationPipe)] }],
    ['the method', [...posting(Account), UsePipes(transforming())]],
    ['the parameter', [Post(), [Body(transforming()), Account]]],
    ['a mapped type', posting(class extends PartialType(Account) {}), globally(transforming())],
    ['zod 4 in a pipe', [Post(), [Body(new SchemaPipe(account(z)))]]],
    ['zod 3 in a pipe', [Post(), UsePipes(new SchemaPipe(account(z3))), [Body()]]],
    [
      'nestjs-zod',
      posting(Object.assign(class {}, { schema: account(z) })),
      globally(new ZodValidationPipe()),
    ],
    [
      "Nest 12's schema",
      [Post(), [Body({ schema: account(z) })]],
      globally(new StandardSchemaValidationPipe()),
    ],
  ])('is given for a transform, a conversion and a default through %s', async (_, ...given) => {
    const host = await start(...given);
    for (const slip of SLIPS) await expectSlip(host, slip);
    expect(await codesOf(host, approving(matcher('equals', '$.name', { value: 'a' })))).toEqual([]);
  });

  it.each([
    ['no pipe', posting(Account)],
    ['a pipe that only validates', posting(Account), globally(new ValidationPipe())],
    [
      'a schema that no pipe uses',
      [Post(), [Body({ schema: account(z) })]],
      globally(transforming()),
    ],
    [
      'a schema whose result is dropped',
      [Post(), [Body({ schema: account(z) })]],
      globally(new StandardSchemaValidationPipe({ transform: false })),
    ],
    [
      'afterPipes on the class',
      posting(Account),
      globally(transforming()),
      { options: { afterPipes: true } },
    ],
    [
      'afterPipes on the module',
      posting(Account),
      globally(transforming()),
      {},
      { afterPipes: true },
    ],
  ])('is not given with %s', async (_, ...given) => {
    const host = await start(...given);
    for (const [ruleSet] of SLIPS) expect(await codesOf(host, ruleSet)).toEqual([]);
  });

  it('is given in every format, and for rules as for matchers', async () => {
    const host = await start(
      posting(Account),
      globally(transforming({ transformOptions: { enableImplicitConversion: true } })),
    );
    const [role, plan, visibility] = SLIPS.map((slip) => slip.slice(1));
    const line = [{ lines: [{ sku: 7 }] }, { lines: [{ sku: '7' }] }];
    const only = (...rules) => ({ rules });
    for (const [ruleSet, bodies] of [
      [approving(matcher('in', '$.seats', { values: [5, 6] })), [{ seats: 5 }, { seats: '5' }]],
      [approving(matcher('equals', '$.name', { value: '7' })), [{ name: '7' }, { name: 7 }]],
      [approving(matcher('equals', '$.tier', { value: 'free' })), [{ tier: 'free' }, {}]],
      [approving(matcher('contains', '$.ids', { value: 3 })), [{ ids: [3] }, { ids: ['3'] }]],
      [approving(cel('matcher', "body.role == 'admin'")), role],
      [approving(cel('matcher', "body.role.lowerAscii() == 'admin'")), role],
      [
        approving(cel('matcher', 'has(body.seats) && body.planId == 2')),
        plan.map((body) => ({ ...body, seats: 1 })),
      ],
      [approving(cel('matcher', "body.?visibility.orValue('') == 'public'")), visibility],
      [
        approving({
          id: 'expression-matcher',
          expression: { type: 'equals', path: '$.role', value: 'admin' },
        }),
        role,
      ],
      [
        approving({ id: 'filter-matcher', filter: { eq: { field: '$.role', value: 'admin' } } }),
        role,
      ],
      [
        approving({
          id: 'filter-matcher',
          filter: { eq: { field: '$.visibility', value: 'public' } },
        }),
        visibility,
      ],
      [only(rule('not-in', '$.role', { values: ['root', 'admin'] })), role],
      [only(rule('not-equals', '$.visibility', { value: 'public' })), visibility],
      [only(rule('not-empty', '$.role')), [{ role: '' }, { role: ' ' }]],
      [
        only(rule('not-equals', '$.planId', { valuePath: '$.seats' })),
        plan.map((body) => ({ ...body, seats: 2 })),
      ],
      [only({ id: 'none-of-rule', rules: [rule('matches', '$.role', { pattern: '^adm' })] }), role],
      [only(rule('not-equals', '$.lines[*].sku', { value: 7 })), line],
      [only({ id: 'each-rule', jsonPath: '$.lines', rules: [cel('rule', 'self.sku != 7')] }), line],
      [only(rule('unique', '$.ids')), [{ ids: [3, 3] }, { ids: [3, '3'] }]],
    ]) {
      const found = await codesOf(host, ruleSet);
      expect([ruleSet, [...new Set(found)]]).toEqual([ruleSet, ['changed-by-pipe']]);
      await host.admin('PUT', '', [Object.assign({ name: 'live' }, ruleSet)]);
      expect((await host.send('POST', '/orders', bodies[0])).status).toBe(403);
      expect(await host.send('POST', '/orders', bodies[1])).toMatchObject({
        status: 201,
        body: [bodies[0]],
      });
    }
  });

  it('is not given where the change gains a caller nothing', async () => {
    const host = await start(
      posting(Account),
      globally(transforming({ transformOptions: { enableImplicitConversion: true } })),
    );
    for (const ruleSet of [
      { rules: [rule('in', '$.role', { values: ['user', 'guest'] })] },
      { rules: [rule('range', '$.planId', { max: 5 })] },
      { rules: [rule('exists', '$.role'), rule('length', '$.email', { max: 50 })] },
      {
        rules: [
          rule('not-equals', '$.planId', { value: 2 }),
          rule('type', '$.planId', { type: 'integer' }),
        ],
      },
      { rules: [cel('rule', "body.visibility != 'public'")] },
      {
        matchers: [matcher('exists', '$.tier')],
        rules: [rule('in', '$.tier', { values: ['free'] })],
      },
      approving(matcher('range', '$.planId', { min: 2 })),
      approving(matcher('equals', '$.name', { value: 'admin' })),
      approving(matcher('equals', '$.email', { value: 'a@b.example', ignoreCase: true })),
      approving(matcher('equals', '$.visibility', { value: 'private' })),
      approving(matcher('equals', '$.tier', { value: 'gold' })),
      approving(cel('matcher', "body.role.trim().lowerAscii() == 'admin'")),
      approving(
        matcher('equals', '$context.request.method', { value: 'PUT' }),
        ...SLIPS[0][0].matchers,
      ),
      { ...SLIPS[0][0], ignoreWarnings: ['changed-by-pipe'] },
    ])
      expect([ruleSet, await codesOf(host, ruleSet)]).toEqual([ruleSet, []]);
  });

  it('follows `at`, @Body(member), the pipes of Nest and other Standard Schemas', async () => {
    const listed = await start(
      [Post(), [Body('account', transforming()), Account]],
      {},
      { options: { at: '$.account' } },
    );
    expect(await codesOf(listed, SLIPS[0][0])).toEqual(['changed-by-pipe']);
    const parts = await start([
      Post(),
      [Body('planId', ParseIntPipe)],
      [Body('visibility', new DefaultValuePipe('public'))],
      [Body('approvedBy')],
    ]);
    const schema = type({
      'planId?': 'string.numeric.parse',
      visibility: "string = 'public'",
      'approvedBy?': 'string',
    });
    const standard = await start([Post(), [Body(new SchemaPipe(schema))]]);
    for (const [ruleSet] of SLIPS.slice(1))
      expect(await codesOf(parts, ruleSet)).toEqual(['changed-by-pipe']);
    await expectSlip(standard, SLIPS[2]);
  });

  it('is given for the query', async () => {
    const host = await start(
      [Get(), [Query('plan', ParseIntPipe)]],
      {},
      { options: { bodyless: 'check' } },
    );
    const ruleSet = { rules: [rule('not-equals', '$context.request.query.plan', { value: '2' })] };
    expect(await warningsOf(host, ruleSet)).toMatchObject([
      { code: 'changed-by-pipe', message: expect.stringContaining('sends `"02"`') },
    ]);
  });

  it("says how a caller gets past, in the boot's log", async () => {
    const ruleSets = SLIPS.map(([ruleSet], index) => ({ name: `${index}`, ...ruleSet }));
    const { logs } = await start(posting(Account), globally(transforming()), {}, { ruleSets });
    await expect
      .poll(() => logs.filter((line) => line.includes('(changed-by-pipe)')))
      .toEqual([
        expect.stringContaining(
          '/matchers/0/jsonPath: rules see `$.role` before the pipes, and on `POST /orders`, `@Transform()` in Account transforms it. So a caller who sends `" ADMIN "` will have the rule set skipped, and the handler gets `"admin"`. To check what the handler gets, set `afterPipes: true`',
        ),
        expect.stringContaining(
          'a caller who sends `"2"` will have the rule set skipped, and the handler gets `2`',
        ),
        expect.stringContaining('Account gives it a default. So a caller who leaves it out will'),
      ]);
  });
});
