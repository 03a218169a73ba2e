import fc from 'fast-check';
import { RuleSetBuilder, RuleSetValidator, table } from 'nestjs-json-validation/core';
import { describe, expect, it } from 'vitest';
import { runs, tableOf } from '../../../../../../test/support/arbitraries.js';
import { componentOf, faultsOf, validatorOf } from '../../../../../../test/support/rules.js';

/** A column is a path, or a path and an operator. */
const columns = (text) =>
  text
    .split(', ')
    .filter(Boolean)
    .map((one) => {
      const [jsonPath, operator] = one.split(' ');
      return { jsonPath, operator };
    });
const of = (when, demands, rows, more = {}) =>
  // oxlint-disable-next-line unicorn/no-thenable -- a table's field
  table({ when: columns(when), then: columns(demands), rows, ...more });
const SHIPPING = of('$.country, $.grams <=', '$.total <=', [
  ['DE', 2000, 500],
  [['FR', 'BE'], null, 300],
  [null, null, 100],
]);
const messages = (one, body, options?) =>
  validatorOf({ rules: [one] })
    .checkSync(body, options)
    .violations.map(({ message }) => message);
const faults = (one, options?) => faultsOf(() => validatorOf({ rules: [one] }, options));
const warnings = (one, schema?) =>
  new RuleSetValidator()
    .lint([{ name: 'a', rules: [one] }], { schema })
    .map(({ code, pointer }) => `${code} ${pointer.replace('/rules/0/', '')}`);
const long = (length) =>
  of(
    '$.a, $.b',
    '$.c <=',
    Array.from({ length }, (_, i) => [`a${i >> 3}`, `b${i % 8}`, i]),
  );

describe('against a naive reading of the docs', () => {
  const cellHolds = (value, operator, cell) => {
    if (cell === null) return true;
    if (value === undefined || value === null) return false;
    const list = [cell].flat();
    if (typeof value !== typeof list[0]) return undefined;
    return {
      '==': list.includes(value),
      '!=': !list.includes(value),
      '<': value < cell,
      '<=': value <= cell,
      '>': value > cell,
      '>=': value >= cell,
    }[operator];
  };
  function naive({ when, then: demands, rows, otherwise }, body) {
    const truths = (own, cells) =>
      own.map(({ jsonPath, operator = '==' }, i) =>
        cellHolds(body[jsonPath[2]], operator, cells[i]),
      );
    const failed = new Set();
    let isCertain = true;
    let decider = -1;
    for (const [index, row] of rows.entries()) {
      const picks = truths(when, row);
      if (picks.includes(false)) continue;
      const results = truths(demands, row.slice(when.length));
      for (const [i, result] of results.entries()) if (result !== true) failed.add(i);
      if (picks.includes(undefined)) isCertain = false;
      else {
        decider = index;
        isCertain &&= results.includes(false);
        break;
      }
    }
    const paths = [...failed].sort((a, b) => a - b).map((i) => demands[i].jsonPath);
    if (decider < 0 && otherwise === 'fail') paths.push('$');
    return { paths, decider, isFalse: isCertain && paths.length > 0 };
  }
  const tables = tableOf(fc.constantFrom('$.a', '$.b', '$.c'));
  const VALUES = [undefined, null, -1, 0, 1, 1.5, 2, 3, 'a', 'ab', 'b', 'z', true, false, ['a']];
  const value = fc.constantFrom(...VALUES);
  const bodies = fc.array(fc.record({ a: value, b: value, c: value }), {
    minLength: 25,
    maxLength: 25,
  });

  it('has the same violations, alone and in a list, and is negated only where it is surely false', () => {
    const seen = { pass: 0, false: 0, undecidable: 0 };
    fc.assert(
      fc.property(tables, bodies, (one, all) => {
        const inList = JSON.parse(JSON.stringify(one).replaceAll('$.', '@.'));
        const [plain, negated, looped] = [
          one,
          { id: 'none-of-rule', rules: [one] },
          { id: 'each-rule', jsonPath: '$', rules: [inList] },
        ].map((form) => validatorOf({ rules: [form] }));
        const pathsOf = (verdict) => verdict.violations.map(({ path }) => path);
        for (const body of all) {
          const { paths, isFalse } = naive(one, body);
          expect(pathsOf(plain.checkSync(body))).toEqual(paths);
          expect(pathsOf(looped.checkSync([body]))).toEqual(
            paths.map((path) => path.replace('$', () => '$[0]')),
          );
          expect(negated.checkSync(body).valid).toBe(isFalse);
          seen[paths.length === 0 ? 'pass' : isFalse ? 'false' : 'undecidable']++;
        }
      }),
      runs(500),
    );
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(1000);
  });

  it('calls no row hidden that decides for some payload', () => {
    const all = VALUES.flatMap((a) => VALUES.flatMap((b) => VALUES.map((c) => ({ a, b, c }))));
    let count = 0;
    fc.assert(
      fc.property(tables, (one) => {
        const hidden = warnings(one).filter((text) => text.startsWith('hidden-row'));
        if (hidden.length === 0) return;
        const deciding = new Set(all.map((body) => `hidden-row rows/${naive(one, body).decider}`));
        expect(hidden.filter((text) => deciding.has(text))).toEqual([]);
        count++;
      }),
      runs(150),
    );
    expect(count).toBeGreaterThan(30);
  });
});

