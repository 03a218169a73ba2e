import { Ajv } from 'ajv';
import { fieldIn, fieldNotIn } from 'nestjs-json-validation/core';
import { describe, expect, it } from 'vitest';
import { validatorWithLists } from '../../../../../test/support/lists.js';
import { faultsOf, matcher, rule } from '../../../../../test/support/rules.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import { finish } from '../../base/text/steps.js';
import { ruleSetSchema } from '../rule-sets/json-schema.js';
import { loadList } from './load-list.js';

const LISTS = [
  { name: 'Blocked', type: 'domain', entries: ['spam.example', 'junk.example'] },
  { name: 'Networks', type: 'ip', entries: ['192.0.2.0/24'] },
  { name: 'Ids', type: 'number', entries: [7] },
  { name: 'Exempt', type: 'text' },
];
const cel = (text, more?) => ({ id: 'cel-rule', cel: text, ...more });
const DENY = rule('not-in', '$.v', { list: 'Blocked' });

function validatorWith(ruleSet?) {
  const validator = validatorWithLists({}, LISTS);
  if (ruleSet) validator.addRuleSet({ name: 'test', ...ruleSet });
  return validator;
}
const store = ({ engine }, name, type, entries) =>
  engine.lists.setStored(name, finish(loadList({ name, type, entries }, DEFAULT_LIMITS)).list);
const faults = (ruleSet) =>
  faultsOf(() => validatorWith(ruleSet)).map(({ pointer, message }) => `${pointer}: ${message}`);

it.each([
  [
    rule('in', '$.v', { list: 'blocked' }),
    '/list: unknown list `blocked`; did you mean `Blocked`?',
  ],
  [{ ...DENY, values: [] }, 'needs `values` or `list`, not both'],
  [{ ...DENY, ignoreCase: true }, '/ignoreCase: does not go with `list`'],
  [cel("inList(body.v, 'Blocke')"), 'unknown list `Blocke`; did you mean `Blocked`?'],
  [cel('inList(body.v, body.name)'), "write the list's name out"],
  [cel("inList(body.v, 'Blo' + 'cked')"), "write the list's name out"],
])('refuses %j', (one, fault) => {
  expect(faults({ rules: [one] })).toEqual([expect.stringContaining(fault)]);
});

it('refuses a second list of one name, and keeps the first', () => {
  const validator = validatorWith({ rules: [DENY] });
  expect(() => validator.addList({ name: 'Blocked', type: 'domain' })).toThrow(
    'Invalid list `Blocked`: /name: another fixed list has this name',
  );
  expect(validator.checkSync({ v: 'spam.example' }).valid).toBe(false);
});

it('lets only a stored rule set name a stored list', () => {
  const validator = validatorWith();
  store(validator, 'Stored', 'text', ['a']);
  const ruleSet = { name: 'test', rules: [cel("inList(body.v, 'Stored')")] };
  expect(() => validator.addRuleSet(ruleSet)).toThrow('only if it is declared');
  expect(validator.engine.load(ruleSet)).toMatchObject({ issues: [], lists: ['Stored'] });
});

describe.each([
  rule('not-in', '$.v', { list: 'Exempt' }),
  cel("!inList(body.v, 'Exempt')"),
  cel("!inList('kim', 'Exempt')"),
  cel("[body.v].all(v, !inList(v, 'Exempt'))"),
])('%j', (one) => {
  it('follows the entries without being loaded again', () => {
    const validator = validatorWith({ rules: [one] });
    const verdicts = [[], ['Kim'], ['Lee']].map((entries) => {
      store(validator, 'Exempt', 'text', entries);
      return validator.checkSync({ v: 'kim' }).valid;
    });
    expect(verdicts).toEqual([true, false, true]);
  });

  it.each([
    ['not yet known', ({ engine }) => engine.lists.setStoreKnown(false)],
    ['stored with another type', (validator) => store(validator, 'Exempt', 'number', [])],
  ])('does not take a list that is %s for empty', (_, spoil) => {
    const validator = validatorWith({ rules: [one] });
    spoil(validator);
    expect(validator.checkSync({ v: 'kim' }).violations[0].message).toContain('not available');
  });
});

it.each([
  ["inList(body.v, 'Ids')", { v: 7 }, true],
  ["inList(7u, 'Ids') && inList(int(body.v), 'Ids')", { v: '7' }, true],
  ["inList(ip(body.v), 'Networks')", { v: '192.0.2.1' }, true],
  ["inList(body.?v, 'Ids')", { v: 7 }, true],
  ["inList(body.?v, 'Ids')", {}, false],
  ["inList(body.v, 'Ids')", { v: null }, false],
  ["inList(body.a.v, 'Ids')", {}, false],
  ["inList(context.v, 'Ids')", {}, false],
  ["inList(body.v, 'Ids')", { v: '7' }, undefined],
  ["inList(body.a.v, 'Ids')", { a: 7 }, undefined],
  ["inList(body.a[0], 'Ids')", { a: [] }, false],
  ["inList(body.a[0], 'Ids')", { a: { 0: 7 } }, undefined],
  ["inList(body.v + body.w, 'Ids')", { v: 7 }, undefined],
  ["inList(body.a[body.i], 'Ids')", { a: [7] }, undefined],
])('%s on %j is %s', (text, body, truth) => {
  const passes = (one) => validatorWith({ rules: [cel(one)] }).checkSync(body).valid;
  expect([passes(text), passes(`!(${text})`)]).toEqual([truth === true, truth === false]);
});

