import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { celResult, celRule } from '../../../../../../test/support/cel.js';
import { faultsOf, requiring, validatorOf } from '../../../../../../test/support/rules.js';
import { cel, JsonRule, RuleSetBuilder } from '../../../core.js';

const violationsOf = (one, payload, options?) =>
  validatorOf({ rules: [one] }, options).checkSync(payload, {
    context: { limit: 3, token: 'x-4711' },
  }).violations;

describe('the language', () => {
  const body = {
    n: 7,
    none: null,
    text: 'a',
    list: [1.1, 2.2],
    big: 2n ** 62n,
    at: new Date(0),
    constructor: 1,
  };
  it.each([
    "timestamp(body.n) == timestamp(7) && 'abcdefghi'.substring(1, body.n) == 'bcdefg' && 'a,b'.split(',', 1.0) == ['a,b']",
    "now.getHours('CET') == 1 && now.getHours('US/Central') == 18 && now.getHours('UTC') == 0 && now.getHours('EST') == 19",
    'body.n / 2 == 3.5 && 7 / 2 == 3 && body.n % 2 == 1',
    '3 * 1.10 == 3.30 && 19.99 % 0.01 == 0 && 0.3 - 0.1 == 0.2 && body.list.sum() == 3.3',
    "[].sum() == 0 && [1, 2].sum() / 2 == 1 && [duration('1s'), duration('2s')].sum() == duration('3s')",
    "['b', 'a'].min() == 'a' && [1, 2.5].max() == 2.5 && [1, 1.0, 1u, '1', [1], [1.0], {'a': 1}, {'a': 1u}].distinct().size() == 4",
    "date('2024-02-29').addYears(1) == date('2025-02-28') && date('2027-01-31').addMonths(-2) == date('2026-11-30')",
    "timestamp('2027-01-31T10:00:00.5Z').addMonths(body.n) == timestamp('2027-08-31T10:00:00.5Z')",
    "timestamp('1850-01-01T00:00:00Z').getSeconds('Europe/Berlin') == 28 && timestamp('1969-12-31T23:59:59.9Z').getMilliseconds() == 900",
    "string(timestamp('1969-12-31T23:59:59.90Z')) == '1969-12-31T23:59:59.9Z' && string(duration('-1.5s')) == '-1.5s'",
    "has(body.none) && !has(body.none.a) && body.none.?a.orValue(1) == 1 && body.text.orValue('b') == 'a'",
    "[?body.?gone, ?body.?n] == [7] && {?'a': body.?gone} == {} && {'a-b': .5}.`a-b` == 0.5",
    'body.list.first().value() == 1.1 && !body.list[?2].hasValue() && optional.unwrap([body.?n, body.?gone]) == [7]',
    "{'a': 1}.transformMapEntry(k, v, {v: k}) == {1: 'a'} && body.list.exists(i, v, i == 1 && v > 2)",
    "'a😀b'.substring(1, 2) == '😀' && 'a😀b'.indexOf('b') == 2 && 'ab'.replace('', '-') == '-a-b-' && 'a,b,c'.split(',', 2) == ['a', 'b,c']",
    "'\\uffff' < '😀' && 'É'.lowerAscii() == 'É' && string(body.n * 1e6) == '7000000'",
    "body.big + 1 == 4611686018427387905 && body.at == '1970-01-01T00:00:00.000Z' && body.constructor == 1 && !has(body.toString)",
    "context == {} && now == timestamp('2027-01-01T00:00:00Z') && type(now) == google.protobuf.Timestamp",
    '[1].all(math, math == 1) && math.sqrt(9) == 3 && (body.gone || true) && !(body.gone && false) // a comment',
    `7 in [${Array.from({ length: 40 }, (_, i) => `${i}.0`).join()}] && !('7' in [${'7,'.repeat(40)}])`,
  ])('%s', (expression) => {
    expect(celResult(expression, body, { now: '2027-01-01T00:00:00Z' })).toBe(true);
  });

  it.each([
    "'abc'.charAt(1.5) == 'b'",
    'timestamp(1e300) > now',
    ...['BST', 'ast', 'IST', 'PST', 'SystemV/EST5'].map((zone) => `now.getHours('${zone}') >= 0`),
    'body.gone == 1',
    'body.n',
    'has(body.text.a)',
    'body.list.?a.hasValue()',
    'body.n + 1u > 0',
    "double('NaN') > 1000",
    "date('2027-02-30') < now",
    "now.getHours('Mars/Olympus') > 0",
    'now.addYears(8000) > now',
    '[].min() == 0',
    "[1, 'a'].sum() > 0",
    "'a'.matches(body.text + '(')",
    'body.list[0.5] > 0',
    "duration('1d') > duration('0')",
  ])('%s is undecidable', (expression) => {
    expect(celResult(expression, body)).toBe('error');
  });

  it("does not depend on the machine's zone", () => {
    vi.stubEnv('TZ', 'Pacific/Kiritimati');
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(new Date(0).getHours()).not.toBe(0);
    expect(
      celResult(
        "date(body.day).getHours() == 0 && date(body.day).addMonths(1).getDate('Asia/Tokyo') == 28",
        { day: '2027-01-31' },
      ),
    ).toBe(true);
  });
});

