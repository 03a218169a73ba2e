import { describe, expect, it } from 'vitest';
import { RuleSetValidator } from '../../engine/validator/rule-set-validator.js';

const rule = (name, jsonPath, fields?) => ({ id: `field-${name}-rule`, jsonPath, ...fields });
const cel = (text, fields?) => ({ id: 'cel-rule', cel: text, ...fields });
const expression = (source) => ({ id: 'expression-rule', expression: source });
const filter = (name, field, value) => ({
  id: 'filter-rule',
  filter: { [name]: { field, value } },
});
const atLeast = (value, more?) => rule('compare', '$.v', { operator: '>=', value, ...more });
const denying = (path, ...values) => rule('not-in', path, { values });
const having = (properties) => ({ type: 'object', properties });

const lint = (rules, schema?, more?) =>
  new RuleSetValidator().lint([{ name: 'a', rules: [rules].flat(), ...more }], { schema });
function passes(rules, payload) {
  const validator = new RuleSetValidator();
  validator.addRuleSet({ name: 'a', rules: [rules].flat() });
  return validator.checkSync(payload).valid;
}

/** Each row of `warns` has rules, the end of their one warning's pointer, its words, and a schema. */
function cases(code, warns, silent) {
  it.each(warns)('warns of %j', (rules, pointer, words, schema?) => {
    expect(lint(rules, schema)).toEqual([
      {
        ruleSet: 'a',
        code,
        pointer: `/rules/0/${pointer}`,
        message: expect.stringContaining(words),
      },
    ]);
  });
  it.each(silent)('is silent on %j', (rules, schema?) => {
    expect(lint(rules, schema).filter((warning) => warning.code === code)).toEqual([]);
  });
}

const NOON = '2027-01-01T12:00:00Z';

describe('text-order', () => {
  cases(
    'text-order',
    [
      [atLeast('2.9.0'), 'value', "`semver(body.v).compareTo(semver('2.9.0')) >= 0`"],
      [atLeast('v2.9.0-rc.1'), 'value', "(body.v.substring(1)).compareTo(semver('2.9.0-rc.1'))"],
      [atLeast('10.0.19041.1'), 'value', "`int(body.v.split('.')[0])`"],
      [atLeast('2Gi'), 'value', "`double(body.v.replace('Gi', '')) >= 2`"],
      [atLeast('1.5 MB'), 'value', 'as a size'],
      [atLeast(NOON), 'value', 'add `as: date`'],
      [cel("'2.9.0' < body.v"), 'cel', "semver('2.9.0')) > 0"],
      [cel("body.image.split(':')[1] >= '1.2.3'"), 'cel', 'semver(…)'],
      [
        cel(`body['sent-at'] < '${NOON}'`),
        'cel',
        `\`timestamp(body["sent-at"]) < timestamp('${NOON}')\``,
      ],
      [filter('le', '$.v', NOON), 'filter/le/value', 'use `field-compare` with `as: date`'],
      [cel(`body.ok && body.t.trim() < '${NOON}'`), 'cel', 'At position 27, '],
      [filter('gt', '$.v', '2.9.0'), 'filter/gt/value', '> 0`'],
      [rule('exists', "$.apps[?'2.9.0' <= @.v]"), 'jsonPath', '>= 0`'],
    ],
    [
      ...['2027-01-01', '2027.10.12', '09:30', 'M', '12A', '2.9'].map((bound) => [atLeast(bound)]),
      [atLeast(NOON, { as: 'date' })],
      [atLeast('2.9.0'), having({ v: { type: 'number' } })],
      [cel("body.v == '2.9.0'")],
      [cel("semver(body.v) >= '2.9.0'")],
      [cel(`now >= '${NOON}'`)],
    ],
  );
});

