import { fieldDate, RuleSetValidator, valueAt } from 'nestjs-json-validation/core';
import { expect, it } from 'vitest';
import { faultsOf, rule, validatorOf } from '../../../../../../test/support/rules.js';

const NOW = '2027-07-01T03:00:00Z';
const date = (operator, value, more?) => fieldDate('$.v', operator, value, more)('rule');
const FROM = valueAt('$.from');
const ADULT = date('<=', 'today', { plus: { years: -18 } });
const check = (one, body, options?) =>
  validatorOf({ rules: [one] }).checkSync(body, { now: NOW, ...options });

function truthOf(one, body, now = NOW) {
  if (check(one, body, { now }).valid) return true;
  return check({ id: 'none-of-rule', rules: [one] }, body, { now }).valid ? false : undefined;
}

it.each([
  [ADULT, '2009-07-01', true],
  [ADULT, '2009-07-01T23:59:59Z', true],
  [ADULT, '2009-07-01T23:59:59-01:00', false],
  [ADULT, new Date('2009-07-02'), false],
  [ADULT, null, false],
  [ADULT, undefined, false],
  ...['2001-02-30', '2001-1-1', '', 'today', '2001-01-01T00:00:00', 0, ['2001-01-01']].map((v) => [
    ADULT,
    v,
    undefined,
  ]),
  [date('==', 'today', { timeZone: 'America/Denver' }), '2027-06-30', true],
  [date('==', 'today', { timeZone: '-03:00' }), '2027-07-01', true],
  [date('==', '2027-01-01', { timeZone: 'Europe/Berlin' }), '2027-01-01T22:30:00Z', true],
  [date('==', '2027-07-01', { timeZone: 'Europe/Berlin' }), '2027-07-01T22:30:00Z', false],
  [date('==', '2016-12-31'), '2016-12-31T23:59:60Z', true],
  [date('==', '1969-12-31'), '1969-12-31T23:59:59.5Z', true],
  [date('<', '2027-01-02'), '2027-01-02T00:00:00Z', false],
  [date('>', '2027-01-02'), '2027-01-02T23:00:00Z', false],
  [date('>=', '2027-01-02'), '2027-01-02', true],
])('%j on %j is %s', (one, v, truth) => {
  expect(truthOf(one, { v })).toBe(truth);
});

it.each([
  ['2027-01-31', { months: 1 }, '2027-02-28'],
  ['2028-01-31', { months: 1 }, '2028-02-29'],
  ['2028-02-29', { years: 1 }, '2029-02-28'],
  ['2028-02-29', { years: 1, months: 1 }, '2029-03-29'],
  ['2027-01-30', { months: 1, days: 2 }, '2027-03-02'],
  ['2027-03-31', { months: -13, days: -28 }, '2026-01-31'],
  ['0001-01-01', { years: 49 }, '0050-01-01'],
])('%s plus %j is %s', (from, plus, v) => {
  expect(truthOf(date('==', from, { plus }), { v })).toBe(true);
  expect(truthOf(date('==', FROM, { plus }), { v, from })).toBe(true);
});

it('follows the clock past midnight, and admits a child of 29 February on 1 March', () => {
  const validator = validatorOf({ rules: [ADULT] });
  const times = ['2026-02-28T23:59:59.999Z', '2026-03-01T00:00:00Z', '2026-02-28T00:00:00Z'];
  expect(times.map((now) => validator.checkSync({ v: '2008-02-29' }, { now }).valid)).toEqual([
    false,
    true,
    false,
  ]);
});

it.each([
  [undefined, false],
  [null, false],
  ['today', undefined],
  [20_270_101, undefined],
])('against the other side %j, it is %s', (from, truth) => {
  expect(truthOf(date('<=', FROM), { v: '2001-01-01', from })).toBe(truth);
});

it.each([
  [
    ADULT,
    { v: '2010-01-01' },
    'Value of $.v must be a date on or before `2009-07-01`, but is `2010-01-01`',
  ],
  [
    ADULT,
    { v: '1.1.2001' },
    'Value of $.v must be a real date (YYYY-MM-DD) or an RFC 3339 date-time, but is `1.1.2001` (a string)',
  ],
  [
    date('>', FROM),
    { v: '2027-01-01' },
    'Value of $.v must be a date after $.from, but $.from is missing',
  ],
  [
    date('>', valueAt('$context.end'), { plus: { months: 1, days: -2 } }),
    { v: '2027-01-01' },
    'Value of $.v must be a date after $context.end plus 1 month minus 2 days, but is `2027-01-01`',
  ],
  [
    date('>', valueAt('$context.bad')),
    { v: '2027-01-01' },
    '$.v cannot be checked: $context.bad must be a real date (YYYY-MM-DD) or an RFC 3339 date-time',
  ],
  [
    rule('date', '$.secret', { operator: '==', value: '2001-01-01' }),
    { secret: '2002-02-02' },
    'Value of $.secret must be a date on the expected day',
  ],
])('words failure %#', (one, body, message) => {
  const context = { end: '2031-05-05', bad: 'soon' };
  expect(check(one, body, { context }).violations).toMatchObject([{ message }]);
});

it.each([
  [date('<', 'tomorrow'), '/value'],
  [date('<', '2027-02-30'), '/value'],
  [date('!=', 'today'), '/operator'],
  [date('<', 'today', { timeZone: 'BST' }), '/timeZone'],
  [date('<', 'today', { plus: { days: 1.5 } }), '/plus/days'],
  [date('<', 'today', { plus: { weeks: 1 } }), '/plus/weeks'],
  [date('<', 'today', { plus: { years: 1e9 } }), '/plus/years'],
  [date('<', 'today', { valuePath: '$.from' }), ''],
])('refuses %j', (one, pointer) => {
  expect(faultsOf(() => validatorOf({ rules: [one] }))).toMatchObject([
    { pointer: `/rules/0${pointer}` },
  ]);
});

it.each([
  [ADULT, 'string', ['test-without-now /tests/0']],
  [date('<', '2027-01-01'), 'string', []],
  [date('<', '2027-01-01'), 'number', ['type-mismatch /rules/0/jsonPath']],
  [date('<', FROM), 'string', ['type-mismatch /rules/0/valuePath']],
])('warns of %j on a %s: %j', (one, type, expected) => {
  const schema = { type: 'object', properties: { v: { type }, from: { type: 'number' } } };
  const ruleSet = { name: 'a', rules: [one], tests: [{ payload: {}, expect: 'fail' }] };
  const warnings = new RuleSetValidator().lint([ruleSet], { schema });
  expect(warnings.map(({ code, pointer }) => `${code} ${pointer}`)).toEqual(expected);
});