it.each([
  ['bdy.n > 1', 'position 0: unknown name `bdy`; did you mean `body`?'],
  ['object.spec', 'called `body` here'],
  ["body.s.startWith('a')", 'position 7: unknown function `startWith`; did you mean `startsWith`?'],
  ['math.gretest(1)', 'did you mean `math.greatest`?'],
  ['body.s.startsWith()', 'write it as `string.startsWith(string)`'],
  ['variables.nett', 'position 10: unknown variable `nett`; did you mean `net`?'],
  ["body.s.matches('(?=a)')", 'position 15: invalid pattern'],
  ["body.s.matches('\\d')", 'position 16: unknown escape'],
  ['body.n = 1', 'to compare, write `==`'],
  ['body.n >', 'position 8: expected a value, but the expression ends'],
  ['has(body)', '`has` takes a field'],
  ['body.all(1, true)', "position 9: expected a variable's name"],
  ['9223372036854775808 > 0', 'out of range'],
  ["b'a' == ''", 'bytes are not supported'],
])('%s is refused on load', (expression, message) => {
  const one = celRule(expression, { variables: [{ name: 'net', expression: '1' }] });
  expect(faultsOf(() => validatorOf({ rules: [one] }))).toEqual([
    { pointer: '/rules/0/cel', message: expect.stringContaining(message) },
  ]);
});

it('reports each faulty variable once, at its place', () => {
  const variables = [
    ['a', 'variables.b'],
    ['b', 'variables.a +'],
    ['b', '1'],
  ].map(([name, expression]) => ({ name, expression }));
  expect(
    faultsOf(() => validatorOf({ rules: [celRule('variables.a', { variables })] })).map(
      ({ pointer }) => pointer,
    ),
  ).toEqual(['0/expression', '1/expression', '2/name'].map((end) => `/rules/0/variables/${end}`));
});

it('stands at its path, takes `optional`, and nests like any other rule', () => {
  const ruleSet = new RuleSetBuilder('a')
    .matches(cel("body.type == 'order'"))
    .validates(cel('self > 0', { jsonPath: '$.items[*].n', optional: true }))
    .validates({
      id: 'each-rule',
      jsonPath: '$.items',
      rules: [{ id: 'none-of-rule', rules: [celRule('has(self.gift) && body.type != self.gift')] }],
    })
    .build();
  const { violations } = validatorOf(ruleSet).checkSync({
    type: 'order',
    items: [{ n: 0 }, { gift: 1 }, { n: 1 }],
  });
  expect(violations.map(({ path }) => path)).toEqual(['$.items[0].n', '$.items[1]']);
});

