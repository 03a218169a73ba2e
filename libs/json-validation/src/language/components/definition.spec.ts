import { Type } from 'class-transformer';
import {
  IsString,
  Validate,
  ValidateBy,
  ValidateNested,
  ValidatorConstraint,
} from 'class-validator';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { faultsOf } from '../../../../../test/support/rules.js';
import { JsonRule, RuleSetValidator } from '../../core.js';

function using(definition) {
  @JsonRule({ id: 'x-rule', definition })
  class Custom {
    apply() {}
  }
  const validator = new RuleSetValidator({ components: [new Custom()] });
  let count = 0;
  const faults = (fields) =>
    faultsOf(() =>
      validator.addRuleSet({ name: `${count++}`, rules: [{ id: 'x-rule', ...fields }] }),
    ).map(({ pointer }) => pointer.replace('/rules/0', ''));
  return { registry: validator.engine.registry, faults };
}

describe('an asynchronous constraint that is not flagged as such', () => {
  const notice = (property) =>
    expect.stringContaining(`Component Custom: ${property} has an asynchronous constraint`);

  it('is noticed at once if it is an async method, and its rule sets still load', () => {
    @ValidatorConstraint()
    class Never {
      async validate() {
        return false;
      }
    }
    class Inner {
      @Validate(Never) sku;
    }
    class Outer {
      @ValidateNested() @Type(() => Inner) inner;
    }
    const { registry, faults } = using(Outer);
    expect(registry.notices).toEqual([notice('Inner.sku')]);
    expect(faults({ inner: { sku: 1 } })).toEqual([]);
    expect(registry.notices).toHaveLength(1);
  });

  it.each([
    ['refuses', async () => false],
    ['rejects', () => Promise.reject(new Error('down'))],
  ])('is noticed on first use if it is inline and %s', (_, validate) => {
    class Fields {
      @ValidateBy({ name: 'known', validator: { validate } }) sku;
      @IsString() note;
    }
    const { registry, faults } = using(Fields);
    const heard = [];
    registry.onNotice = (text) => heard.push(text);
    expect([faults({ sku: 1, note: '' }), faults({ sku: 1, note: 2 })]).toEqual([[], ['/note']]);
    expect([registry.notices, heard]).toEqual([[notice('Fields.sku')], [notice('Fields.sku')]]);
  });

  it('is told apart from a synchronous one, which is left as it was', () => {
    @ValidatorConstraint()
    class Positive {
      validate(value) {
        return value > 0;
      }
    }
    class Fields {
      @Validate(Positive) count;
    }
    const before = Object.getOwnPropertyDescriptors(Positive.prototype);
    const { registry, faults } = using(Fields);
    expect([faults({ count: 1 }), faults({ count: 0 })]).toEqual([[], ['/count']]);
    expect(registry.notices).toEqual([]);
    expect(Object.getOwnPropertyDescriptors(Positive.prototype)).toEqual(before);
  });
});

// docs/components.md lists these. Rule sets that load must go on loading, so the gaps stay.
describe.each([
  ['zod 4', z],
  ['zod 3', z3],
])('an unknown field, with %s,', (_, z) => {
  const faultsIn = (schema, value) => using(z.object({ v: schema })).faults({ v: value });
  const union = (object) =>
    z.discriminatedUnion('kind', [
      object({ kind: z.literal('a'), a: z.number().optional() }),
      object({ kind: z.literal('b'), b: z.number().optional() }),
    ]);
  const item = (object) => object({ a: z.number() });
  const extra = { a: 1, typo: 1 };

  it('is refused in lists, lists of lists, tuples and unions', () => {
    expect(faultsIn(z.array(item(z.object)), [extra])).toEqual(['/v/0/typo']);
    expect(faultsIn(z.array(z.array(item(z.object))), [[extra]])).toEqual(['/v/0/0/typo']);
    expect(faultsIn(z.tuple([item(z.object)]), [extra])).toEqual(['/v/0/typo']);
    expect(faultsIn(union(z.object), { kind: 'a', typo: 1 })).toEqual(['/v/typo']);
  });

  it('passes if another branch of a union has it, unless the branches are strict', () => {
    expect(faultsIn(union(z.object), { kind: 'a', b: 1 })).toEqual([]);
    expect(faultsIn(union(z.strictObject), { kind: 'a', b: 1 })).toEqual(['/v/b']);
  });

  it("passes in a tuple's rest, unless that is strict", () => {
    const tuple = (object) => z.tuple([z.string()]).rest(item(object));
    expect(faultsIn(tuple(z.object), ['', extra])).toEqual([]);
    expect(faultsIn(tuple(z.strictObject), ['', extra])).toEqual(['/v/1/typo']);
  });
});

it('an unknown field, with a class, is refused in a list but passes in a list of lists', () => {
  class Item {
    @IsString() sku;
  }
  class Fields {
    @ValidateNested({ each: true }) @Type(() => Item) items;
  }
  const { faults } = using(Fields);
  expect(faults({ items: [{ sku: '', typo: 1 }] })).toEqual(['/items/0/typo']);
  expect(faults({ items: [[{ sku: '', typo: 1 }]] })).toEqual([]);
});
