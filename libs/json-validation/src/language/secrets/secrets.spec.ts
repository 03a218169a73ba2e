import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { payload, ruleSet, runs } from '../../../../../test/support/arbitraries.js';
import { rule, validatorOf } from '../../../../../test/support/rules.js';
import { parseExpression, parseFilter } from '../../core.js';

const messageFor = (one, payload, options?) =>
  validatorOf({ rules: [one] }, options).checkSync(payload).violations[0].message;
const echo = (jsonPath) => rule('type', jsonPath, { type: 'null', message: '{value}' });

it.each([
  'password',
  'newPassword',
  'PASS_PHRASE',
  'client-secret',
  'refresh.token',
  'X-Api-Key',
  'Authorization',
  'card number',
  'cvv',
  'CVC',
  'p_i_n',
  'newPin',
  'PINCode',
  'card_cvc',
  'cvv2',
  'userSSN',
  'OLD_PWD',
  'passwd',
  'passcode',
  'otp-code',
  'jwt',
  'privateKey',
  'aws_access_key',
  'credentials',
  'creditCard',
  'JSESSIONID',
  'Set-Cookie',
])('hides %s, and all below it', (name) => {
  expect(messageFor(echo(`$['${name}'].a[0]`), { [name]: { a: ['x'] } })).toBe('(hidden)');
  expect(messageFor(echo('$'), { a: [{ [name]: { b: 1 }, c: 2 }] })).toBe(
    `{"a":[{"${name}":"(hidden)","c":2}]}`,
  );
});

it.each(['shipping', 'pinned', 'author', 'key', 'footprint', 'className', 'number'])(
  'shows %s',
  (name) => {
    expect(messageFor(echo(`$.${name}`), { [name]: 'x' })).toBe('x');
  },
);

it("shows a secret's name, and hides what it should have been", () => {
  expect(messageFor(echo('$.*~'), { password: 'x' })).toBe('password');
  expect([
    messageFor(rule('equals', '$.apiKey', { value: 'right' }), {}),
    messageFor(rule('in', '$.apiKey', { values: ['right'] }), { apiKey: 'wrong' }),
    messageFor(rule('length', '$.pin', { min: 4 }), { pin: '12' }),
  ]).toEqual([
    'Value of $.apiKey must be the expected one, but is missing',
    'Value of $.apiKey must be one of the allowed values',
    'Value of $.pin must have a length that is at least 4',
  ]);
});

it('keeps them out of the messages of the dialects', () => {
  const body = { pin: 'x-4711' };
  expect([
    parseExpression({ type: 'not_equals', path: '$.pin', value: 'x-4711' }).debug(body).reason,
    parseFilter({ ne: { field: '$.*', value: 'x-4711' } }).evaluate(body).causeDescription,
  ]).toEqual([
    ['Value of $.pin must meet `not_equals`'],
    'Value of $.* must not equal the given value',
  ]);
});

describe('`redact`', () => {
  const body = { people: [{ iban: '078', name: 'Ada' }], codes: [1, 2] };
  it.each([
    ['$.people[0].iban', '(hidden)'],
    ['$.people[0].name', 'Ada'],
    ['$', '{"people":[{"iban":"(hidden)","name":"Ada"}],"codes":["(hidden)",2]}'],
    ['concat($.people[*].iban)', '(hidden)'],
    ['$.codes.first()', '(hidden)'],
    ['$.people.length()', '1'],
  ])('adds paths: %s is %s', (path, expected) => {
    expect(messageFor(echo(path), body, { redact: ['$..iban', '/codes/0'] })).toBe(expected);
  });

  it.each([['all'], [['$']]])('%j hides every value', (redact) => {
    expect(messageFor(rule('equals', '$.a', { value: 1 }), { a: 2 }, { redact })).toBe(
      'Value of $.a must be the expected one',
    );
  });

  it('is checked', () => {
    expect(() => validatorOf([], { redact: ['$.a['] })).toThrow(
      'option `redact`: invalid path `$.a[`',
    );
    expect(() => validatorOf([], { redact: '$.a' })).toThrow("must be 'all' or a list of paths");
  });
});

