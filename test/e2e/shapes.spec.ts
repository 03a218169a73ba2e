import { Body, Controller, Post } from '@nestjs/common';
import { ApiProperty, ApiPropertyOptional, OmitType, PartialType } from '@nestjs/swagger';
import { Expose, Transform, Type } from 'class-transformer';
import {
  IsDate,
  IsEnum,
  IsIn,
  IsInt,
  IsOptional,
  IsPort,
  IsString,
  ValidateIf,
  ValidateNested,
} from 'class-validator';
import { RuleSetValidator, ValidateJsonContent } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { startHost } from '../support/host.js';
import { rule } from '../support/rules.js';

class Item {
  @IsString() sku: string;
}
class Approved {
  @IsOptional() @IsString() approvedBy?: string;
}
class Order extends Approved {
  @ValidateNested({ each: true }) @Type(() => Item) items: Item[];
  note: string;
}
class PartialOrder extends PartialType(Order) {}
class Documented {
  @ApiPropertyOptional() approvedBy?: string;
  @ApiProperty({ type: () => [Item] }) items: Item[];
  @ApiProperty() note: string;
}
class FromPlugin {
  static _OPENAPI_METADATA_FACTORY() {
    return { approvedBy: { type: () => String }, items: { type: () => [Item] }, note: {} };
  }
}
const zodOrder = (zod) =>
  zod.object({
    approvedBy: zod.string(),
    items: zod.array(zod.object({ sku: zod.string() })),
    note: zod.string(),
  });
/** As nestjs-zod's `createZodDto` makes it. */
class ZodOrder {
  static isZodDto = true;
  static schema = zodOrder(z);
}
class Batch {
  @ValidateNested({ each: true }) @Type(() => Order) orders: Order[];
  @ValidateNested() @Type(() => Order) first: Order;
}

function controllerFor(type, options = {}, body = Body()) {
  class Orders {
    create() {}
  }
  const descriptor = Object.getOwnPropertyDescriptor(Orders.prototype, 'create');
  Reflect.defineMetadata('design:paramtypes', [type], Orders.prototype, 'create');
  body(Orders.prototype, 'create', 0);
  for (const decorate of [Post(), ValidateJsonContent(options)])
    decorate(Orders.prototype, 'create', descriptor);
  Controller('orders')(Orders);
  return Orders;
}

async function schemaOf(...declaration) {
  const host = await startHost({}, { controllers: [controllerFor(...declaration)] });
  return (await host.admin('GET', '/handlers')).body[0].schema;
}

const MISSPELT = {
  name: 'orders',
  rules: ['$.approvedBy', '$.aprovedBy', '$.items[*].sku', '$.items[*].skew', '$.note'].map(
    (path) => rule('not-empty', path),
  ),
};
const FOUND = [
  { code: 'unknown-field', message: expect.stringContaining('approvedBy') },
  { code: 'unknown-field', pointer: expect.stringMatching(/^\/rules\/3/) },
];

describe('a misspelt field', () => {
  it.each([
    ['class-validator', Order],
    ['a mapped type', PartialOrder],
    ['@ApiProperty', Documented],
    ["Swagger's plugin", FromPlugin],
    ['nestjs-zod', ZodOrder],
    ["Nest 12's schema", Object, {}, Body({ schema: zodOrder(z) })],
    ['a class as `schema`', Object, { schema: Order }],
    ['zod 3 as `schema`', Object, { schema: zodOrder(z3) }],
    ['a JSON Schema', Object, { schema: z.toJSONSchema(zodOrder(z)) }],
    ['`schema` with `at`', Batch, { at: '$[*]', schema: Order }],
    ['a DTO with `at`', Batch, { at: '$.orders[*]' }],
    ['a list with `at`', Array, { at: '$[*]' }, Body({ schema: z.array(zodOrder(z)) })],
    ['a member with `at`', Order, { at: '$.input' }, Body('input')],
  ])('is found through %s', async (_, ...declaration) => {
    const host = await startHost({}, { controllers: [controllerFor(...declaration)] });
    const { body } = await host.admin('POST', '/lint', { ruleSets: [MISSPELT] });
    expect(body.warnings).toMatchObject(FOUND);
  });

  it('is told from the members of subtypes, of recursive classes and of open values', () => {
    class Card {
      @IsString() number: string;
    }
    class Wire {
      @IsString() iban: string;
    }
    const subTypes = [
      { name: 'card', value: Card },
      { name: 'wire', value: Wire },
    ];
    class Payment {
      @ValidateNested()
      @Type(() => Object, { discriminator: { property: 'kind', subTypes } })
      method: Card | Wire;
      @IsOptional() @ValidateNested() @Type(() => Payment) next?: Payment;
      @IsOptional() extras: Record<string, unknown>;
    }
    const paths = ['$.method.kind', '$.next.method.iban', '$.extras.a.b', '$.next.method.ibn'];
    const ruleSet = { name: 'a', rules: paths.map((path) => rule('exists', path)) };
    expect(new RuleSetValidator().lint([ruleSet], { schema: Payment })).toMatchObject([FOUND[1]]);
  });

  it('is found by the validator, given a class', () => {
    expect(new RuleSetValidator().lint([MISSPELT], { schema: Order })).toMatchObject(FOUND);
  });
});

