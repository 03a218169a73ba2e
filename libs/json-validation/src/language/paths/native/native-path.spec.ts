import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  chainStep,
  payload,
  runs,
  searchStep,
} from '../../../../../../test/support/arbitraries.js';
import { faultsOf, rule, validatorOf } from '../../../../../../test/support/rules.js';
import { JsonWrapper } from '../../components/json-wrapper.js';

const select = (value, path) => new JsonWrapper(value).select(path);
const violations = (one, payload) => validatorOf({ rules: [one] }).checkSync(payload).violations;
/** The value of a path as a rule sees it, or why it cannot be read. */
const valueOf = (path, payload) => {
  const [{ message }] = violations(rule('equals', path, { value: 'never' }), payload);
  return /cannot be checked: (.*)/.exec(message)?.[1] ?? select(payload, path)[0];
};

it('a neutral Jayway clause or name never changes what a standard path selects', () => {
  const steps = fc.array(
    fc.oneof(chainStep, searchStep, fc.constantFrom("['a','b']", '[?@.a == @.b]', '[?@.a <= @.c]')),
    { maxLength: 2 },
  );
  const filter = fc.oneof(
    searchStep.filter((step) => step.startsWith('[?')),
    fc.constantFrom('[?@.a == @.b]', '[?@.b <= @.c]', '[?@.*]'),
  );
  const neutral = fc.constantFrom(
    '&& 1 in [1]',
    '|| 1 nin [1]',
    "&& 'a' =~ /a/",
    "|| [] anyof ['a']",
    '&& !@.2fa',
    "&& 'ab' size 2",
  );
  let found = 0;
  fc.assert(
    fc.property(steps, filter, steps, neutral, payload, (before, step, after, clause, value) => {
      const path = (root, middle) => `${root}${before.join('')}${middle}${after.join('')}`;
      const expected = new JsonWrapper(value).select(path('$', step), { strict: true });
      found += Math.sign(expected.length);
      expect(select(value, path('$', `[?((${step.slice(2, -1)}) ${clause})]`))).toEqual(expected);
      // Moving the payload would change what `$` means inside a filter.
      if (path('', step).includes('$')) return;
      expect(select({ '2fa': value }, path('$.2fa', step))).toEqual(expected);
    }),
    runs(3000),
  );
  expect(found).toBeGreaterThan(300);
});

describe('a filter', () => {
  const items = [{ n: 0, tags: ['a', 'b'], max: [1, 9] }, { n: 1, tags: ['a'], max: [] }, { n: 2 }];
  it.each([
    ["@.tags[*] == 'b'", [0]],
    ["@.tags[*] != 'a'", [0]],
    ["!(@.tags[*] == 'b')", [1, 2]],
    ["@.tags[*] in ['b', 'c']", [0]],
    ['@.tags[*] =~ /b/', [0]],
    ["match(@.tags[*], 'b')", [0]],
    ['@.max[*] > $[*].n', [0]],
    ['@.n in $[*].max[*]', [1]],
    ["@.tags[*] subsetof ['a']", [1]],
    ['@.tags[*] size 2', [0]],
    ['@.max.max() == @.none', [1, 2]],
    ['@.max.sum() == 0', [1, 2]],
    ['sum(@.max[*], @.n) > 1', [0, 2]],
    ['@.max.sum(@.n) == 1', [1]],
    ['count(@.max[?@ in [9]]) == 1', [0]],
    ['(@.n) == (1)', [1]],
  ])('%s selects %j', (filter, expected) => {
    expect(select(items, `$[?${filter}].n`)).toEqual(expected);
  });

  it.each([
    ['@.a.sum() > 1000', [1, '5000']],
    ['@.a.sum() > 1000', 5000],
    ['@.a.length() > 3', 'long text'],
    ['!@.a.first()', {}],
    ['@.a[*].max() > 1', [['2']]],
  ])('%s is undecidable on %j', (filter, a) => {
    expect(violations(rule('absent', `$[?(${filter})]`), [{ a }])).toMatchObject([
      { path: '$[0]', message: expect.stringMatching(/cannot be checked: `\w+` met an? \w+/) },
    ]);
    expect(violations(rule('absent', `$[?(${filter} && @.b)]`), [{ a }])).toEqual([]);
  });
});