it.each([
  DENY,
  rule('in', '$.w', { list: 'Blocked' }),
  { ...DENY, message: 'On {list}' },
  { id: 'all-of-rule', message: 'On {list}', rules: [DENY] },
  { id: 'none-of-rule', rules: [rule('in', '$.v', { list: 'Blocked' })] },
  cel("!inList(body.v, 'Blocked')"),
  cel("inList(body.n, 'Blocked') || inList(body.w, 'Blocked')"),
  cel("!inList(body.v, 'Blocked')", { message: '{cel}' }),
  cel('variables.a', { variables: [{ name: 'a', expression: "inList(body.n, 'Blocked')" }] }),
])('shows neither the name nor the entries for %j', async (one) => {
  const validator = validatorWith({ rules: [one] });
  const explanation = await validator.explain({ v: 'spam.example', w: 'ok.example', n: 1 });
  expect(explanation.valid).toBe(false);
  expect(JSON.stringify(explanation)).not.toMatch(/Blocked|junk/);
  expect(JSON.stringify(explanation.violations)).not.toContain('spam');
});

describe('tests', () => {
  const test = (v, outcome, lists?) => ({ payload: { v }, expect: outcome, lists });

  it('replace entries, each for itself', () => {
    const tests = [
      test('new.example', 'fail', { Blocked: ['new.example'] }),
      test('spam.example', 'pass', { Blocked: [] }),
      test('spam.example', 'fail'),
    ];
    for (const one of [DENY, cel("!inList(body.v, 'Blocked')")])
      expect(validatorWith({ rules: [one], tests }).checkSync({ v: 'new.example' }).valid).toBe(
        true,
      );
  });

  it('of a fixed rule set see stored entries as empty', () => {
    const validator = validatorWith();
    store(validator, 'Exempt', 'text', ['kim']);
    const rules = [rule('in', '$.v', { list: 'Exempt' })];
    const tests = [test('kim', 'fail'), test('lee', 'pass', { Exempt: ['Lee'] })];
    validator.addRuleSet({ name: 'test', rules, tests });
    expect(validator.checkSync({ v: 'kim' }).valid).toBe(true);
  });

  it.each([
    [{ Blocked: ['a.example', 7] }, '/tests/0/lists/Blocked/1: must be a string'],
    [{ Blocked: 'a.example' }, '/tests/0/lists/Blocked: must be an array'],
    [{ Bloked: [] }, '/tests/0/lists/Bloked: unknown list `Bloked`; did you mean `Blocked`?'],
    [{ Ids: [] }, '/tests/0/lists/Ids: no matcher or rule here uses'],
    [[], '/tests/0/lists: must be'],
  ])('cannot have the lists %j', (lists, fault) => {
    expect(faults({ rules: [DENY], tests: [test('a', 'pass', lists)] })).toEqual([
      expect.stringContaining(fault),
    ]);
  });
});

describe('warnings', () => {
  const schema = { type: 'object', properties: { v: { type: 'string' } } };
  const lint = (ruleSet) => validatorWith().lint([{ name: 'test', ...ruleSet }], { schema });
  const expiring = { Blocked: [{ value: 'a', until: '2999-01-01T00:00:00Z' }] };
  const expiringTest = { payload: { v: 'a' }, expect: 'fail', lists: expiring };

  it.each([
    [
      { rules: [rule('not-in', '$.v', { list: 'Ids' })] },
      'type-mismatch',
      'needs a number. The rule set will refuse',
    ],
    [{ rules: [cel("!inList(body.v, 'Ids')")] }, 'cel-error', 'list of the type `number`'],

    [{ rules: [DENY], tests: [expiringTest] }, 'test-without-now', "test's `lists` expires"],
  ])('for %j: %s', (ruleSet, code, words) => {
    expect(lint(ruleSet)).toMatchObject([{ code, message: expect.stringContaining(words) }]);
  });

  it.each([
    { rules: [rule('in', '$.v', { list: 'Exempt' })] },
    { rules: [DENY, rule('equals', '$.v', { value: 'spam.example' })] },
    { rules: [cel("inList('kim', 'Exempt')")] },
    { matchers: [matcher('in', '$.v', { list: 'Exempt' })], rules: [DENY] },
    { matchers: [{ id: 'cel-matcher', cel: "inList('kim', 'Exempt')" }], rules: [DENY] },
    { rules: [DENY], tests: [{ ...expiringTest, now: 0 }] },
  ])('do not rest on the present entries: %j', (ruleSet) => {
    expect(lint(ruleSet)).toEqual([]);
  });
});

it('the builder names a list', () => {
  const built = [fieldIn, fieldNotIn].map((make) => make('$.v', { list: 'Blocked' })('rule'));
  expect(built).toEqual([rule('in', '$.v', { list: 'Blocked' }), DENY]);
});

it('the JSON Schema takes lists in a rule file', () => {
  const fits = new Ajv({ strict: true }).compile(ruleSetSchema(validatorWith().engine.registry));
  const filed = { name: 'l', type: 'domain', file: 'export.csv', column: 'Domain' };
  const tests = [
    { payload: {}, expect: 'pass', lists: { Blocked: ['a', { value: 'b', note: '' }] } },
  ];
  expect(
    [filed, [...LISTS, { name: 'test', rules: [DENY], tests }]].map((one) => fits(one)),
  ).toEqual([true, true]);
  const wrong = [
    { ...filed, type: 'host' },
    { ...filed, entries: [] },
    { name: 'l', type: 'text', column: 'Domain' },
    { name: 'l', type: 'text', entries: [{ note: '' }] },
    { name: 'test', rules: [{ ...DENY, values: [] }] },
  ];
  expect(wrong.filter((one) => fits(one))).toEqual([]);
});

it('does not take entries that are undefined for an empty list', () => {
  const list = { name: 'Unset', type: 'text', entries: undefined };
  expect(faultsOf(() => validatorWith().addList(list))).toEqual([
    { pointer: '/entries', message: expect.stringContaining('must be an array') },
  ]);
});