describe('a violation', () => {
  it.each([
    [{ country: 'BE', total: 301 }, 'Value of $.total must be at most `300`, but is `301`'],
    [{ country: 'DE', grams: 2001 }, 'Value of $.total must be at most `100`, but is missing'],
    [{ country: 'BE', total: '1' }, 'Value of $.total must be a number, but is `1` (a string)'],
    [{ country: ['BE'], total: 301 }, '$.total cannot be checked: $.country must be a string'],
    [
      { country: 'DE', grams: NaN, total: 101 },
      '$.total cannot be checked: $.grams must be a number',
    ],
  ])('for %j shows no row but the one that decides', (body, message) => {
    expect(messages(SHIPPING, body)).toEqual([message]);
  });

  it('shows no secret, no context value and no list of forbidden values', () => {
    const one = of('$context.plan', '$.pin, $.name !=', [['gold', '4711', ['root', 'admin']]]);
    expect(messages(one, { pin: '1', name: 'root' }, { context: { plan: 'gold' } })).toEqual([
      'Value of $.pin must be the expected value',
      'Value of $.name must not be `root`',
    ]);
  });

  it('stands at the element if no row holds', () => {
    const pairs = of('@.from, @.to', '', [['new', 'paid']], { otherwise: 'fail' });
    const each = { id: 'each-rule', jsonPath: '$', rules: [pairs] };
    expect(
      messages(each, [
        { from: 'new', to: 'paid' },
        { from: 'paid', to: 'new' },
      ]),
    ).toEqual(['This combination of $[1].from and $[1].to is not allowed']);
  });

  it("has the table's message, translation and code", () => {
    const own = {
      ...SHIPPING,
      message: '{path}: {value}',
      messages: { de: '{value} zu viel' },
      code: 'x',
    };
    const validator = validatorOf(new RuleSetBuilder('a').validates(own).build());
    expect(validator.checkSync({ total: 101 }).violations).toEqual([
      {
        ruleSet: 'a',
        rule: 'table-rule',
        path: '$.total',
        pointer: '/total',
        message: '$.total: 101',
        code: 'x',
      },
    ]);
    expect(messages(own, { total: 101 }, { language: 'de' })).toEqual(['101 zu viel']);
  });
});

