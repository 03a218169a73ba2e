import { describe, expect, it } from 'vitest';
import { matcher, rule, validatorOf } from '../../../../../../test/support/rules.js';

const NEVER = { id: 'any-of-rule', rules: [] };
const U = 'undecidable';

/** The three-valued result, as the compiled code and as the interpreter see it. */
async function truthOf(name, fields, payload, path = '$.x') {
  const isTrue = validatorOf({ rules: [rule(name, path, fields)] }).checkSync(payload).valid;
  const asMatcher = validatorOf({ matchers: [matcher(name, path, fields)], rules: [NEVER] });
  const compiled = isTrue || (asMatcher.checkSync(payload).valid ? false : U);
  expect((await asMatcher.explain(payload)).ruleSets[0].matchers[0].result).toBe(compiled);
  return compiled;
}

describe.each([
  ['equals', { value: 2 }, [2, 2n], [undefined, null, '2', [2]], []],
  ['equals', { value: null }, [null], [undefined, 0], []],
  [
    'equals',
    { value: { a: ['Σ', 1] }, ignoreCase: true, tolerance: 0.1 },
    [{ a: ['ς', 1.05] }],
    [{ A: ['Σ', 1] }, { a: ['Σ', 1.2] }],
    [],
  ],
  ['equals', { value: 100, tolerance: 0.01 }, [100.01, 99.99], [100.0101], []],
  ['equals', { valuePath: '$.missing' }, [], [undefined, null], []],
  ['not-equals', { value: 'a' }, [undefined, null, 'A', ['a']], ['a'], []],
  ['not-empty', {}, [0, false, ' ', [null], { a: null }], [undefined, null, '', [], {}], []],
  ['exists', {}, [null, ''], [undefined], []],
  ['absent', {}, [undefined], [null], []],
  ['type', { type: ['integer', 'null'] }, [1, 1n, null], [undefined, 1.5, '1'], []],
  ['type', { type: 'object' }, [{}], [[], null], []],
  ['in', { values: ['a', 'b'] }, ['b'], [undefined, null, ['a']], []],
  ['in', { values: [1, null, { a: 1 }] }, [1n, null, { a: 1 }], [undefined, '1', { a: 2 }], []],
  ['in', { valuesPath: '$.list' }, [1, [2]], [undefined, 2], []],
  ['in', { valuesPath: '$.five' }, [], [undefined], [5]],
  ['not-in', { values: [1] }, [undefined, null, '1'], [1], []],
  ['not-in', { valuesPath: '$.missing' }, [undefined], [], [1]],
  [
    'compare',
    { operator: '>', valuePath: '$.five' },
    [6, 6n],
    [undefined, null, 5],
    ['6', true, [6], NaN],
  ],
  ['compare', { operator: '<=', value: 'b' }, ['b', 'B'], ['c'], [1]],
  [
    'compare',
    { operator: '>', value: '2026-03-01', as: 'date' },
    ['2026-03-01T00:00:00.000001Z', '2026-02-28T23:30:00-01:00'],
    ['2026-03-01', '2026-03-01T05:00:00+05:30'],
    ['2026-04-31', '2026-04-01T10:00:00', 2e12],
  ],
  ['range', { min: 1, max: 2 }, [1, 2, 2n], [undefined, null, 0.9, Infinity], ['1', [1], NaN]],
  [
    'length',
    { min: 2, max: 2 },
    ['😀😀', [1, 2], { a: 1, b: 2 }],
    [undefined, null, '😀', 'abc', []],
    [12, true],
  ],
  [
    'matches',
    { pattern: 'b.$', ignoreCase: true },
    ['aBc'],
    [undefined, null, 'abc\n'],
    [['bc'], 1],
  ],
  ['format', { format: 'email' }, ['a@example.com'], [null, 'a@', '\ud800@example.com'], [1]],
  ['format', { format: 'url' }, ['https://example.com/a'], ['example.com'], []],
  ['format', { format: 'uuid' }, ['0b7e6f0e-5d3a-4c2b-9a1f-3e8d7c6b5a49'], ['0b7e'], []],
  ['format', { format: 'ip' }, ['192.0.2.1', '::1'], ['192.0.2.256'], []],
  [
    'format',
    { format: 'date' },
    ['2024-02-29', '0001-01-01'],
    ['2026-02-29', '2026-00-10', '2026-01-00', '2026-1-1', '2026-01-01\n'],
    [],
  ],
  [
    'format',
    { format: 'date-time' },
    ['2026-01-01T10:00:00.5+01:00', '2017-01-01T00:59:60+01:00'],
    ['2026-03-04T10:15:60Z', '2026-02-30T10:00:00Z', '2026-01-01T24:00:00Z', '2026-01-01'],
    [],
  ],
  ['format', { format: 'iban' }, ['DE89370400440532013000'], ['DE89370400440532013001'], []],
  ['format', { format: 'country' }, ['DE'], ['XX', 'DEU'], []],
  ['format', { format: 'currency' }, ['EUR'], ['EURO'], []],
  ['contains', { value: 'b' }, ['abc', ['b']], [undefined, null, ['abc']], [1, { b: 1 }]],
  ['contains', { value: 1 }, [[1]], [['1']], ['1']],
  [
    'unique',
    {},
    [[], [1, '1', [1], null], [['a,b'], ['a', 'b']]],
    [
      undefined,
      null,
      [1, 1n],
      [0, -0],
      [
        { a: 1, b: 2 },
        { b: 2, a: 1 },
      ],
    ],
    ['aa', {}],
  ],
])('field-%s %j', (name, fields, trues, falses, undecidables) => {
  it('has the results of its row', async () => {
    for (const [expected, values] of [
      [true, trues],
      [false, falses],
      [U, undecidables],
    ]) {
      for (const x of values)
        expect([x, await truthOf(name, fields, { x, five: 5, list: [1, [2]] })]).toEqual([
          x,
          expected,
        ]);
    }
  });
});

