import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { payload, ruleSet, runs } from '../../../../test/support/arbitraries.js';
import { rule, validatorOf } from '../../../../test/support/rules.js';
import { parseExpression, parseFilter } from '../core.js';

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
])('hides %s, and all below it', (name) => {
  expect(messageFor(echo(`$['${name}'].a[0]`), { [name]: { a: ['x'] } })).toBe('(hidden)');
  expect(messageFor(echo('$'), { a: [{ [name]: { b: 1 }, c: 2 }] })).toBe(
    `{"a":[{"${name}":"(hidden)","c":2}]}`,
  );
});

it.each(['shipping', 'pinned', 'author', 'key'])('shows %s', (name) => {
  expect(messageFor(echo(`$.${name}`), { [name]: 'x' })).toBe('x');
});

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
  const body = { people: [{ ssn: '078', name: 'Ada' }], codes: [1, 2] };
  it.each([
    ['$.people[0].ssn', '(hidden)'],
    ['$.people[0].name', 'Ada'],
    ['$', '{"people":[{"ssn":"(hidden)","name":"Ada"}],"codes":["(hidden)",2]}'],
    ['concat($.people[*].ssn)', '(hidden)'],
    ['$.codes.first()', '(hidden)'],
    ['$.people.length()', '1'],
  ])('adds paths: %s is %s', (path, expected) => {
    expect(messageFor(echo(path), body, { redact: ['$..ssn', '/codes/0'] })).toBe(expected);
  });

  it.each([['all'], [['$']]])('%j hides every value', (redact) => {
    expect(messageFor(rule('equals', '$.a', { value: 1 }), { a: 2 }, { redact })).toBe(
      'Value of $.a must be `1`',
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