it('a function that cannot be read matters only to a cell that looks at it', () => {
  const one = of('$.kind, sum($.a[*]) >', 'sum($.b[*]) <=', [
    ['x', 5, 1],
    ['y', null, null],
  ]);
  expect(messages(one, { kind: 'y', a: ['?'], b: ['?'] })).toEqual([]);
  expect(messages(one, { kind: 'x', a: ['?'], b: [1] })).toEqual([]);
  expect(messages(one, { kind: 'x', a: ['?'], b: [2] })).toEqual([
    expect.stringContaining('picks its row cannot be read'),
  ]);
  expect(messages(one, { kind: 'x', a: [6], b: ['?'] })).toEqual([
    expect.stringContaining('cannot be checked'),
  ]);
});

it('reads a bigint as a number and a Date as its text', () => {
  const one = of('$.a, $.b >=', '$.c', [[1, '2027-01-01', true]]);
  expect(messages(one, { a: 1n, b: new Date('2027-02-01'), c: false })).toHaveLength(1);
  expect(messages(one, { a: 1n, b: new Date('2026-02-01'), c: false })).toEqual([]);
});

it.each([
  [of('$.a', '$.b', [['x']]), '/rows/0', 'must have 2 cells'],
  [of('$.a', '$.b', [['x', {}]]), '/rows/0/1', 'a cell must be'],
  [of('$.a', '$.b', [[[], 1]]), '/rows/0/0', 'empty list'],
  [of('$.a', '$.b', [[['x', 1], 1]]), '/rows/0/0/1', 'only strings'],
  [of('$.a', '$.b', [[[null], 1]]), '/rows/0/0/0', 'only strings'],
  [of('$.a <', '$.b', [[[1], 1]]), '/rows/0/0', 'under `<`'],
  [of('$.a <', '$.b', [[true, 1]]), '/rows/0/0', 'under `<`'],
  [of('$.a <', '$.b', [['2027-01-01T00:00:00Z', 1]]), '/rows/0/0', 'field-date'],
  [of('$.a', '$.b', [[2 ** 53, 1]]), '/rows/0/0', '2^53'],
  [of('$.a[*]', '$.b', []), '/when/0/jsonPath', 'one value'],
  [of('$.a', '$.b =', []), '/then/0/operator', '=='],
  [of('', '$.b', []), '/when', 'at least one'],
  [of('$.a', '', []), '/then', 'unless'],
  [{ ...SHIPPING, when: [{ jsonPath: '$.a', op: '<' }] }, '/when/0/op', 'unknown field'],
  [long(10_000), '', 'limits.maxConditions'],
])('refuses fault %# with its place', (one, pointer, words) => {
  expect(faults(one)).toEqual([
    { pointer: `/rules/0${pointer}`, message: expect.stringContaining(words) },
  ]);
});

it('gives way to a host component with its id', () => {
  const components = ['table-rule', 'field-date-rule', 'field-date-matcher'].map((id) =>
    componentOf(id, () => true),
  );
  const rules = [{ id: 'table-rule' }, { id: 'field-date-rule' }];
  const validator = validatorOf(
    { matchers: [{ id: 'field-date-matcher' }], rules },
    { components },
  );
  expect(validator.checkSync({}).valid).toBe(true);
});

