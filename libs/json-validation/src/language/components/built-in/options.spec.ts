import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { payload, ruleSet, runs } from '../../../../../../test/support/arbitraries.js';
import {
  faultsOf,
  matcher,
  requiring,
  rule,
  validatorOf,
} from '../../../../../../test/support/rules.js';
import { JsonRule } from '../../../core.js';

const messagesOf = (one, payload) =>
  validatorOf({ rules: [one] })
    .checkSync(payload)
    .violations.map(({ message }) => message);
const faultOf = (one) =>
  faultsOf(() => validatorOf({ rules: [one] }))
    .map(({ pointer, message }) => `${pointer}: ${message}`)
    .join('\n');

it.each([
  ['in', { values: ['DE', { k: 'É' }], ignoreCase: true }, ['de', { k: 'é' }], ['d', { K: 'É' }]],
  ['in', { valuesPath: '$.list', ignoreCase: true }, ['STRASSE', ['x']], ['strase']],
  ['not-in', { values: ['XX'], ignoreCase: true }, ['x', 1], ['xX']],
  [
    'format',
    { format: 'email' },
    ['jürgen@bücher.example', '"a b"@example.com'],
    [
      'a@exam\u00adple.com',
      '\ufeffa@example.com',
      'a@b\u200b.example',
      'a\ud800@example.com',
      'a@b\udc00.example',
      '"@example.com',
    ],
  ],
  [
    'format',
    { format: 'url' },
    ['https://bücher.example/a\\b', 'https://example.com/\u00ad'],
    [
      'https://exam\u00adple.com/',
      'https://a@b\u2060.example',
      'https://b\ud800.example',
      'https://good.example\\@bad.example/',
    ],
  ],
  [
    'contains',
    { value: 'Terms', ignoreCase: true },
    ['the TERMS', ['terms']],
    ['term', ['the terms']],
  ],
  [
    'unique',
    { ignoreCase: true },
    [
      ['a', 'b'],
      [{ a: 1 }, { A: 1 }],
    ],
    [
      ['σ', 'ς'],
      [{ a: 'x' }, { a: 'X' }],
    ],
  ],
  ['not-empty', { trim: true }, [' a ', 0, [' ']], [' \t\n', '\u00a0\u3000\u0085', '', []]],
  [
    'compare',
    { operator: '<=', value: '500.00', as: 'number' },
    ['60.00', 500, '-1e9', 5n],
    ['10000', '500.0000000000000000001', 'lots', ' 5', true],
  ],
  [
    'compare',
    { operator: '>', value: '9007199254740992', as: 'number' },
    ['9007199254740993', 2n ** 53n + 1n],
    ['95', 2 ** 53],
  ],
  ['format', { format: 'url', schemes: ['WSS'] }, ['wss://example.com/x'], ['https://example.com']],
  [
    'format',
    { format: 'url' },
    ['ftp://example.com'],
    ['wss://example.com', 'https://example.com/\0', 'http://localhost'],
  ],
  [
    'format',
    { format: 'email' },
    ['"a b"@example.com'],
    ['"a\r\nb"@example.com', '"a\x7f"@example.com'],
  ],
  ['format', { format: 'iban' }, ['DE89 3704 0044 0532 0130 00'], ['DE89\n370400440532013000']],
  ['format', { format: 'country' }, ['ir', 'IR'], ['ır', 'ß']],
  ['format', { format: 'currency' }, ['usd', 'XCG', 'zwg'], ['uſd', 'XXY']],
])('%s with %j', (name, fields, passing, failing) => {
  const passes = (v) =>
    messagesOf(rule(name, '$.v', fields), { v, list: ['straße', ['X']] }).length === 0;
  expect([...passing, ...failing].filter(passes)).toEqual(passing);
});

describe('a message names the real cause', () => {
  const after = { operator: '>', valuePath: '$.start' };
  it.each([
    [
      rule('compare', '$.v', { ...after, as: 'date' }),
      { v: '2027-01-05', start: 'soon' },
      '$.v cannot be checked: $.start must be a real YYYY-MM-DD date or RFC 3339 date-time, but is `soon`',
    ],
    [
      rule('compare', '$.v', after),
      { v: 5, start: '1' },
      '$.v cannot be checked: it is a number, but $.start is a string',
    ],
    [
      rule('compare', '$.v', { operator: '>', value: '1000' }),
      { v: 5 },
      '$.v cannot be checked: it is a number, but the rule\'s "1000" is a string. Remove its quotes, or add `as: number`',
    ],
    [
      rule('in', '$.v', { values: [2] }),
      { v: '2' },
      'Value of $.v must be one of `[2]`, but is `2` (a string)',
    ],
    [
      rule('format', '$.v', { format: 'url' }),
      { v: 'wss://a.example' },
      'Value of $.v must be a URL with the scheme http or https or ftp, and a full domain name or an IP address, but is `wss://a.example`',
    ],
    [
      rule('range', '$.v', { min: 1, max: 9, message: '{min} to {max}, not {value} {other}' }),
      { v: '{max}' },
      '1 to 9, not {max} {other}',
    ],
    [
      {
        id: 'each-rule',
        jsonPath: '$',
        message: '{jsonPath} is over {max}',
        rules: [rule('range', '@', { max: 9 })],
      },
      [10],
      '@ is over 9',
    ],
  ])('%j', (one, payload, message) => {
    expect(messagesOf(one, payload)).toEqual([message]);
  });

  it.each([
    [{ id: 'one-of-rule' }, 'did you mean `field-in-rule` or `any-of-rule`?'],
    [
      { id: 'field-not-matches-rule' },
      'put its opposite, `field-matches-rule`, inside `none-of-rule`',
    ],
    [{ id: 'field-empty-rule' }, 'put its opposite, `field-not-empty-rule`, inside `none-of-rule`'],
    [
      rule('matches', '$', { pattern: '^[a\\u4e00-\\u9fff]' }),
      'at position 3: write `\\x{4e00}` in place of `\\u4e00`',
    ],
    [{ '<<': rule('exists', '$') }, '/rules/0/<<: the YAML merge key'],
    [rule('exists', '$', { '<<': {} }), '/rules/0/<<: the YAML merge key'],
    [
      rule('format', '$', { format: 'email', schemes: ['https'] }),
      '/rules/0/schemes: goes only with',
    ],
    [rule('format', '$', { format: 'url', schemes: ['https://'] }), 'without `://`'],
    [
      rule('compare', '$', { operator: '<', value: '1,000', as: 'number' }),
      'must be a number or decimal text',
    ],
  ])('on load: %j', (one, message) => {
    expect(faultOf(one)).toContain(message);
  });
});

