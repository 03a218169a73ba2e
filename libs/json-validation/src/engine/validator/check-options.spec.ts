import { expect, it } from 'vitest';
import { checkOptions } from './check-options.js';

it.each([
  [{ scope: ['a'] }, /unknown option `scope`/],
  [Object.create({ scope: ['a'] }), /unknown option `scope`/],
  [{ scopes: 'a' }, /option `scopes` must be a list of names/],
  [{ scopes: null }, /option `scopes` must be a list of names/],
  [{ scopes: ['a', 1] }, /option `scopes` must be a list of names/],
  [{ scopes: Object.assign([], { 1: 'a' }) }, /option `scopes` must be a list of names/],
  [{ scopes: [''] }, /option `scopes`/],
  [['a'], /the options must be an object/],
  ['a', /the options must be an object/],
])('refuses the options %j', (options, message) => {
  expect(() => checkOptions(options)).toThrow(message);
});

it('takes sound options, and null for none', () => {
  const options = { scopes: ['a'], context: 1, now: 2 };
  expect([checkOptions(options), checkOptions(null)]).toEqual([options, {}]);
});
