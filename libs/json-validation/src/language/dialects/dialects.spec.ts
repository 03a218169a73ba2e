import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  damaged,
  expression,
  filter,
  payload,
  runs,
} from '../../../../../test/support/arbitraries.js';
import { faultsOf, validatorOf } from '../../../../../test/support/rules.js';
import { parseExpression, parseFilter } from '../../core.js';

describe('json-rules', () => {
  const evaluate = (fields, x, options?) =>
    parseExpression({ path: '$.x', ...fields }).evaluate({ x, five: 5, list: [5] }, options);

  it.each([
    [{ type: 'equals', value: 5 }, '5', true],
    [{ type: 'equals', value: '5' }, 5, false],
    [{ type: 'equals', value: '[1, 2]' }, [1, 2], true],
    [{ type: 'equals', value: null }, null, false],
    [{ type: 'equals', value: '$.none', extractValueFromPath: true }, null, true],
    [{ type: 'not_equals', value: 1 }, undefined, true],
    [{ type: 'not_equals', value: 1, defaultResult: null }, undefined, false],
    [{ type: 'greater_than', value: '$.five', extractValueFromPath: 'true' }, 6, true],
    [{ type: 'between', lowerBound: '1', upperBound: 2 }, 2, false],
    [{ type: 'not_in', values: [] }, 1, false],
    [{ type: 'not_in', extractValues: true, valuesPath: '$.none[*]' }, 1, true],
    [{ type: 'contains_all', extractValues: true, valuesPath: '$.list' }, [5, 5], true],
    [{ type: 'starts_with', value: 'É', ignoreCase: true }, 'école', true],
    [{ type: 'matches', value: '$.x', extractValueFromPath: true }, '(', undefined],
    [{ type: 'exists', path: '$.x[*].none' }, [], true],
  ])('%j on %j is %s', (fields, x, expected) => {
    expect(evaluate(fields, x)).toBe(expected);
  });

  const date = (operand, pattern, zoneOffSet?) => ({
    operation: 'date_time',
    operand,
    pattern,
    zoneOffSet,
  });
  it.each([
    [{ operation: 'divide', operand: 2 }, -7, -3],
    [{ operation: 'divide', operand: 2 }, ' 7 ', 3.5],
    [{ operation: 'modulo', operand: 5 }, -17, -2],
    [{ operation: 'add', operand: 1 }, '0x10', undefined],
    [{ operation: 'sub_str', beginIndex: 1, endIndex: 9 }, 'abc', undefined],
    [{ operation: 'sub_str', beginIndex: 9, suppressExceptions: true }, 'abc', ''],
    [{ operation: 'epoch', operand: 'year' }, 99_999_999_999, 5138],
    [{ operation: 'epoch', operand: 'year' }, 100_000_000_000, 1973],
    [{ operation: 'epoch', operand: 'year' }, 1e300, undefined],
    [{ operation: 'epoch', operand: 'day_of_week', zoneOffSet: '-1' }, 0, 3],
    [{ operation: 'current_epoch_diff' }, 400, 600],
    [date('week_of_year', null, '+05:30'), '2026-01-07T19:00:00Z', 2],
    [date('year', null), '2026-02-30T00:00:00Z', undefined],
    [date('month_of_year', 'yyyy-MM-dd'), '2026-2-31 and more', 3],
    [date('hour_of_day', "hh 'o''clock' a"), "12 o'clock am", 0],
    [date('day_of_month', 'yyyyMMdd'), 20_261_205, 5],
    [date('hour_of_day', 'EEE, d MMM yyyy HH:mm Z'), 'Sunday, 20 december 2026 10:00 -0230', 12],
  ])('%j of %j is %j', (preoperation, x, value) => {
    expect(evaluate({ type: 'equals', value: value ?? 0, preoperation }, x, { now: 1000 })).toBe(
      value === undefined ? undefined : true,
    );
  });

  it('gives the same result in any time zone', () => {
    const zone = process.env.TZ;
    process.env.TZ = 'Pacific/Kiritimati';
    try {
      expect(
        evaluate(
          { type: 'equals', value: 23, preoperation: date('hour_of_day', 'yyyy-MM-dd HH') },
          '2026-03-29 23',
        ),
      ).toBe(true);
    } finally {
      if (zone === undefined) delete process.env.TZ;
      else process.env.TZ = zone;
    }
  });

  const both = {
    type: 'and',
    children: [
      { type: 'less_than', path: '$.a', value: 1 },
      { type: 'exists', path: 'b' },
    ],
  };

  it('debugs with a reason for each failure', () => {
    const reason = [
      'Value of $.a must be less than 1, but is `2`',
      'Value of b must exist, but is missing',
    ];
    expect(parseExpression(both).debug({ a: 2 })).toEqual({
      expressionType: 'and',
      path: null,
      value: null,
      failed: true,
      reason,
    });
    expect(parseExpression(both.children[0]).debug({ a: 2 })).toEqual({
      expressionType: 'less_than',
      path: '$.a',
      value: 2,
      failed: true,
      reason: [reason[0]],
    });
    expect(parseExpression(both).debug({ a: 0, b: 1 })).toEqual({
      expressionType: null,
      path: null,
      value: null,
      failed: false,
      reason: null,
    });
  });

  it('names the failing paths in violations', () => {
    const { violations } = validatorOf({
      rules: [{ id: 'expression-rule', expression: both }],
    }).checkSync({ a: 2 });
    expect(violations).toMatchObject([
      { rule: 'expression-rule', path: '$.a', pointer: '/a' },
      { rule: 'expression-rule', path: '$.b' },
    ]);
  });

  it('points to every fault', () => {
    const rule = {
      type: 'or',
      children: [
        { type: 'equal' },
        { type: 'in', path: '$.', preoperation: { operation: 'divide', operand: 0 } },
      ],
    };
    expect(faultsOf(() => parseExpression(rule)).map(({ pointer }) => pointer)).toEqual([
      '/children/0/type',
      '/children/1/path',
      '/children/1/preoperation/operand',
      '/children/1/values',
    ]);
  });
});

