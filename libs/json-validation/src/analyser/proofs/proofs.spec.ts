import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { matcher, rule, validatorOf } from '../../../../../test/support/rules.js';
import { RuleSetValidator } from '../../core.js';
import { finish } from '../../base/text/steps.js';
import { lint } from '../lint.js';

const PROVED = ['never-applies', 'never-passes', 'conflict'];
const validator = new RuleSetValidator();
const named = (ruleSets) => ruleSets.map((one, i) => ({ name: 'abc'[i], rules: [], ...one }));
const proved = (...ruleSets) =>
  validator.lint(named(ruleSets)).filter(({ code }) => PROVED.includes(code));
const codes = (...ruleSets) => proved(...ruleSets).map(({ ruleSet, code }) => `${ruleSet} ${code}`);
const cel = (text, more = {}) => ({ id: 'cel-rule', cel: text, ...more });
const over = (value) => ({ operator: '>', value });
const under = (value) => ({ operator: '<', value });

describe('rules', () => {
  it.each([
    [[rule('equals', '$.a', { value: 1 }), rule('equals', "@['a']", { value: '1' })]],
    [[rule('type', '$.a', { type: 'integer' }), rule('range', '$.a', { min: 0.2, max: 0.8 })]],
    [[rule('absent', '$.a'), rule('exists', '$.a.b')]],
    [[rule('type', '$.a', { type: 'array' }), rule('not-empty', '$.a.b')]],
    [[rule('compare', 'count($.l[*])', over(5)), rule('range', 'count($.l[*])', { max: 5 })]],
    [[cel('body.a > 5 && !has(body.b)'), cel("5 >= body.a || body.b == 'x'")]],
    [
      [
        { id: 'filter-rule', filter: { gt: { field: '$.a', value: 5 } } },
        rule('range', '$.a', { max: 5 }),
      ],
    ],
    [
      [
        { id: 'expression-rule', expression: { type: 'not_exists', path: '$.a' } },
        rule('not-empty', '$.a'),
      ],
    ],
  ])('that nothing passes are found at the one that makes it so: %j', (rules) => {
    expect(proved({ rules: [...rules, rule('exists', '$.z')] })).toMatchObject([
      { code: 'never-passes', pointer: '/rules/1' },
    ]);
  });

  it.each([
    [[rule('compare', '$.a', over(1)), rule('compare', '$.a', under(1.000001))]],
    [[rule('compare', '$.a', over(2 ** 53 - 2)), rule('type', '$.a', { type: 'integer' })]],
    [
      [
        rule('equals', '$.a', { value: 'x', ignoreCase: true }),
        rule('equals', '$.a', { value: 'X' }),
      ],
    ],
    [[cel('self > 5', { jsonPath: '$.a', optional: true }), rule('absent', '$.a')]],
    [
      [
        { id: 'filter-rule', filter: { eq: { field: '$.a', value: 5 } } },
        rule('type', '$.a', { type: 'array' }),
      ],
    ],
    [[rule('exists', '/a/0'), rule('type', '$.a', { type: 'object' })]],
    [[rule('equals', '$.a', { value: 1 }), rule('equals', '$context.a', { value: 2 })]],
  ])('that something passes are left alone: %j', (rules) => {
    expect(proved({ rules })).toEqual([]);
  });

  it('that are made to be hard are given up on', () => {
    // Eleven pigeons do not fit into ten holes, but it takes millions of steps to see that.
    const pigeons = Array.from({ length: 11 }, (_, i) => `$.p${i}`);
    const holes = Array.from({ length: 10 }, (_, i) => i);
    const apart = pigeons.flatMap((first, i) =>
      pigeons.slice(0, i).flatMap((second) =>
        holes.map((value) => ({
          id: 'any-of-rule',
          rules: [first, second].map((path) => rule('not-equals', path, { value })),
        })),
      ),
    );
    expect(
      proved({ rules: [...pigeons.map((path) => rule('in', path, { values: holes })), ...apart] }),
    ).toEqual([]);
  });
});

