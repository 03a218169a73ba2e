import {
  Body,
  createParamDecorator,
  Delete,
  Get,
  Param,
  Patch,
  Post,
  Req,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { ApiExtraModels, ApiProperty, getSchemaPath } from '@nestjs/swagger';
import { type } from 'arktype';
import { Expose, Transform, Type } from 'class-transformer';
import { IsDate, IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { codesOf, controllerWith, posting, warningsOf } from '../support/controllers.js';
import { startHost } from '../support/host.js';
import { rule } from '../support/rules.js';

class Order {
  @IsString() approvedBy: string;
  @IsOptional() @ValidateNested() @Type(() => Order) parent?: Order;
}
/** As Nest's manual has it. */
class ZodValidationPipe {
  constructor(private readonly schema) {}
  transform(value) {
    return this.schema.parse(value);
  }
}
const CurrentUser = createParamDecorator((_, context) => context.switchToHttp().getRequest().user);
const RawPayload = createParamDecorator((_, context) => context.switchToHttp().getRequest().body);

const hostWith = (handlers, more = {}, options = {}) =>
  startHost(options, { controllers: [controllerWith(handlers, more)] });
const schemaOf = async (host) => (await host.admin('GET', '/handlers')).body[0].schema;

/** The paths that get `unknown-field`. */
async function unknownOf(host, paths) {
  const warnings = await warningsOf(host, { rules: paths.map((path) => rule('exists', path)) });
  return warnings
    .filter(({ code }) => code !== 'other-handler')
    .map(({ code, pointer }) => (code === 'unknown-field' ? paths[pointer.split('/')[2]] : code));
}

describe('with the decorator on a class', () => {
  const PATHS = ['$.approvedBy', '$.aprovedBy', '$.approvedAt', '$.colour'];

  it.each([
    ['a GET', [Get(), [Req()]]],
    ['a DELETE', [Delete(':id'), [Param('id')]]],
    ['a POST without a body', [Post(':id/cancel'), [Param('id')], [CurrentUser()]]],
  ])('%s has no say in the shape', async (_, other) => {
    expect(await unknownOf(await hostWith({ create: posting(Order), other }), PATHS)).toEqual(
      PATHS.slice(1),
    );
  });

  it.each([
    ['a body without a type', [Patch(), [Body()]]],
    ['the request', [Patch(), [Req()]]],
    ['a custom decorator for the body', [Patch(), [RawPayload()]]],
  ])('beside %s, only a slip is reported', async (_, other) => {
    const host = await hostWith({ create: posting(Order), other });
    expect(
      await unknownOf(host, [...PATHS, '$.parent.approvdeBy', '$.parent.approved_by']),
    ).toEqual(['$.aprovedBy', '$.parent.approvdeBy', '$.parent.approved_by']);
    expect(
      await warningsOf(host, { rules: [{ id: 'cel-rule', cel: 'has(body.aprovedBy)' }] }),
    ).toMatchObject([
      { pointer: '/rules/0/cel', message: expect.stringContaining('did you mean `approvedBy`?') },
    ]);
  });
});

describe('a shape', () => {
  const fields = (zod) => zod.object({ approvedBy: zod.string() });

  it.each([
    ['zod 4', [Post(), [Body(new ZodValidationPipe(fields(z)))]]],
    ['zod 3', [Post(), [Body(new ZodValidationPipe(fields(z3)))]]],
    ['a Standard Schema', [Post(), [Body(new ZodValidationPipe(type({ approvedBy: 'string' })))]]],
    [
      "nestjs-zod's class",
      [Post(), [Body(new ZodValidationPipe(Object.assign(class {}, { schema: fields(z) })))]],
    ],
    ['zod, on the method', [Post(), UsePipes(new ZodValidationPipe(fields(z))), [Body()]]],
    ['an expected type', [Post(), [Body(new ValidationPipe({ expectedType: Order }))]]],
  ])('comes from a pipe that holds %s', async (_, create) => {
    expect(await unknownOf(await hostWith({ create }), ['$.approvedBy', '$.colour'])).toEqual([
      '$.colour',
    ]);
  });

  it('is made of several @Body(member)', async () => {
    const host = await hostWith({
      create: [Post(), [Body('order'), Order], [Body('count'), Number], [Body('extra')]],
    });
    const wrong = ['$.cont', '$.approvedBy', '$.order.parent.parent.count'];
    expect(
      await unknownOf(host, [
        '$.count',
        '$.extra.any',
        '$.order.parent.parent.approvedBy',
        ...wrong,
      ]),
    ).toEqual(wrong);
    expect(await codesOf(host, { rules: [rule('equals', '$.count', { value: '2' })] })).toEqual([
      'type-mismatch',
    ]);
  });

  it('joins @Body(member) with the whole body', async () => {
    const paths = ['$.token', '$.parent.parent.approvedBy', '$.tokn', '$.colour'];
    const beside = (whole) =>
      hostWith({ create: [Post(), [Body('token'), String], [Body(), whole]] });
    expect(await unknownOf(await beside(Order), paths)).toEqual(['$.tokn', '$.colour']);
    expect(await unknownOf(await beside(Object), paths)).toEqual(['$.tokn']);
  });

  it('keeps its members beside a transform that reads the whole object', async () => {
    class User {
      @Transform(({ obj }) => obj.userName ?? obj.user_name ?? obj['user-name']) userName: string;
      @IsString() email: string;
    }
    const paths = ['$.user_name', "$['user-name']", '$.email', '$.other', '$.emial'];
    expect(await unknownOf(await hostWith({ create: posting(User) }), paths)).toEqual(['$.emial']);
  });

  it('keeps every branch of a union', async () => {
    class Card {
      @ApiProperty() number: string;
    }
    class Wire {
      @ApiProperty() iban: string;
    }
    const oneOf = [Card, Wire].map((one) => ({ $ref: getSchemaPath(one) }));
    @ApiExtraModels(Card, Wire)
    class Payment {
      @ApiProperty({ type: [Card, Wire] }) one: Card | Wire;
      @ApiProperty({ type: [Card, Wire] }) list: (Card | Wire)[];
      @ApiProperty({ type: () => [Card, Wire] }) lazyOne: Card | Wire;
      @ApiProperty({ type: () => [Card, Wire] }) lazyList: (Card | Wire)[];
      @ApiProperty({ oneOf }) named: Card | Wire;
      @ApiProperty({ type: 'array', items: { oneOf } }) namedList: (Card | Wire)[];
      @ApiProperty({ type: [String, Number] }) id: string | number;
    }
    const host = await hostWith({ create: posting(Payment) });
    for (const member of ['one', 'list[*]', 'lazyOne', 'lazyList[*]', 'named', 'namedList[*]']) {
      const paths = ['number', 'iban', 'numbr'].map((name) => `$.${member}.${name}`);
      expect(await unknownOf(host, paths)).toEqual([paths[2]]);
    }
    expect(await unknownOf(host, ['$.lazyOne.colour', '$.named.ibna'])).toHaveLength(2);
    expect(await codesOf(host, { rules: [rule('range', '$.id', { max: 5 })] })).toEqual([]);
  });
});

describe('with afterPipes, the shape', () => {
  class Booking {
    @Type(() => Number) @IsInt() seats: number;
    @Type(() => Date) @IsDate() from: Date;
    @Transform(({ value }) => value.split(',')) @IsString({ each: true }) tags: string[];
    @Expose({ name: 'first_name' }) @IsString() firstName: string;
  }
  const through = (pipe, declared) => ({ create: [Post(), [Body(pipe), declared]] });

  it.each([
    [{ afterPipes: true }, {}],
    [{}, { afterPipes: true }],
  ])('is that of the piped values (%j, %j)', async (module, options) => {
    const host = await hostWith(
      through(new ValidationPipe({ transform: true }), Booking),
      { options },
      module,
    );
    expect((await schemaOf(host)).properties).toEqual({
      seats: { type: 'integer' },
      from: { type: 'string' },
      tags: { type: 'array', items: { type: 'string' } },
      firstName: { type: 'string' },
    });
    expect(await unknownOf(host, ['$.firstName', '$.first_name'])).toEqual(['$.first_name']);
    await host.admin('POST', '', {
      name: 'seen',
      rules: [
        rule('exists', '$.firstName'),
        rule('type', '$.seats', { type: 'integer' }),
        rule('type', '$.from', { type: 'string' }),
        rule('type', '$.tags', { type: 'array' }),
      ],
    });
    expect(
      (await host.send('POST', '/orders', { seats: '2', from: 0, tags: 'a,b', first_name: 'A' }))
        .status,
    ).toBe(201);
  });

  it.each([
    ['changes nothing', {}, ['$.firstName']],
    ['gives a plain copy', { whitelist: true }, []],
  ])('keeps the names that are sent where the pipe %s', async (_, options, unknown) => {
    const host = await hostWith(
      through(new ValidationPipe(options), Booking),
      {},
      { afterPipes: true },
    );
    expect(await unknownOf(host, ['$.firstName', '$.first_name'])).toEqual(unknown);
  });

  it.each([z, z3])("is zod's output (%#)", async (zod) => {
    const schema = zod.object({
      seats: zod.coerce.number(),
      from: zod.coerce.date(),
      size: zod.string().transform(Number),
      tags: zod.set(zod.string()),
    });
    const host = await hostWith(
      through(new ZodValidationPipe(schema), Object),
      {},
      { afterPipes: true },
    );
    expect(Object.values((await schemaOf(host)).properties).map((one) => one.type)).toEqual([
      'number',
      'string',
      undefined,
      'array',
    ]);
  });
});