it('a Date in a payload counts as its JSON text, compiled or not', async () => {
  const TEXTS = { a: '2026-01-01T00:00:00.000Z', ab: '2027-05-05T00:00:00.000Z' };
  const dated = (value, make) =>
    JSON.parse(JSON.stringify(value), (key, part) =>
      key !== 'id' && Object.hasOwn(TEXTS, part) && typeof part === 'string'
        ? make(TEXTS[part])
        : part,
    );
  await fc.assert(
    fc.asyncProperty(
      // A table refuses to order against a date-time, which a row's `a` would become.
      ruleSet.filter(
        (one) => !/"(?:expression|filter)":|"operator":"[<>]=?"}.*"rows"/.test(JSON.stringify(one)),
      ),
      payload,
      async (given, body) => {
        const validator = validatorOf({ ...dated(given, String), mode: 'enforce', scopes: [] });
        const expected = validator.checkSync(dated(body, String));
        const withDates = dated(body, (text) => new Date(text));
        expect(validator.checkSync(withDates)).toEqual(expected);
        expect((await validator.explain(withDates)).violations).toEqual(expected.violations);
      },
    ),
    runs(1500),
  );
  const at = new Date(TEXTS.a);
  const indexed = validatorOf(
    ['x', 'y', 'z'].map((name) =>
      requiring(name, 'ok', { matchers: [matcher('equals', '$.at', { value: TEXTS.a })] }),
    ),
  );
  expect(indexed.checkSync({ at }).violations).toHaveLength(3);
  expect(messagesOf(rule('unique', '$'), [at, new Date(0)])).toEqual([]);
});

it.each([
  [
    'throws',
    () => {
      throw new Error('no words');
    },
  ],
  ['rejects', () => Promise.reject(new Error('no words'))],
  ['hangs', () => new Promise(() => {})],
])(
  '`onError: allow` does not excuse a false `matches` whose exception %s',
  async (_, validationException) => {
    @JsonRule({ id: 'never-rule' })
    class Never {
      matches = () => false;
      validationException = validationException;
    }
    const validator = validatorOf(
      { onError: 'allow', rules: [{ id: 'never-rule' }] },
      { components: [new Never()], limits: { timeoutMs: 20 } },
    );
    expect((await validator.check({})).violations).toMatchObject([
      { message: '$ does not meet `never-rule`' },
    ]);
  },
);

it.each([
  ['$.items.length', 2],
  ["$.items['0']", 'a'],
])('the index finds nothing at %s on a list or a string', (path, value) => {
  const { engine } = validatorOf(
    ['x', 'y', 'z'].map((name, i) => ({
      name,
      matchers: [matcher('equals', path, { value: i === 0 ? value : i + 5 })],
      rules: [],
    })),
  );
  const passed = [];
  for (const items of [['a', 'b'], 'ab']) void engine.evaluate(engine.begin({ items }), [], passed);
  expect(passed).toEqual([]);
});

it.each([
  ['email', ['a@example.com'], ['a@localhost', 'A <a@example.com>', 'a@[203.0.113.1]']],
  ['url', ['http://203.0.113.1'], ['http://localhost', 'http://a_b.example.com']],
  [
    'uuid',
    ['00000000-0000-0000-0000-000000000000', '01890a5d-ac96-774b-bcce-b302099a8057'],
    ['01890a5d-ac96-474b-ccce-b302099a8057', '01890a5dac96774bbcceb302099a8057'],
  ],
  ['ip', ['::1'], ['10.0.0.0/8']],
  [
    'iban',
    ['DE89370400440532013000'],
    ['RU0304452522540817810538091310419', 'SD2129010501234001', 'LY83002048000020100120361'],
  ],
  ['country', ['gb'], ['UK', 'EU', 'XK']],
  ['currency', ['eur'], ['BTC']],
  ['date-time', ['2027-01-01T00:00:00Z'], ['2027-01-01T00:00:00']],
])('the format %s has the bounds that the reference gives', (format, passing, failing) => {
  const passes = (v) => messagesOf(rule('format', '$', { format }), v).length === 0;
  expect([...passing, ...failing].filter(passes)).toEqual(passing);
});