describe('a function', () => {
  it.each([
    ['sum($.a[*].n)', { a: [{ n: 1.1 }, { n: 2.2 }, { n: null }, {}] }, 3.3],
    ['avg($.a[*])', { a: [0.1, 0.2] }, 0.15],
    ['sum($.a[*].n)', { a: [] }, 0],
    ['sum($.a[*].n)', { a: null }, 0],
    ['sum($.a[*].n)', {}, 0],
    ['$.a.sum()', {}, 0],
    ['$..n.sum()', {}, 0],
    ['sum($.a[?@.n > 5].n)', { a: [{ n: 1 }] }, 0],
    ['avg($.a[*])', { a: [] }, 'it holds no numbers'],
    ['sum($.a[*].n)', { a: 'none' }, '`sum` met a string'],
    ['sum($.a[*].n)', { a: { n: 5000 } }, '`sum` met a number'],
    ['sum($.a[?@.n > 5].n)', { a: 7 }, '`sum` met a number'],
    ['$.a.sum()', { a: 5000 }, '`sum` met a number'],
    ['$.a.sum()', { a: { n: 1 } }, '`sum` met an object'],
    ['count($.a[?@.gift])', { a: [{ gift: 1 }, {}, { gift: null }] }, 2],
    ['count($.a[*].n)', { a: [{ n: [1, 2] }, {}] }, 1],
    ['count($.a)', {}, 0],
    ['count($.a[*])', { a: 'text' }, 'it is a string, not an array or object'],
  ])('%s of %j is %j', (path, payload, expected) => {
    expect(valueOf(path, payload)).toBe(expected);
  });

  it.each([
    'sum(@.lines[*].n)',
    '$.sum(@.lines[*].n)',
    '@.none.sum(@.lines[*].n)',
    'sum(max(@.lines[*].n), min(@.lines[*].n))',
  ])('%s reads the element, and not the body', (valuePath) => {
    const each = {
      id: 'each-rule',
      jsonPath: '$.orders',
      rules: [rule('equals', '@.total', { valuePath })],
    };
    const lines = [{ n: 1 }, { n: 2 }];
    const payload = {
      lines: [{ n: 9 }],
      orders: [
        { total: 3, lines },
        { total: 9, lines },
      ],
    };
    expect(violations(each, payload)).toMatchObject([{ path: '$.orders[1].total' }]);
  });

  it('after a many-valued step takes each match for the element', () => {
    expect(select({ a: [{ n: [1, 2] }, { n: [4] }] }, '$.a[*].sum(@.n[*])')).toEqual([3, 4]);
  });
});

it('an operand that ends in several names after a Jayway name is still one object', () => {
  const one = rule('equals', '$.pair', { valuePath: "$.2fa['a','b']" });
  expect(violations(one, { pair: { a: 1 }, '2fa': { a: 1, c: 2 } })).toEqual([]);
  expect(faultsOf(() => violations({ ...one, valuePath: "$.x['a','b']" }, {}))).toHaveLength(1);
});

it('a no-break space is part of a name, or else a blank', () => {
  expect(select({ 'a\u00a0': 1 }, '$.a\u00a0')).toEqual([1]);
  expect(select([{ a: 'xy' }], '$[?(@.a\u00a0size 2)].a')).toEqual(['xy']);
});

it('calls that are nested deeply take no more than their length to load', () => {
  expect(select({ a: 1 }, `${'$.sum('.repeat(60)}$.a${')'.repeat(60)}`)).toEqual([1]);
});

it.each([
  ['sum($.lines[*].amount)', { lines: [[{ amount: 5000 }]] }, false],
  ['sum($.order.lines[*].amount)', { order: [{ lines: [{ amount: 5000 }] }] }, false],
  ['sum($.lines[0].fees[*])', { lines: { 0: { fees: [5000] } } }, false],
  ['$.fees.sum()', [{ fees: [5000] }], false],
  ['$.order.fees.sum()', { order: 'x' }, false],
  ['sum($.orders[*].fees[*])', { orders: [{ fees: [1] }, { fees: 5000 }] }, false],
  ['sum($.orders[*].fees[*])', { orders: [{ fees: [1] }, 5000] }, false],
  ['sum($.orders[*].fees[*])', { orders: [{ fees: [1] }, {}, null, { fees: null }] }, true],
  ['avg($.lines[*].amount)', { lines: [{ amount: 0 }, [{ amount: 5000 }]] }, false],
  ['max($.lines[*].amount)', { lines: [{ amount: 0 }, [{ amount: 5000 }]] }, false],
  ['sum($.orders[*].lines[?@.n > 0].n)', { orders: [{ lines: [{ n: 1 }] }, { lines: 7 }] }, false],
  ['sum($.fees[*], $.tip)', { fees: 5000, tip: 0 }, false],
  ['min($.order.total, 1)', { order: [{ total: 5000 }] }, false],
  ['$.fees.sum($.tip)', { fees: 5000, tip: 0 }, false],
  ['$..fees[*].sum()', { a: { fees: [1] }, b: { fees: 5000 } }, false],
  ['$..*.fee.sum()', { a: { fee: 1, name: 'x' } }, true],
  ['$..[*].fee.sum()', { a: [{ fee: 1 }, { fee: '5000' }] }, false],
  ['$.fees[*].max(@, 2)', { fees: [1] }, true],
  ['$.order.fees.sum()', { order: null }, true],
  ['$.order.fees.sum()', {}, true],
  ['sum($.lines[*].amount)', { lines: [{}] }, true],
])('%s on %j is 0 only if the values are absent, not misplaced', (path, body, isZero) => {
  const validator = validatorOf({ rules: [rule('range', path, { max: 1000 })] });
  expect(validator.checkSync(body).valid).toBe(isZero);
});