it("no secret's value appears in any verdict or explanation", async () => {
  // The generated rules read the members `a`, `b` and `c`. One is renamed, and one is redacted.
  const renamed = (value) =>
    JSON.parse(
      JSON.stringify(value).replace(/(?<=\.|\\"|')b(?=[.[\\'" ])|(?<=")b(?=":)/g, 'apiToken'),
    );
  const planted = (value, secret = false) => {
    if (typeof value !== 'object' || value === null)
      return secret ? (typeof value === 'number' ? 4711 : 'x-4711') : value;
    if (Array.isArray(value)) return value.map((part) => planted(part, secret));
    return Object.fromEntries(
      Object.entries(value).map(([key, part]) => [
        key,
        planted(part, secret || key === 'apiToken' || key === 'c'),
      ]),
    );
  };
  const gathering = fc.constantFrom(
    'concat($.*)',
    '$..*.first()',
    '$..*.max()',
    '$.a.append($.apiToken)',
    'sum($.c)',
    '$.*.last()',
    '$..apiToken^',
  );
  const extra = gathering.chain((path) =>
    fc.constantFrom(
      echo(path),
      rule('not-in', path, { values: [], message: '{value}' }),
      rule('compare', '$.a', { operator: '<', valuePath: '$.apiToken', as: 'date' }),
      { id: 'expression-rule', expression: { type: 'empty', path: '$..*' } },
      { id: 'filter-rule', filter: { ct: { field: "$['apiToken','c']", value: 0 } } },
    ),
  );
  let hidden = 0;
  await fc.assert(
    fc.asyncProperty(ruleSet, extra, payload, payload, async (given, more, body, context) => {
      const { matchers: _, rules } = renamed(given);
      const validator = validatorOf(
        { rules: [...rules, more] },
        { redact: ['$..c', '$context..c'] },
      );
      const text = JSON.stringify(
        await validator.explain(planted(renamed(body)), { context: planted(renamed(context)) }),
      );
      expect(text).not.toContain('4711');
      hidden += Number(text.includes('(hidden)'));
    }),
    runs(2500),
  );
  expect(hidden).toBeGreaterThan(500);
});

it.each([
  ['$.user.iban', { user: [{ iban: 'hunter2' }] }],
  ['$.user.iban', [{ user: [[{ iban: 'hunter2' }]] }]],
  ['$.user[*].iban', { user: { iban: 'hunter2' } }],
  ['$.user[0]', { user: 'hunter2' }],
  ['$.user.first()', { user: ['hunter2'] }],
])('redact: %s hides the value in %j', async (path, body) => {
  const validator = validatorOf({ rules: [rule('equals', '$', { value: 1 })] }, { redact: [path] });
  const text = JSON.stringify(await validator.explain(body));
  expect(text).toContain('user');
  expect(text).not.toContain('hunter2');
});

const cel = (text, more = {}) => ({ id: 'cel-rule', cel: text, ...more });
const told = async (rules, body, options?, context?) =>
  JSON.stringify(await validatorOf({ rules: [rules].flat() }, options).explain(body, { context }));

it.each([
  ['$.card.number', { card: { number: '4711' } }],
  ['$.savedCards[*].number', { savedCards: [{ number: '4711' }] }],
  ['$', { payment: { card: { details: { Number: '4711' } } } }],
  ['$.cards.first()', { cards: [{ number: '4711' }] }],
])('a number under a card is secret: %s', async (path, body) => {
  expect(await told(echo(path), body)).not.toContain('4711');
  expect(messageFor(echo('$.discard.number'), { ...body, discard: { number: 7 } })).toBe('7');
});

describe('a secret that is missing hides what it should have been', () => {
  const demands = (path) => [
    rule('equals', path, { value: 'VIP-4711' }),
    rule('in', path, { values: ['VIP-4711'] }),
    rule('contains', path, { value: 'VIP-4711' }),
    cel("self == 'VIP-4711'", { jsonPath: path }),
    cel(
      `${path.replace('$context', 'context').replace('$', 'body')}.orValue('') == 'VIP-4711'`.replace(
        /\.code/,
        '.?code',
      ),
    ),
  ];
  it.each([
    ['$.code', ['$.code']],
    ['$.code', ['/code']],
    ['$.code', 'all'],
    ['$.a.code', ['$..code']],
    ['$.a.code', ['$.a']],
    ['$.a[0].code', ['$.a[?@.kind].code']],
    ['$.a.code', ["$.*['code','other']"]],
    ['$context.a.code', ['$context.a.code']],
  ])('%s under %j', async (path, redact) => {
    for (const body of [{}, { a: 1 }, { a: [] }, [], null])
      expect(await told(demands(path), body, { redact })).not.toContain('4711');
  });

  it('in the dialects, in an expected object, and under a card', async () => {
    const rules = [
      { id: 'expression-rule', expression: { type: 'equals', path: '$.a.code', value: '4711' } },
      { id: 'filter-rule', filter: { eq: { field: '$.a.code', value: '4711' } } },
      rule('equals', '$.a', { value: { code: '4711' } }),
      rule('equals', '$.card.number', { value: '4711' }),
    ];
    expect(await told(rules, {}, { redact: ['$.a.code'] })).not.toContain('4711');
  });

  it('and no other field does', () => {
    const options = { redact: ['$.a.code', '$context.b'] };
    expect(messageFor(rule('equals', '$.b.code', { value: 1 }), {}, options)).toBe(
      'Value of $.b.code must be `1`, but is missing',
    );
  });
});

