import { expect, it } from 'vitest';
import { z } from 'zod';
import { JsonWrapper } from './json-wrapper.js';

const json = new JsonWrapper(
  { a: null, items: [{ n: 1 }, {}, { n: 2.5 }], 'x/y': { z: 1 } },
  { id: 7 },
);

it('tells missing from null', () => {
  expect([json.read('$.a'), json.read('$.b'), json.has('$.a'), json.has('$.b')]).toEqual([
    null,
    undefined,
    true,
    false,
  ]);
  expect([
    json.at('/a').isMissing,
    json.at('/a/b').isMissing,
    json.at('/items/3').isMissing,
  ]).toEqual([false, true, true]);
});

it('gives a list for a many-valued path, and always from select', () => {
  expect([
    json.read('$.items[*].n'),
    json.read('$.b[*]'),
    json.select('$.a'),
    json.read('$context.id'),
  ]).toEqual([[1, 2.5], [], [null], 7]);
});

it('allows only the standard when strict', () => {
  expect(() => json.select('a', { strict: true })).toThrow(SyntaxError);
  expect(() => json.at('a')).toThrow('JSON Pointer');
});

it('reads through a schema', () => {
  expect(json.at('/x~1y').as(z.object({ z: z.number() }))).toEqual({ z: 1 });
  expect(() => json.at('/a').as(z.string())).toThrow('expected string');
});

it('compares by value', () => {
  const value = new JsonWrapper({ a: [0.1 + 0.2], b: 1n });
  expect(value.equals({ b: 1, a: [0.3] })).toBe(false);
  expect(value.equals(new JsonWrapper({ b: 1, a: [0.3] }), { tolerance: 1e-9 })).toBe(true);
  expect(new JsonWrapper(2n ** 53n + 1n).equals(2 ** 53)).toBe(false);
});

it('writes text, bigint included', () => {
  expect([new JsonWrapper({ n: 2n ** 64n }).text, json.at('/b').text]).toEqual([
    '{"n":18446744073709551616}',
    '',
  ]);
});

it('throws where a limit would hide values', () => {
  const deep = new JsonWrapper(JSON.parse(`${'['.repeat(600)}${']'.repeat(600)}`));
  expect(() => deep.select('$..a')).toThrow('limits.maxDepth');
  expect(deep.equals(deep.value)).toBeUndefined();
});