describe('violations', () => {
  const violationsOf = (rules, payload, options?) =>
    validatorOf({ rules }).checkSync(payload, options).violations;
  const paths = (rules, payload) => violationsOf(rules, payload).map(({ path }) => path);

  it('report the item that lacks a sku, with its pointer', () => {
    expect(
      violationsOf([rule('not-empty', "$['a/b'][*].sku")], { 'a/b': [{ sku: 'x' }, {}] }),
    ).toEqual([
      {
        ruleSet: 'test',
        rule: 'field-not-empty-rule',
        path: "$['a/b'][1].sku",
        pointer: '/a~1b/1/sku',
        message: "Field must not be empty: $['a/b'][1].sku",
      },
    ]);
  });

  it('have paths that read back, whatever the key', () => {
    for (const key of ["it's", 'a"b', 'back\\slash', '\n', '1a', '']) {
      const [path] = paths([rule('absent', '$.*')], { [key]: 1 });
      expect(paths([rule('absent', path)], { [key]: 1 })).toEqual([path]);
    }
  });

  it('come in the order of the rules, although rules on one list share a loop', () => {
    const rules = [rule('exists', '$.l[*].a'), rule('exists', '$.b'), rule('exists', '$.l[*].c')];
    expect(paths(rules, { l: [{}, {}] })).toEqual([
      '$.l[0].a',
      '$.l[1].a',
      '$.b',
      '$.l[0].c',
      '$.l[1].c',
    ]);
  });

  it('are found among more rules than there are bits to mark them', () => {
    const rules = Array.from({ length: 70 }, (_, i) => rule('absent', `$.k${i}`));
    expect(paths(rules, { k0: 1, k31: 1, k69: 1 })).toEqual(['$.k0', '$.k31', '$.k69']);
  });

  it('are one for failed alternatives, at the list or the element', () => {
    const either = { id: 'any-of-rule', rules: [rule('exists', '@.a'), rule('exists', '@.b')] };
    expect(
      violationsOf([{ id: 'each-rule', jsonPath: '$.l', rules: [either] }], { l: [{ a: 1 }, {}] }),
    ).toMatchObject([
      {
        path: '$.l[1]',
        rule: 'any-of-rule',
        message: expect.stringContaining('Field must exist: $.l[1].b'),
      },
    ]);
    expect(paths([{ id: 'some-rule', jsonPath: '$.l', rules: [either] }], { l: [{}, {}] })).toEqual(
      ['$.l'],
    );
  });

  it('take the message and code of their rule, or of a group around it', () => {
    const rules = [
      {
        id: 'all-of-rule',
        code: 'outer',
        message: '{path} is {value}',
        rules: [rule('absent', '$.a'), rule('absent', '$.b', { code: 'own', message: 'no' })],
      },
    ];
    expect(violationsOf(rules, { a: '{path}$&', b: 1 })).toMatchObject([
      { message: '$.a is {path}$&', code: 'outer' },
      { message: 'no', code: 'own' },
    ]);
  });

  it('say when only the type differs', () => {
    expect(violationsOf([rule('equals', '$.a', { value: 2 })], { a: '2' })[0].message).toBe(
      'Value of $.a must be `2`, but is `2` (a string)',
    );
  });

  it('never show the context or a list of refused values', () => {
    const rules = [
      rule('equals', '$.a', { valuePath: '$context.s' }),
      rule('in', '$.a', { valuesPath: '$context.l' }),
      rule('compare', '$.a', { operator: '>', valuePath: '$context.s' }),
      rule('not-in', '$.a', { values: ['a', 'SECRET'] }),
      rule('not-equals', '$context.s', { value: 'SECRET' }),
      rule('not-in', '$context.s', { values: ['SECRET'] }),
      rule('range', '$context.s', { min: 1 }),
      rule('absent', '$context.s', { message: '{value}' }),
      { id: 'some-rule', jsonPath: '$context.l', rules: [rule('equals', '@', { value: 1 })] },
    ];
    const violations = violationsOf(
      rules,
      { a: 'a' },
      { context: { s: 'SECRET', l: ['SECRET'] } },
    ).filter(({ rule: id }) => id !== 'field-compare-rule');
    expect(violations).toHaveLength(8);
    expect(
      JSON.stringify(
        violationsOf(rules, { a: 'A' }, { context: { s: 'SECRET', l: ['SECRET'] } }).concat(
          violations,
        ),
      ),
    ).not.toContain('SECRET');
  });
});