describe('a message', () => {
  const body = {
    a: 1,
    b: 0,
    items: [{ n: 1 }, { n: 0 }, {}],
    apiKey: 'x-4711',
    user: { password: 'x-4711', name: 'Ada' },
  };
  it.each([
    ['body.a > 0 && body.gone > 0 && body.b > 0', '$ must meet `body.b > 0`'],
    ['body.a > 0 &&\n  body.user.gone.x > 0', '$ cannot be checked: `body.user.gone` is missing'],
    ['body.items.all(i, has(i.n) && i.n > 0)', '$ must meet `i.n > 0` for body.items[1]'],
    ['body.items.all(i, i.n < 5)', '$ cannot be checked: `i.n` is missing for body.items[2]'],
    ['cel.bind(x, body.b, x == 0 ? x > 1 || x < 0 : true)', '$ must meet `x > 1 || x < 0`'],
    ['math.ceil(body.user) > 1', '$ cannot be checked: `math.ceil(body.user)` cannot take a map'],
    ['body.user[context.token] == 1', '$ cannot be checked: `body.user[context.token]` is missing'],
    ['body.a', '$ cannot be checked: `body.a` must be true or false, but is a double'],
    ["body.apiKey == 'right'", '$ must meet `body.apiKey == (hidden)`'],
  ])('for %j names the part at fault', (expression, message) => {
    expect(violationsOf(celRule(expression), body)).toMatchObject([{ message }]);
  });

  it.each([
    ["body.user.name + ' may have ' + string(context.limit)", 'Ada may have 3'],
    [
      'variables.key + body.user.map(k, body.user[k]).join() + context.token',
      '(hidden)(hidden)Ada(hidden)',
    ],
    ['string(body.a)', '(hidden)'],
    ['body.gone', 'Fallback'],
    ['1', 'Fallback'],
    ["' '", 'Fallback'],
  ])('from %s is %j', (messageExpression, message) => {
    const one = celRule('false', {
      messageExpression,
      message: 'Fallback',
      variables: [{ name: 'key', expression: 'body.apiKey' }],
    });
    expect(violationsOf(one, body, { redact: ['$.a'] })).toMatchObject([{ message }]);
  });

  it('in an explanation shows each operand with the values that it read', async () => {
    const one = celRule(
      'body.a > 0 && (size(variables.key) > 9 || body.items.exists(i, i.n > body.a) || body.gone)',
      { variables: [{ name: 'key', expression: 'body.apiKey' }] },
    );
    const { ruleSets } = await validatorOf({ rules: [one] }).explain(body);
    expect(ruleSets[0].rules[0].children).toEqual([
      { id: 'body.a > 0', result: true, value: { 'body.a': 1 } },
      {
        id: '||',
        result: 'undecidable',
        children: [
          { id: 'size(variables.key) > 9', result: false, value: { 'variables.key': '(hidden)' } },
          {
            id: 'body.items.exists(i, i.n > body.a)',
            result: 'undecidable',
            value: { 'body.items': body.items, 'body.a': 1 },
            message: '`i.n` is missing',
          },
          { id: 'body.gone', result: 'undecidable', value: {}, message: '`body.gone` is missing' },
        ],
      },
    ]);
  });
});

it("a matcher's equalities reach the index, and a payload without the field meets them all", () => {
  const validator = validatorOf(
    Array.from({ length: 50 }, (_, i) =>
      requiring(`n${i}`, 'ok', {
        matchers: [
          {
            id: 'cel-matcher',
            cel: `body.total > 0 && (body.tenant == 't${i}' || body['tenant'] in [${i}])`,
          },
        ],
      }),
    ),
  );
  let reads = 0;
  const refusals = (fields) =>
    validator.checkSync({
      ...fields,
      get total() {
        return ++reads;
      },
    }).violations.length;
  expect([refusals({ tenant: 't7' }), refusals({ tenant: 7 }), refusals({ tenant: null })]).toEqual(
    [1, 1, 0],
  );
  expect(reads).toBeLessThan(10);
  expect([
    refusals({}),
    validator.checkSync(Object.create({ tenant: 't7' })).violations.length,
  ]).toEqual([50, 50]);
});