it('matchers that exclude each other say whether a wrong type still gets in', () => {
  const [values, ranges] = [
    ['a', 'b'].map((value) => matcher('equals', '$.t', { value })),
    [over(10), under(5)].map((bound) => matcher('compare', '$.t', bound)),
  ].map((matchers) => proved({ matchers, rules: [{ id: 'any-of-rule', rules: [] }] }));
  expect(values).toMatchObject([
    {
      code: 'never-applies',
      pointer: '/matchers/1',
      message: expect.stringContaining(
        'no value of $.t meets this matcher and those before it, so the rule set never applies',
      ),
    },
  ]);
  expect(ranges).toMatchObject([{ message: expect.stringContaining('wrong type') }]);
});

describe('a conflict', () => {
  const paying = (value, more = {}) => ({
    rules: [rule('equals', '$.currency', { value })],
    ...more,
  });
  const from = (...values) => ({ matchers: [matcher('in', '$.country', { values })] });

  it.each([
    [paying('EUR', from('DE')), paying('USD', from('DE', 'US')), ['a conflict']],
    [paying('EUR', from('DE', 'FR')), paying('USD', from('DE', 'US')), []],
    [paying('EUR'), paying('USD'), ['a conflict', 'b conflict']],
    [paying('EUR', { ignoreWarnings: ['conflict'] }), paying('USD'), ['b conflict']],
    [paying('EUR'), paying('USD', { mode: 'audit' }), []],
    [paying('EUR', { scopes: ['x'] }), paying('USD', { scopes: ['y'] }), []],
    [paying('EUR', { scopes: ['x'], ...from('DE') }), paying('USD'), ['a conflict']],
    [paying('EUR', from('DE')), { rules: [rule('absent', '$.country')] }, ['a conflict']],
    [
      { rules: [rule('absent', '$.a')] },
      { rules: [rule('exists', '$.a.b')] },
      ['a conflict', 'b conflict'],
    ],
    [
      paying('EUR', { matchers: [matcher('compare', '$.total', over(1000))] }),
      paying('USD', { matchers: [matcher('compare', '$.total', over(100))] }),
      ['a conflict'],
    ],
    [paying('EUR'), { rules: [{ id: 'any-of-rule', rules: [] }] }, ['b never-passes']],
  ])(
    'is reported on the rule set whose payloads are all refused (%#)',
    (first, second, expected) => {
      expect(codes(first, second)).toEqual(expected);
    },
  );

  it('between a draft and one of many live rule sets is reported on the draft', () => {
    const load = (ruleSet) => validator.engine.loadSound(ruleSet);
    const beside = Array.from({ length: 300 }, (_, i) =>
      load({ name: `n${i}`, ...paying('EUR', from(i)) }),
    );
    const warningsFor = (draft) => finish(lint([load({ name: 'draft', ...draft })], { beside }));
    const naming = [
      { ruleSet: 'draft', code: 'conflict', message: expect.stringContaining('`n250`') },
    ];
    expect(warningsFor(paying('USD', from(250)))).toMatchObject(naming);
    expect(warningsFor(paying('USD', from(250, 900)))).toMatchObject(naming);
    expect(warningsFor(paying('USD', from(900)))).toEqual([]);
  });
});