describe('odd-value', () => {
  const email = { type: 'string', format: 'email' };
  const tags = having({ tags: { type: 'array', items: { type: 'string' } } });
  cases(
    'odd-value',
    [
      [denying('$.c', 'CU', ['KP', 'IR']), 'values/1', '`"KP"` gets past this rule'],
      [denying('$.c', 'KP', ['KP', 'IR']), 'values/1', '`"IR"` gets past this rule'],
      [denying('$.c', ['KP', 'IR']), 'values/0', 'into the outer list'],
      [rule('in', '$.c', { values: [['DE'], 'FR'] }), 'values/0', '`"DE"` is refused'],
      [cel("!(body.c in [['KP'], 'CU'])"), 'cel', 'gets past this rule. Join the lists with `+`'],
      [
        cel("!(body.c in [variables.old, 'CU'])", {
          variables: [{ name: 'old', expression: "['KP']" }],
        }),
        'cel',
        '`"KP"` gets past',
      ],
      [
        expression({ type: 'not_in', path: '$.c', values: [1, ['KP']] }),
        'expression/values/1',
        '`"KP"`',
      ],
      [filter('nin', '$.c', [['KP'], ['IR']]), 'filter/nin/value/0', 'has 1 more like it'],

      [
        denying('$.ip', '::1', '198.51.100.0/24'),
        'values/1',
        "`cidr('198.51.100.0/24').containsIP(body.ip)`",
      ],
      [
        denying('$context.request.ip', '2001:db8::/32'),
        'values/0',
        'containsIP(context.request.ip)',
      ],
      [denying('$.network.clientIp', '10.0.0.*'), 'values/0', 'not as a range'],
      [denying('$.from', '10.0.0.1-10.0.0.9'), 'values/0', 'in the range gets past'],
      [cel("body.ip != '10.0.0.0/8'"), 'cel', 'in the range gets past'],
      [filter('in', '$.ip', ['10.0.0.0/8']), 'filter/in/value/0', 'in the range is refused'],

      [
        rule('equals', '$.c', { value: 'BR ' }),
        'value',
        'ends with white space, so `"BR"` is refused',
      ],
      [denying('$.c', 'KP', '\u00a0IR'), 'values/1', 'starts with white space'],
      [cel("body.c != 'KP '"), 'cel', 'At position 10, `"KP "` ends'],
      [cel("body.c.upperAscii() != 'KP '"), 'cel', '`"KP"` gets past'],
      [cel("'admin ' in body.roles"), 'cel', '`"admin"` does not match'],
      [rule('contains', '$.tags', { value: 'new ' }), 'value', 'white space', tags],
      [rule('exists', "$.items[?@.sku == 'a ']"), 'jsonPath', '`"a"` does not match'],
      [
        expression({ type: 'equals', path: '$.c', value: 'BR\n' }),
        'expression/value',
        'white space',
      ],
      [
        expression({ type: 'contains_any', path: '$.c', values: ['a '] }),
        'expression/values/0',
        'white space',
      ],
      [filter('ne', '$.c', ' KP'), 'filter/ne/value', '`"KP"` gets past'],

      [denying('$.email', 'a@b.example', 'Spam.example'), 'values/1', "endsWith('@spam.example')"],
      [
        denying('$.contact_emails[*]', '@spam.example'),
        'values/0',
        '`"name@spam.example"` gets past',
      ],
      [denying('$.to', 'spam.example'), 'values/0', 'only a domain', having({ to: email })],
      [
        denying('$.to', 'spam.example'),
        'values/0',
        'only a domain',
        having({ to: { anyOf: [email, { type: 'null' }] } }),
      ],
      [
        [denying('$.to', 'spam.example'), rule('format', '$.to', { format: 'email' })],
        'values/0',
        'only a domain',
      ],
      [cel("!(body.email.trim().lowerAscii() in ['spam.example'])"), 'cel', 'gets past'],
      [
        expression({ type: 'in', path: '$.email', values: ['b.example'] }),
        'expression/values/0',
        'is refused',
      ],
      [filter('nin', '$.email', ['spam.example']), 'filter/nin/value/0', 'gets past'],
    ],
    [
      [denying('$.size', [1, 2], [3, 4])],
      [denying('$.note', null, '', [], {}, ' ')],
      [rule('in', '$.role', { values: ['admin', ['admin']] })],
      [denying('$.c', 'a', ['b']), having({ c: { type: ['string', 'array'] } })],
      [rule('equals', '$.tags', { value: ['a', 'b'] })],
      [expression({ type: 'in', path: '$.c', values: ['["a"]', 'b'] })],
      [denying('$.source', '0.0.0.0/0', '::/0', '10.0.0.1', '1/2', '12:30/45')],
      [denying('$.subnet', '10.0.0.0/8')],
      [denying('$.ipBlock.except[*]', '10.0.0.0/8')],
      [denying('$.v', '10.0.0.0/8'), having({ v: { enum: ['10.0.0.0/8', 'none'] } })],
      [denying('$.name', 'root', 'root ', 'New York')],
      [rule('contains', '$.note', { value: 'free ' })],
      [rule('contains', '$.email', { value: '@spam.example' })],
      [cel("body.header.substring(0, 7) == 'Bearer '")],
      [cel("body.email.split('@')[1] in ['b.example']")],
      [denying('$.emailDomain', 'spam.example')],
      [denying('$.to', 'spam.example'), having({ to: { anyOf: [email, { type: 'string' }] } })],
    ],
  );

  it.each([
    ['equals', 'does not apply to `"BR"`'],
    ['not-equals', 'still applies to `"BR"`'],
  ])('says what comes of a matcher on %s', (name, words) => {
    const matchers = [{ id: `field-${name}-matcher`, jsonPath: '$.c', value: 'BR ' }];
    expect(lint(rule('exists', '$.x'), undefined, { matchers })).toMatchObject([
      { pointer: '/matchers/0/value', message: expect.stringContaining(words) },
    ]);
  });

  it('does not say that an audited rule set refuses', () => {
    const [{ message }] = lint(rule('equals', '$.c', { value: 'BR ' }), undefined, {
      mode: 'audit',
    });
    expect(message).toContain('`"BR"` is reported');
  });

  it('keeps a secret out of its message', () => {
    const [{ message }] = lint(rule('equals', '$.apiKey', { value: 'hunter2\n' }));
    expect(message).toMatch(/^The value ends with white space/);
    expect(message).not.toContain('hunter2');
  });

  it('finds the last of 100,000 values, and gives one warning for many', () => {
    const codes = (end) => Array.from({ length: 100_000 }, (_, i) => i.toString(36) + end);
    const pointers = (values) =>
      lint(rule('not-in', '$.c', { values })).map(({ pointer }) => pointer);
    expect(pointers([...codes(''), 'LAST '])).toEqual(['/rules/0/values/100000']);
    expect(pointers(codes('\r'))).toEqual(['/rules/0/values/0']);
  });
});