describe('JSON-Filter', () => {
  it.each([
    ['eq', 7, [[7], null], true],
    ['eq', 7, [7, 7], false],
    ['ne', 7, undefined, false],
    ['ne', 7, '7', true],
    ['lt', true, false, true],
    ['rx', 'a.', 'abc', false],
    ['nin', [], 1, true],
    ['ct', 'a', 'abc', false],
    ['nct', 'a', null, true],
  ])('%s %j on %j is %s', (operator, value, x, expected) => {
    expect(parseFilter({ [operator]: { field: '$.x', value } }).evaluate({ x }).match).toBe(
      expected,
    );
  });

  it('reads YAML, and gives the results of all children of a failed group', () => {
    const result = parseFilter(
      'AND:\n  - Eq: { field: $.a, value: 1, note: x }\n  - gt: { field: $.b, value: 1 }',
    ).evaluate({ a: 1 });
    expect(result).toStrictEqual({
      operatorName: 'and',
      match: false,
      causeDescription: expect.any(String),
      childOperators: [
        { operatorName: 'equal', match: true, operator: { eq: { field: '$.a', value: 1 } } },
        {
          operatorName: 'greater than',
          match: false,
          causeDescription: expect.stringContaining('missing'),
          operator: { gt: { field: '$.b', value: 1 } },
        },
      ],
    });
  });

  it('limits complexity', () => {
    const sized = (count) => ({ or: Array.from({ length: count - 1 }, () => ({ and: [] })) });
    expect([42, 43].map((count) => faultsOf(() => parseFilter(sized(count))).length)).toEqual([
      0, 1,
    ]);
    expect(parseFilter(sized(43), { maxComplexity: 43 }).evaluate({}).match).toBe(true);
  });

  it('as a matcher is not dodged by nesting beyond the limit', () => {
    const validator = validatorOf({
      matchers: [{ id: 'filter-matcher', filter: { ct: { field: '$..x', value: 1 } } }],
      rules: [{ id: 'any-of-rule', rules: [] }],
    });
    expect(
      validator.checkSync(JSON.parse(`${'['.repeat(600)}{"x":1}${']'.repeat(600)}`)).valid,
    ).toBe(false);
  });
});

it.each([
  ['expression', parseExpression, expression],
  ['filter', parseFilter, filter],
])('any %s is refused, or evaluates and loads again as the same', (_, parse, sound) => {
  let loaded = 0;
  fc.assert(
    fc.property(
      fc.oneof(sound, damaged(sound), fc.jsonValue(), fc.string()),
      payload,
      (given, body) => {
        if (faultsOf(() => parse(given)).length > 0) return;
        loaded++;
        const again = parse(JSON.stringify(parse(given)));
        expect(JSON.stringify(again.evaluate(body))).toBe(
          JSON.stringify(parse(given).evaluate(body)),
        );
      },
    ),
    runs(2000),
  );
  expect(loaded).toBeGreaterThan(400);
});