describe('many-valued paths', () => {
  it('need every value in a rule, and one in a matcher or under none-of', () => {
    const payload = { l: [1, 2] };
    const one = { value: 1 };
    expect(validatorOf({ rules: [rule('equals', '$.l[*]', one)] }).checkSync(payload).valid).toBe(
      false,
    );
    expect(
      validatorOf({ matchers: [matcher('equals', '$.l[*]', one)], rules: [NEVER] }).checkSync(
        payload,
      ).valid,
    ).toBe(false);
    expect(
      validatorOf({
        rules: [{ id: 'none-of-rule', rules: [rule('equals', '$.l[*]', one)] }],
      }).checkSync(payload).valid,
    ).toBe(false);
  });

  it.each([
    ['exists', '$.x[*]', [], false],
    ['exists', '$.x[*]', 'text', U],
    ['absent', '$.x..a', { b: {} }, true],
    ['absent', '$.x..a', [{ a: 1 }, {}], false],
    ['unique', '$.x[*].a', [{ a: 1 }, {}], false],
    ['range', '$.x[*]', 5, U],
  ])('field-%s on %s of %j is %s', async (name, path, x, expected) => {
    expect(await truthOf(name, name === 'range' ? { min: 1 } : {}, { x }, path)).toBe(expected);
  });
});