it.each([
  [atLeast('2.9.0'), { v: '2.10.0' }, true],
  [cel("'v2.10.0' <= body.v"), { v: 'v2.9.0' }, false],
  [rule('in', '$.ip', { values: ['198.51.100.0/24'] }), { ip: '198.51.100.7' }, true],
  [atLeast('2Gi'), { v: '10Gi' }, true],
  [cel(`body.v >= '${NOON}'`), { v: '2027-01-01T09:00:00-05:00' }, true],
  [rule('in', '$.email', { values: ['b.example'] }), { email: 'name@B.example' }, true],
])('the advice for %j mends it', (wrong, payload, right) => {
  const advice = /(?:use|write) `([^`]+)`/.exec(lint(wrong)[0].message)[1];
  expect([passes(wrong, payload), passes(cel(advice), payload)]).toEqual([!right, right]);
  expect(lint(cel(advice))).toEqual([]);
});

describe('test-without-now', () => {
  const test = { payload: {}, expect: 'fail' };
  const pointers = (rules, tests = [{ ...test, now: 0 }, test], more?) =>
    lint(rules, undefined, { tests, ...more }).map(({ code, pointer }) => `${code} ${pointer}`);
  const future = cel('timestamp(body.at) > now');

  it.each([
    future,
    cel('body.hour == variables.hour', {
      variables: [{ name: 'hour', expression: 'now.getHours()' }],
    }),
    { id: 'each-rule', jsonPath: '$.items', rules: [cel('timestamp(self.at) > now')] },
    expression({
      type: 'less_than',
      path: '$.at',
      value: 5,
      preoperation: { operation: 'current_epoch_diff' },
    }),
  ])('warns of the test that lacks it, for %j', (rules) => {
    expect(pointers(rules)).toEqual(['test-without-now /tests/1']);
  });

  it('sees the clock in a matcher', () => {
    const matchers = [{ id: 'cel-matcher', cel: 'now.getHours() < 6' }];
    expect(pointers(rule('exists', '$.x'), [test], { matchers })).toEqual([
      'test-without-now /tests/0',
    ]);
  });

  it('is silent where no result depends on the clock', () => {
    expect(pointers(future, [])).toEqual([]);
    expect(pointers(cel("body.now == 'now' && body.list.all(now, now > 1)"))).toEqual([]);
    expect(pointers(cel('body.ok', { messageExpression: 'string(now)' }))).toEqual([]);
  });
});
