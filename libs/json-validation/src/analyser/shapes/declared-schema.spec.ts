import { expect, it } from 'vitest';
import { z } from 'zod';
import { declaresObject } from './declared-schema.js';

class WithUnrelatedSchema {
  static schema = { table: 'orders' };
  total = 0;
}

it.each([
  [{ type: 'object', anyOf: [{ required: ['a'] }, { required: ['b'] }] }, true],
  [{ allOf: [{ type: 'object' }, { required: ['a'] }] }, true],
  [{ $ref: '#/$defs/a', $defs: { a: { properties: {} } } }, true],
  [{ anyOf: [{ type: 'object' }, { type: 'array' }] }, false],
  [{ anyOf: [{ type: 'object' }, {}] }, false],
  [z.object({}).nullable(), true],
  [z.array(z.object({})), false],
  [WithUnrelatedSchema, true],
  [{ '~standard': {} }, undefined],
])('whether a declaration is of an object (%#)', (declared, expected) => {
  expect(declaresObject(declared)).toBe(expected);
});