describe('a table of 2,000 rows', () => {
  const one = long(2000);

  it('is explained by the row that decides', async () => {
    const { ruleSets } = await validatorOf({ rules: [one] }).explain({
      a: 'a200',
      b: 'b1',
      c: 1602,
    });
    expect(ruleSets[0].rules[0].children).toEqual([
      {
        id: 'row 1602',
        result: true,
        children: [
          { id: 'when', result: true, path: '$.a', value: 'a200' },
          { id: 'when', result: true, path: '$.b', value: 'b1' },
        ],
      },
      {
        id: 'table-rule',
        result: false,
        path: '$.c',
        value: 1602,
        message: expect.stringContaining('`1601`'),
      },
    ]);
  });

  it('lists only the first undecidable rows, and hides secrets', async () => {
    const { ruleSets } = await validatorOf({ rules: [one] }, { redact: ['$.b'] }).explain({
      a: 1,
      b: 'b1',
      c: 0,
    });
    const { children } = ruleSets[0].rules[0];
    expect(children.map(({ id }) => id)).toEqual([
      'row 2',
      'row 10',
      'row 18',
      '247 more rows',
      'otherwise',
      'table-rule',
    ]);
    expect(JSON.stringify(children)).not.toContain('b1');
  });

  it('pays for the rows that it tries', () => {
    const inList = JSON.parse(JSON.stringify(one).replaceAll('$.', '@.'));
    const validator = validatorOf(
      { rules: [{ id: 'each-rule', jsonPath: '$', rules: [inList] }] },
      { limits: { maxTotalVisits: 100_000 } },
    );
    const check = (a) => validator.checkSync(Array(1000).fill({ a, b: 'b1', c: 0 })).violations;
    expect(check('a7')).toEqual([]);
    expect(check(7)).toMatchObject([{ rule: 'limits.maxTotalVisits' }]);
  });

  it('is searched to its end for hidden rows', () => {
    expect(warnings({ ...one, rows: [...one.rows, one.rows[1999]] })).toEqual([
      'hidden-row rows/2000',
    ]);
  });
});

it.each([
  ['$.a', [null, 'x'], true],
  ['$.a', ['x', null], false],
  ['$.a', [['x', 'y'], 'y'], true],
  ['$.a', ['y', ['x', 'y']], false],
  ['$.a', ['y', 'x', ['x', 'y']], true],
  ['$.a', [1, '1'], false],
  ['$.a !=', ['x', ['x', 'y']], true],
  ['$.a !=', [['x', 'y'], 'x'], false],
  ['$.a <', [10, 10], true],
  ['$.a <=', [10, 5], true],
  ['$.a <=', [5, 10], false],
  ['$.a >', [5, 10], true],
])('under %s, the last of %j is hidden: %s', (when, cells, isHidden) => {
  const one = of(
    when,
    '$.b',
    cells.map((cell) => [cell, 1]),
  );
  expect(warnings(one)).toEqual(isHidden ? [`hidden-row rows/${cells.length - 1}`] : []);
});

it.each([
  [
    of('$.countri', '$.total', [
      ['DE', 1],
      ['FR', 2],
    ]),
    'unknown-field when/0/jsonPath',
  ],
  [
    of('$.country', '$.totl', [
      ['DE', 1],
      ['FR', 2],
    ]),
    'unknown-field then/0/jsonPath',
  ],
  [
    of('$.country', '$.total', [
      ['DE', 'a'],
      ['FR', 'b'],
    ]),
    'type-mismatch then/0',
  ],
  [
    of('$.country', '$.total', [
      ['DE', 1],
      ['FR', '2'],
    ]),
    'type-mismatch rows/1/1',
  ],
  [
    of('$.plan', '$.total', [
      ['free', 1],
      ['Gold', 2],
    ]),
    'type-mismatch rows/1/0',
  ],
  [
    of('$.country', '$.total', [
      ['DE', 1],
      ['FR ', 2],
    ]),
    'odd-value rows/1/0',
  ],
  [
    of('$.country <', '$.total', [
      ['10', 1],
      ['20', 2],
    ]),
    'number-as-text rows/0/0',
  ],
  [
    {
      id: 'each-rule',
      jsonPath: '$.items',
      rules: [of('$.country', '', [], { otherwise: 'fail' })],
    },
    'body-in-each rules/0/when/0/jsonPath',
  ],
])('gives warning %# once, at its column or cell', (one, warning) => {
  const properties = {
    country: { type: 'string' },
    total: { type: 'number' },
    plan: { enum: ['free', 'gold'] },
    items: { type: 'array' },
  };
  expect(warnings(one, { type: 'object', properties, additionalProperties: false })).toEqual([
    warning,
  ]);
});
