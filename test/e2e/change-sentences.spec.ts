import fc from 'fast-check';
import { beforeEach, describe, expect, it } from 'vitest';
import { differences } from '../../apps/console/src/changes/differences.js';
import { summary } from '../../apps/console/src/form/sentences.js';
import { activeWindow, ruleSet, runs } from '../support/arbitraries.js';
import { startHost } from '../support/host.js';
import { matcher, rule } from '../support/rules.js';

let schema;
beforeEach(async () => {
  schema ??= (await (await startHost()).admin('GET', '/schema')).body;
});

const told = (before, after) =>
  differences(before, after, schema).map(
    ({ label, was, now }) =>
      `${label}: ${[was, now].filter((one) => one !== undefined).join(' → ')}`,
  );
const toldOfRules = (before, after) => told({ rules: before }, { rules: after });
const atMost = (value, more = {}) => rule('compare', '$.total', { operator: '<=', value, ...more });
const table = (rows, operator = '<=') => ({
  id: 'table-rule',
  when: [{ jsonPath: '$.country' }],
  // oxlint-disable-next-line unicorn/no-thenable -- a table's field
  then: [{ jsonPath: '$.total', operator }],
  rows,
});

it('sums up lists, tables and dates', () => {
  const says = (one) => summary({ rules: [one] }, schema);
  expect(says(rule('not-in', '$.email', { list: 'Throwaway mail' }))).toBe(
    'email must not be in the list “Throwaway mail”',
  );
  expect(
    says(
      table([
        ['DE', 5],
        ['FR', 6],
      ]),
    ),
  ).toBe('this table must hold (2 rows: if country is …, then total must be at most …)');
  expect(
    says(rule('date', '$.born', { operator: '<=', value: 'today', plus: { years: -18 } })),
  ).toBe('born must be on or before today minus 18 years');
  expect(says(rule('date', '$.day', { operator: '<=', value: '2027-01-02' }))).toBe(
    'day must be on or before 2 January 2027',
  );
});

describe('a change in sentences', () => {
  it('tells the settings', () => {
    const after = { scopes: ['orders'], activeUntil: '2027-01-03T00:00:00+01:00', status: 422 };
    expect(told({ mode: 'audit' }, after)).toEqual([
      'Scopes: everywhere → orders',
      'Stops applying: not set → 3 January 2027, 00:00 UTC+01:00',
      'Status: not set → 422',
      'Mode: audit → enforce',
    ]);
  });

  it('tells all of a new rule set', () => {
    const matchers = [matcher('equals', '$.country', { value: 'BR' })];
    const tests = [{ name: 'too much', payload: { total: 501 }, expect: 'fail' }];
    expect(told(undefined, { name: 'a', matchers, rules: [atMost(500)], tests })).toEqual([
      'Mode: enforce',
      'Scopes: everywhere',
      'Added condition: country is BR',
      'Added rule: total must be at most 500',
      'Added test: “too much”: {total: 501} must fail',
    ]);
  });

  it.each([
    [atMost('5'), 'total must be at most “5”'],
    [atMost('5\u200b '), 'total must be at most “5⟨U+200B⟩ ”'],
    [atMost(5, { optional: true }), 'total must be at most 5 (May be missing: true)'],
    [atMost(5, { message: 'Too much' }), 'total must be at most 5 (Message: “Too much”)'],
    [{ id: 'own-rule', jsonPath: '$.total', depot: 1 }, 'total own-rule (Depot: 1)'],
  ])('tells %j from a plain rule', (changed, now) => {
    expect(toldOfRules([atMost(5)], [changed])).toEqual([
      `Changed rule 1: total must be at most 5 → ${now}`,
    ]);
  });

  it('picks the changed values out of a long list', () => {
    const values = Array.from({ length: 1000 }, (_, i) => i);
    const oneOf = (some) => [rule('in', '$.zip', { values: some })];
    expect(toldOfRules(oneOf(values), oneOf(values.with(499, '499')))).toEqual([
      'Removed 1 value from rule 1 (zip must be one of its values): 499',
      'Added 1 value to rule 1 (zip must be one of its values): “499”',
    ]);
    expect(toldOfRules(oneOf([...values, 7]), oneOf(values))).toEqual([
      expect.stringContaining('Changed the order or the repeats'),
    ]);
  });

  it("tells a table's rows, their order and its columns", () => {
    const rows = [
      ['DE', 500],
      [['FR', 'BE'], 300],
      ['PL', 1],
      [null, 100],
    ];
    expect(toldOfRules([table(rows)], [table([rows[3], ['DE', 600], rows[1]], '<')])).toEqual([
      'Changed rule 1: this table must hold (if country is …, then total must be at most …) → this table must hold (if country is …, then total must be under …)',
      'Removed row 3 of rule 1: if country is PL, then total must be at most 1',
      'Changed row 2 of rule 1: if country is DE, then total must be at most 500 → if country is DE, then total must be under 600',
      'New order of the rows of rule 1, by old number: 4, 1 to 2',
    ]);
  });

  it('looks inside groups', () => {
    const each = (min) => [
      { id: 'each-rule', jsonPath: '$.items', rules: [rule('range', '@.n', { min })] },
    ];
    expect(toldOfRules(each(1), each(2))).toEqual([
      'Changed rule 1 of rule 1: n is in the range from 1 → n is in the range from 2',
    ]);
  });
});