describe('what is compared with a secret', () => {
  const body = {
    password: 'x',
    code: 'x',
    confirm: 'a-4711',
    users: [{ pin: 'x', again: 'a-4711' }],
  };
  it.each([
    ['$.confirm', rule('equals', '$.confirm', { valuePath: '$.password', message: '{value}' })],
    [
      '$.confirm',
      rule('compare', '$.password', { operator: '<', valuePath: '$.confirm', as: 'date' }),
    ],
    ['$.confirm', rule('equals', '$.confirm', { valuePath: '$.code' })],
    ['$.confirm', rule('equals', '$.confirm', { valuePath: '$context.otp' })],
    ['$.confirm', cel('body.confirm.trim() == body.password.trim()')],
    [
      '$.confirm',
      cel('self == variables.p', {
        jsonPath: '$.confirm',
        variables: [{ name: 'p', expression: 'body.password' }],
      }),
    ],
    [
      '$.confirm',
      {
        id: 'expression-rule',
        expression: {
          type: 'equals',
          path: '$.confirm',
          value: '$.password',
          extractValueFromPath: true,
        },
      },
    ],
    ['$.users', cel('body.users.all(u, u.again == u.pin)')],
    [
      '$.users',
      {
        id: 'each-rule',
        jsonPath: '$.users',
        rules: [rule('equals', '@.again', { valuePath: '@.pin' })],
      },
    ],
  ])('is secret for every rule: %s %j', async (path, one) => {
    const own = { ...body, [path === '$.users' ? 'confirm' : 'users']: undefined };
    expect(await told(echo(path), own)).toContain('4711');
    expect(await told([one, echo(path), echo('$')], own, { redact: ['$.code'] })).not.toContain(
      '4711',
    );
  });

  it('is secret only while that rule set is in force', () => {
    const validator = validatorOf([
      { name: 'echo', rules: [echo('$.confirm')] },
      { name: 'same', rules: [rule('equals', '$.confirm', { valuePath: '$.password' })] },
    ]);
    expect(validator.checkSync(body).violations[0].message).toBe('(hidden)');
    validator.removeRuleSet('same');
    expect(validator.checkSync(body).violations[0].message).toBe('a-4711');
  });
});

describe('`reveal`', () => {
  const body = {
    max_tokens: 5,
    tokens: { count: 2, last: 'x' },
    token_usage: { all: 1, secret: 'x' },
  };
  const reveal = ['$.max_tokens', '$.tokens.count', '$.token_usage'];
  it.each([
    ['$.max_tokens', '5'],
    ['$.tokens.count', '2'],
    ['$.tokens.last', '(hidden)'],
    ['concat($.tokens.*)', '(hidden)'],
    [
      '$',
      '{"max_tokens":5,"tokens":{"count":2,"last":"(hidden)"},"token_usage":{"all":1,"secret":"(hidden)"}}',
    ],
  ])('shows what it names and no more: %s is %s', (path, expected) => {
    expect(messageFor(echo(path), body, { reveal })).toBe(expected);
  });

  it('uncovers no secret that stands on the way, and loses to `redact`', () => {
    expect(messageFor(echo('$.tokens'), { tokens: 'x' }, { reveal })).toBe('(hidden)');
    expect(messageFor(echo('$.max_tokens'), body, { reveal, redact: ['$.*'] })).toBe('(hidden)');
  });

  it('shows what a missing value should have been', () => {
    expect(messageFor(rule('equals', '$.max_tokens', { value: 1 }), {}, { reveal })).toContain(
      '`1`',
    );
  });

  it('is checked', () => {
    expect(() => validatorOf([], { reveal: ['$.a.first()'] })).toThrow('option `reveal');
    expect(() => validatorOf([], { reveal: 'all' })).toThrow('must be a list of paths');
  });
});

it.each([
  ["['VIP-4711'].exists(code, code == body.pin)"],
  ["cel.bind(code, 'VIP-4711', code == body.pin)"],
  ["{'VIP-4711': true}[body.pin]"],
  ["body == {'pin': 'VIP-4711'}"],
  ["body == {'login': {'pin': 'VIP-4711'}}"],
  ["body.pin.indexOf('VIP-4711') == 0"],
  ['variables.v == body.pin', "'VIP-4711'"],
  ['variables.v[body.pin]', "{'VIP-4711': true}"],
])('hides what a secret is compared with in %s', async (cel, expression?) => {
  const variables = expression ? [{ name: 'v', expression }] : [];
  const validator = validatorOf({ rules: [{ id: 'cel-rule', cel, variables }] });
  for (const body of [{}, { pin: 'x' }]) {
    const explanation = await validator.explain(body);
    expect(explanation.valid).toBe(false);
    expect(JSON.stringify(explanation)).not.toContain('4711');
  }
});