describe("a handler's schema", () => {
  it('has the names and types that a client sends', async () => {
    enum Size {
      Small,
      Large,
    }
    class Money {
      digits = [];
    }
    class Sent {
      @IsEnum(Size) size: Size;
      @IsOptional() @IsIn(['a', 'b']) kind?: string;
      @IsInt({ each: true }) counts: number[];
      @IsString({ each: true }) tags: string | string[];
      @Type(() => Number) @IsIn([1, 2]) page: number;
      @Type(() => Date) @IsDate() due: Date;
      @Transform(({ value }) => value.split(',')) @IsString({ each: true }) ids: string[];
      @Expose({ name: 'first_name' }) @IsString() firstName: string;
      @ValidateIf(({ kind }) => kind === 'a') @IsIn(['x']) detail: string;
      @IsPort() port: number;
      @Type(() => Money) price: Money;
      @ApiProperty({ enum: ['p', 'q'], isArray: true }) flags: string[];
      @ValidateNested() @Type(() => Sent) parent: Sent;
    }
    expect((await schemaOf(Sent)).properties).toEqual({
      size: { type: 'number', enum: [0, 1] },
      kind: { type: ['string', 'null'], enum: ['a', 'b', null] },
      counts: { type: 'array', items: { type: 'integer' } },
      tags: { anyOf: [{ type: 'string' }, { type: 'array', items: { type: 'string' } }] },
      page: { type: ['number', 'string'] },
      due: { type: ['string', 'number'] },
      ids: {},
      first_name: { type: 'string' },
      detail: { type: ['string', 'null'] },
      port: {},
      price: {},
      flags: { type: 'array', items: { type: 'string', enum: ['p', 'q'] } },
      parent: { $ref: '#' },
    });
  });

  it('has undecorated fields, without making an instance', async () => {
    let made = 0;
    class Plain {
      static table = 'orders';
      id = ++made;
      pattern = /["{(]/;
      'x-y': string;
      last: string;
      set alias(_value) {}
      total() {
        const hidden = '}';
        return hidden;
      }
    }
    const names = Object.keys((await schemaOf(Plain)).properties);
    expect([names.sort(), made]).toEqual([['alias', 'id', 'last', 'pattern', 'x-y'], 0]);
  });

  it('lacks what a mapped type omits', async () => {
    const { properties } = await schemaOf(class extends OmitType(Order, ['items']) {});
    expect(Object.keys(properties).sort()).toEqual(['approvedBy', 'note']);
  });

  it('is open where a transform reads other members', async () => {
    class Renamed {
      @Transform(({ obj }) => obj.old_name) @IsString() name: string;
    }
    expect((await schemaOf(Renamed)).additionalProperties).toBe(true);
  });

  it.each([z, z3])('is open where zod converts (%#)', async (zod) => {
    const count = zod.number();
    const schema = zod.object({
      coerced: zod.coerce.number().describe('A count').optional(),
      prepared: zod.preprocess(Number, count),
      caught: count.catch(0),
      count,
      transformed: zod.string().transform(Number),
    });
    const { properties } = await schemaOf(Object, { schema });
    expect(Object.values(properties).map(({ type }) => type)).toEqual([
      undefined,
      undefined,
      undefined,
      'number',
      'string',
    ]);
  });

  it('is null where nothing is known', async () => {
    class Throwing {
      @Type(() => JSON.parse('{')) part: object;
    }
    for (const declaration of [
      [Object],
      [class Empty {}],
      [Throwing],
      [Batch, { at: '$.other' }],
      [Batch, { at: '$..first' }],
    ])
      expect(await schemaOf(...declaration)).toBeNull();
  });
});