describe('of any two revisions', () => {
  const LONG = 'x'.repeat(200);
  const VALUES = [5, '5', 'a', 'a ', 'a\u00ad', 'A', '', null, 'null', true, 'true', [], [5], {}];
  const longList = rule('in', '$.a', { values: Array.from({ length: 12 }, (_, i) => `v${i}`) });
  const tests = [{ name: 't', payload: { a: 5 }, now: 1, expect: 'pass' }];
  const revision = fc
    .tuple(ruleSet, activeWindow)
    .map(([one, window]) =>
      JSON.parse(JSON.stringify({ ...one, ...window, rules: [...one.rules, longList], tests })),
    );
  const edit = fc.record({
    at: fc.nat(),
    kind: fc.constantFrom('set', 'set', 'add', 'drop', 'swap', 'repeat'),
    key: fc.constantFrom('optional', 'message', 'ignoreCase', 'list', 'plus', 'own'),
    value: fc.constantFrom(...VALUES, `${LONG}1`, `${LONG}2`),
  });

  const placesIn = (holder) =>
    Object.entries(holder).flatMap(([key, value]) => [
      [holder, key],
      ...(typeof value === 'object' && value ? placesIn(value) : []),
    ]);
  function edited(start, edits) {
    const copy = structuredClone(start);
    for (const { at, kind, key: newKey, value } of edits) {
      const places = placesIn(copy);
      const [holder, key] = places[at % places.length];
      if (kind === 'set') holder[key] = structuredClone(value);
      else if (!Array.isArray(holder)) {
        if (kind === 'drop') delete holder[key];
        else holder[newKey] = structuredClone(value);
      } else if (kind === 'drop') holder.splice(+key, 1);
      else if (kind === 'swap') holder.unshift(...holder.splice(+key, 1));
      else holder.push(structuredClone(kind === 'add' ? value : holder[key]));
    }
    return copy;
  }
  const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);

  it('something is told exactly if they differ, and the two sides never read the same', () => {
    const property = fc.property(revision, fc.array(edit, { maxLength: 4 }), (before, edits) => {
      const after = edited(before, edits);
      const found = differences(before, after, schema);
      expect(found.length === 0).toBe(isSame(before, after));
      for (const { was, now } of found) expect(was).not.toBe(now);
    });
    fc.assert(property, runs(1500));
  });

  it('no edit hides behind another, nor in what is added', () => {
    // A member that is left out, and one that spells its default, mean and read the same.
    const meaning = (one) =>
      JSON.stringify(one, (key, value) => {
        const isDefault =
          (key === 'mode' && value === 'enforce') || (key === 'operator' && value === '==');
        const isEmpty = /^(?:scopes|matchers|rules|tests|then)$/.test(key) && isSame(value, []);
        if (isDefault || isEmpty) return undefined;
        if (key === 'values' && Array.isArray(value))
          return value.map((v) => JSON.stringify(v)).sort();
        if (key.endsWith('Path') && typeof value === 'string') return value.replace(/^\$\.?/, '');
        const isObject = typeof value === 'object' && value && !Array.isArray(value);
        return isObject
          ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
          : value;
      });
    const edits = fc.array(edit, { maxLength: 2 });
    const property = fc.property(revision, edits, edit, edit, (before, shared, one, other) => {
      const [a, b] = [one, { ...other, at: one.at }].map((last) =>
        edited(before, [...shared, last]),
      );
      fc.pre(meaning(a) !== meaning(b));
      expect(told(before, a)).not.toEqual(told(before, b));
      expect(told(undefined, a)).not.toEqual(told(undefined, b));
    });
    fc.assert(property, runs(1500));
  });
});