describe('bad input', () => {
  const items = Array.from({ length: 5000 }, (_, i) => i);
  const doubling = (start, step, last) =>
    Array.from({ length: 60 }, (_, i) => 60 - i).reduce(
      (inner, i) =>
        `cel.bind(x${i}, ${i === 1 ? start : step.replaceAll('X', `x${i - 1}`)}, ${inner})`,
      last,
    );
  let deep = [];
  for (let i = 0; i < 50_000; i++) deep = [deep];

  it.each([
    ['body.items.all(a, body.items.all(b, body.items.all(c, a + b + c >= 0)))'],
    ['body.items.map(a, body.items.map(b, {"k": [a, b]})).size() > 0'],
    [doubling("'ab'", 'X + X', 'size(x60) > 0')],
    [doubling('[body]', 'X + X', 'size(x60) > 0')],
    [doubling('[1]', '[X, X]', 'x60 == x60')],
    [doubling('[1]', '[X, X]', '[x60].distinct().size() > 0')],
    [doubling("'aa'", "X.replace('a', X)", 'size(x60) > 0')],
    ['body.items.map(i, body.text).join().size() > 0'],
    ["body.items.all(i, now.getHours('Zone/' + string(i)) > 0 || true)"],
    ["body.items.all(i, !body.text.matches('(a|b)*c' + string(i)))"],
    ['body.deep == body.deep', 'maxDepth'],
    ['[body.deep].distinct().size() > 0', 'maxDepth'],
  ])('%# meets a limit', (expression, limit = 'maxVisits') => {
    const violations = violationsOf(
      celRule(expression, { messageExpression: 'string(size(body.deep))' }),
      { items, deep, text: 'a'.repeat(100_000) },
      { limits: { maxVisits: 1e6 } },
    );
    expect(violations).toMatchObject([{ message: expect.stringContaining(`limits.${limit}`) }]);
  });

  it.each([
    `${'('.repeat(10_000)}true${')'.repeat(10_000)}`,
    `${'['.repeat(10_000)}${']'.repeat(10_000)}`,
    `${'!'.repeat(10_000)}true`,
    `1${' + 1'.repeat(10_000)}`,
    `body${'.a'.repeat(10_000)}`,
    `${'true ? 1 : '.repeat(10_000)}1`,
  ])('nesting 10,000 deep is refused on load (%#)', (expression) => {
    expect(faultsOf(() => celResult(expression))).toMatchObject([
      { message: expect.stringContaining('levels deep') },
    ]);
  });

  it('so is a chain of variables that is as deep, but not a long row of alternatives', () => {
    const variables = Array.from({ length: 5000 }, (_, i) => ({
      name: `v${i}`,
      expression: i ? `variables.v${i - 1} + 1` : 'body',
    }));
    expect(
      faultsOf(() => validatorOf({ rules: [celRule('true', { variables })] }))[0].message,
    ).toContain('levels deep');
    expect(celResult(items.map((i) => `body == ${i}`).join(' || '), 4999)).toBe(true);
  });

  it('what does not depend on the element is worked out once', () => {
    const each = celRule('self <= body.items.map(i, i * 2).sum() && self in body.items', {
      jsonPath: '$.items[*]',
    });
    expect(violationsOf(each, { items }, { limits: { maxVisits: 500_000 } })).toEqual([]);
  });
});

it("a host's own component with the same id wins", () => {
  @JsonRule({ id: 'cel-rule' })
  class Own {
    apply = ({ text }) => text === 'yes';
  }
  const validator = validatorOf(
    { rules: [{ id: 'cel-rule', text: 'yes' }] },
    { components: [new Own()] },
  );
  expect(validator.checkSync({}).valid).toBe(true);
  expect(() => validatorOf([], { components: [new Own(), new Own()] })).toThrow(
    'Duplicate component id',
  );
});

describe('a literal in a message', () => {
  const payload = {
    iban: 'hunter2',
    password: 'hunter2',
    passwords: ['hunter2'],
    maxTokens: 9,
    users: [{ role: 'hunter2', iban: 'hunter2', token: 'hunter2' }],
  };
  const said = async (expression, redact) => {
    const variables = [{ name: 'p', expression: 'body.password' }];
    const validator = validatorOf({ rules: [celRule(expression, { variables })] }, { redact });
    const { violations, ruleSets } = await validator.explain(payload);
    return [violations[0].message, ruleSets[0].rules[0].children[0].id];
  };

  it.each([
    ["body.iban != 'hunter2'", 'all'],
    ["body.iban != 'hunter2'", ['$.iban']],
    ["body.users.all(u, u.iban != 'hunter2')", ['$.users[*].iban']],
    ["body.users.all(u, u.all(k, v, v != 'hunter2'))", []],
    ["variables.p != 'hunter2'", []],
    ["body.passwords.all(p, p != 'hunter2')", []],
    ["!body.password.contains('hunter2')", []],
    ["!(body['password'].trim() in ['a', 'hunter2'])", []],
    ["cel.bind(x, body.password, 'hunter' + '2' != x)", []],
  ])('is hidden in %s with redact: %j', async (expression, redact) => {
    for (const text of await said(expression, redact)) {
      expect(text).toContain('(hidden)');
      expect(text).not.toContain('hunter');
    }
  });

  it.each([
    ["body.users.all(u, u.role != 'hunter2')", "u.role != 'hunter2'"],
    ['body.maxTokens % 8 == 0', '% 8 == 0'],
    ['size(body.password) == 12', '== 12'],
  ])('stays in %s', async (expression, part) => {
    expect((await said(expression, ['$.iban']))[0]).toContain(part);
  });
});

it.each(['body.?n.?x.orValue(1) == 1', '[1].all(body, .body.n == null)', '[,] == [] && {,} == {}'])(
  '%s holds',
  (expression) => expect(violationsOf(celRule(expression), { n: null })).toEqual([]),
);