it('no payload disproves a proof', () => {
  const path = fc.constantFrom('$.a', '$.a', '$.a', '$.b', '$.a.c', '$.a[0]');
  const literal = fc.constantFrom(0, 1, 1.5, 'x', '1', '', true, null);
  const number = fc.constantFrom(0, 1, 1.5);
  const order = fc.constantFrom('<', '<=', '>', '>=');
  const values = fc.array(literal, { maxLength: 3 });
  const field = (name, own = {}) =>
    fc.record({ id: fc.constant(`field-${name}`), jsonPath: path, ...own });
  const celPath = path.map((text) => text.replace('$', 'body'));
  const leaf = fc.oneof(
    ...['equals', 'not-equals'].map((name) => field(name, { value: literal })),
    ...['in', 'not-in'].map((name) => field(name, { values })),
    ...['exists', 'absent', 'not-empty'].map((name) => field(name)),
    field('type', { type: fc.constantFrom('string', 'integer', 'number', 'array', 'object') }),
    field('compare', { operator: order, value: number }),
    field('range', { min: number }),
    field('length', { min: fc.constant(1) }),
    fc
      .oneof(
        fc.tuple(celPath, order, number),
        fc.tuple(number, order, celPath),
        fc.tuple(
          celPath,
          fc.constantFrom('==', '!='),
          literal.map((value) => JSON.stringify(value)),
        ),
        fc.constantFrom(['has(body.a)'], ['has(body.a.c)']),
      )
      .map((parts) => ({ id: 'cel', cel: parts.join(' ') })),
    fc
      .oneof(
        fc.record({ type: fc.constantFrom('equals', 'not_equals'), path, value: literal }),
        fc.record({
          type: fc.constantFrom('greater_than', 'less_than_equals'),
          path,
          value: number,
        }),
        fc.record({ type: fc.constantFrom('in', 'not_in'), path, values }),
        fc.record({ type: fc.constantFrom('exists', 'not_exists', 'empty', 'not_empty'), path }),
      )
      .map((expression) => ({ id: 'expression', expression })),
    fc
      .tuple(fc.constantFrom('eq', 'ne', 'lt', 'ge'), path, fc.constantFrom(0, 1, 'x', true))
      .map(([name, at, value]) => ({ id: 'filter', filter: { [name]: { field: at, value } } })),
  );
  const conditions = (role) => {
    const one = fc
      .tuple(leaf, fc.constantFrom({}, {}, {}, { optional: true }, { nullable: true }))
      .map(([own, waiver]) => ({
        ...own,
        id: `${own.id}-${role}`,
        ...(role === 'rule' && own.jsonPath && waiver),
      }));
    const nested = fc.record({
      id: fc.constantFrom(`any-of-${role}`, `none-of-${role}`),
      [`${role}s`]: fc.array(one, { minLength: 1, maxLength: 2 }),
    });
    return fc.array(fc.oneof(one, one, nested), {
      minLength: role === 'rule' ? 1 : 0,
      maxLength: 2,
    });
  };
  const ruleSet = fc.record({ matchers: conditions('matcher'), rules: conditions('rule') });

  const scalars = [
    undefined,
    null,
    true,
    false,
    '',
    'x',
    'y',
    '1',
    'true',
    -1,
    0,
    0.5,
    1,
    1.2,
    1.5,
    1.7,
    2,
  ];
  const around = scalars.slice(1).flatMap((value) => [[value], [value, 1], { c: value }]);
  const payloads = [...scalars, ...around, [], {}, { d: 1 }]
    .flatMap((a) => [...scalars, [], [1], { c: 1 }].map((b) => ({ a, b })))
    .concat([[], 'x', null]);

  const seen = { 'never-applies': 0, 'never-passes': 0, conflict: 0 };
  const outcomes = (...ruleSets) => {
    const own = validatorOf(named(ruleSets));
    return (payload) => own.checkSync(payload).valid;
  };
  const negated = ({ matchers }) => ({ matchers, rules: [{ id: 'any-of-rule', rules: [] }] });
  const asRules = (matchers) => JSON.parse(JSON.stringify(matchers).replaceAll('matcher', 'rule'));
  fc.assert(
    fc.property(ruleSet, ruleSet, (a, b) => {
      for (const { ruleSet: name, code } of proved(a, b)) {
        const own = name === 'a' ? a : b;
        const isSkipped = outcomes(negated(own));
        const passes = outcomes(
          ...(code === 'conflict'
            ? [a, b]
            : code === 'never-passes'
              ? [own]
              : [{ rules: asRules(own.matchers) }]),
        );
        expect(payloads.find((payload) => !isSkipped(payload) && passes(payload))).toBeUndefined();
        seen[code]++;
      }
    }),
    runs(500),
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(20);
});
