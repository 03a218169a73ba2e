import { expect, it } from 'vitest';
import { readShape } from './read-shape.js';
import { NOTHING } from './shape.js';

const text = { type: 'string' };
const only = (name, schema = text) => ({ type: 'object', properties: { [name]: schema } });
const declares = (schema, ...names) =>
  names.reduce((shape, name) => shape.member(name), readShape(schema)) !== NOTHING;

it.each([
  ['properties', only('a')],
  ['no additional properties', { ...only('a'), additionalProperties: false }],
  ['definitions', { $ref: '#/definitions/A', definitions: { A: only('a') } }],
  ['an escaped reference', { $ref: '#/$defs/x~1%20y', $defs: { 'x/ y': only('a') } }],
  [
    'components',
    {
      allOf: [{ $ref: '#/components/schemas/A' }],
      nullable: true,
      components: { schemas: { A: only('a') } },
    },
  ],
  ['anyOf', { anyOf: [only('b'), only('a'), { type: 'null' }] }],
  ['allOf', { allOf: [only('b'), only('a'), { type: 'object' }] }],
  ['oneOf beside properties', { ...only('b'), oneOf: [only('a'), { required: ['b'] }] }],
  ['required', { ...only('b'), required: ['a'] }],
  ['patterns', { ...only('b'), patternProperties: { '^a': text } }],
])('declares just its members, by %s', (_name, schema) => {
  expect([declares(schema, 'a'), declares(schema, 'z')]).toEqual([true, false]);
});

it.each([
  {},
  { type: 'object' },
  { type: 'object', properties: {} },
  { type: 'file' },
  { ...only('a'), additionalProperties: true },
  { ...only('a'), additionalProperties: {} },
  { ...only('a'), patternProperties: { '(?<=x)y': text } },
  { ...only('a'), dependentSchemas: { a: only('z') } },
  { ...only('a'), discriminator: { propertyName: 'a' } },
  { anyOf: [only('a'), true] },
  { anyOf: [only('a'), { $ref: '#' }] },
  { allOf: [only('a'), { $ref: 'other.json' }] },
  { allOf: [only('a'), { $ref: '#/missing' }] },
  { $ref: '#/%' },
])('%j is open', (schema) => {
  expect(declares(schema, 'z')).toBe(true);
});

it('follows recursion, by reference or by object', () => {
  const cyclic = only('next');
  cyclic.properties.next = cyclic;
  for (const schema of [only('next', { $ref: '#' }), cyclic]) {
    expect(declares(schema, 'next', 'next', 'next')).toBe(true);
    expect(declares(schema, 'next', 'next', 'z')).toBe(false);
    expect(readShape(schema)).toBe(readShape(schema));
  }
});

it.each([
  [{ type: 'integer' }, [1], [1.5, '1', null]],
  [{ type: ['string', 'null'] }, ['a', null], [1]],
  [{ enum: ['a', 1], nullable: true }, ['a', 1, null], ['b', 2]],
  [{ oneOf: [{ const: 'a' }, { const: null }] }, ['a', null], ['b']],
  [{ allOf: [{ enum: [1, 2] }, { enum: [2, 3] }] }, [2], [1, 3]],
])('%j allows %j and not %j', (schema, allowed, refused) => {
  expect([...allowed, ...refused].filter((value) => readShape(schema).allows(value))).toEqual(
    allowed,
  );
});

it.each([
  { type: 'array', items: [text], additionalItems: { type: 'number' } },
  { type: 'array', prefixItems: [text], items: { type: 'number' } },
])('reads the tuple %j', (schema) => {
  const types = [0, 1, undefined].map((index) => readShape(schema).element(index).types);
  expect(types).toEqual([['string'], ['number'], ['string', 'number']]);
});

it('gives up on unions that are too deep or too wide', () => {
  let deep = only('a');
  for (let i = 0; i < 20_000; i++) deep = { anyOf: [deep, { allOf: [deep, only('b')] }] };
  const wide = { anyOf: Array.from({ length: 20_000 }, (_, i) => only(`a${i}`)) };
  expect([declares(deep, 'z'), declares(wide, 'z')]).toEqual([true, true]);
});
