import fc from 'fast-check';
import { LISTS } from './lists.js';

/** Seeded, so that a failure repeats. FUZZ=100 runs a hundred times as many cases, on a new seed. */
export const runs = (count) =>
  process.env.FUZZ
    ? { numRuns: count * Number(process.env.FUZZ) }
    : { numRuns: count, seed: 20_261_220 };

// Few names and values, so that rules and payloads meet often; some of them hostile.
const NAMES = [
  'a',
  'a',
  'a',
  'b',
  'b',
  'c',
  '0',
  'length',
  'constructor',
  '__proto__',
  '"]);throw 1;//',
  '*',
];
export const name = fc.constantFrom(...NAMES);
export const scalar = fc.constantFrom(
  0,
  1,
  2,
  2.5,
  -1,
  '',
  'a',
  'A',
  'ab',
  '1',
  'true',
  '`${1}`',
  'rather a long string',
  '2026-01-01',
  '192.0.2.1',
  true,
  false,
  null,
);

export const json = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, scalar, tie('object'), fc.array(tie('value'), { maxLength: 3 })),
  object: fc
    .array(fc.tuple(name, tie('value')), { maxLength: 5 })
    .map((entries) => Object.fromEntries(entries)),
}));
export const payload = fc.oneof({ arbitrary: json.object, weight: 8 }, json.value);

const nameStep = name.map((key) => `[${JSON.stringify(key)}]`);
const singleStep = fc.oneof(
  { arbitrary: nameStep, weight: 5 },
  fc.constantFrom('[0]', '[-1]', '[1]'),
);
export const chainStep = fc.oneof({ arbitrary: singleStep, weight: 3 }, fc.constant('[*]'));
export const searchStep = fc.constantFrom(
  '..a',
  '..*',
  '..[0]',
  '[1:]',
  '[::-1]',
  '[-2:5:2]',
  "[0,'a',0]",
  '[?@.a]',
  '[?!@.b]',
  '[?@ == 1]',
  '[?@.a != $.b]',
  "[?@ < 'ab']",
  '[?@.a >= 1 && @.b || @[0]]',
  '[?length(@) == 2]',
  '[?count(@.*) > 1]',
  "[?match(@, 'a.?')]",
  "[?search(@, '[A-Z]')]",
  '[?value(@..a) == 1]',
  '[?@[?@ == $.a]]',
  "[?@.a == 'a' || 1 < @.b]",
  '[?@.a != null && !(@[0] <= $.b)]',
  '[?@ == @.a]',
);

const pathOf = (step, roots = ['$', '$', '@', '@', '$context']) =>
  fc
    .tuple(fc.constantFrom(...roots), fc.array(step, { maxLength: 3, size: 'xsmall' }))
    .map(([root, steps]) => root + steps.join(''));
const single = pathOf(singleStep);
const path = fc.oneof(
  { arbitrary: fc.constantFrom('$.a', '$.b', '@.a', '/a/0', '$context.a'), weight: 5 },
  { arbitrary: pathOf(chainStep), weight: 5 },
  pathOf(fc.oneof(chainStep, searchStep)),
  fc.constantFrom(
    '$.a.length()',
    '$.*~',
    '$..a^',
    '@~',
    '@^.a',
    '$.*.a^.b',
    '$..*@integer()',
    '$.a[?(@.a in [1,2])]',
    'sum(@.a[*])',
    'sum($[*].a)',
    'sum($.*.a[*])',
    'avg(@.a[*].b)',
    'count($.*[?@.a])',
    'count(@.a)',
    'count($..a)',
    'avg($.a)',
    '@.a.sum()',
    'sum($.*[?@ > 0])',
  ),
);
const list = fc.array(fc.oneof({ arbitrary: scalar, weight: 9 }, json.value), { maxLength: 4 });
const equality = fc.oneof(
  { arbitrary: fc.record({ value: scalar }), weight: 4 },
  fc.record(
    { value: json.value, tolerance: fc.constant(0.5), ignoreCase: fc.boolean() },
    { requiredKeys: ['value'] },
  ),
  fc.record({ valuePath: single }),
);
// Most values are text, which only these two can always decide.
export const listName = fc.constantFrom('words', 'codes', ...LISTS.map((one) => one.name));
const membership = fc.oneof(
  fc.record({ list: listName }),
  fc.record({ values: list }),
  fc.record({ values: list, ignoreCase: fc.boolean() }),
  fc.record({ valuesPath: single }),
);
const operator = fc.constantFrom('<', '<=', '>', '>=');
const none = fc.constant({});
const FIELDS = {
  equals: equality,
  'not-equals': equality,
  'not-empty': none,
  exists: none,
  absent: none,
  unique: none,
  type: fc.record({ type: fc.constantFrom('string', 'integer', ['array', 'object']) }),
  in: membership,
  'not-in': membership,
  compare: fc.oneof(
    fc.record({ operator, value: fc.constantFrom(1, 'a') }),
    fc.record({ operator, valuePath: single }),
    fc.record({ operator, valuePath: fc.constantFrom('sum($.*)', 'count(@.*)', '$.a.length()') }),
  ),
  date: fc
    .tuple(
      fc.constantFrom('<', '<=', '==', '>=', '>'),
      fc.oneof(
        fc.record({ value: fc.constantFrom('today', '2026-01-01') }),
        fc.record({ valuePath: single }),
      ),
      fc.constantFrom({}, { plus: { months: -1, days: 31 } }, { timeZone: 'America/Denver' }),
    )
    .map(([order, other, more]) => ({ operator: order, ...other, ...more })),
  range: fc.constant({ min: 0, max: 2 }),
  length: fc.constant({ min: 1, max: 2 }),
  matches: fc.record({ pattern: fc.constantFrom('^a', 'b|1') }),
  format: fc.constant({ format: 'date' }),
  contains: fc.record({ value: scalar }),
};

const dialectPath = fc.constantFrom('$.a', '$.b', '$.a.b', '$.a[*]', '$..a', '$.a.sum()');
export const expression = fc.letrec((tie) => ({
  rule: fc.oneof(
    { maxDepth: 2 },
    fc.record(
      {
        type: fc.constantFrom('equals', 'not_equals'),
        path: dialectPath,
        value: scalar,
        defaultResult: fc.boolean(),
      },
      { requiredKeys: ['type', 'path', 'value'] },
    ),
    fc.record({
      type: fc.constantFrom('in', 'not_in', 'contains_any'),
      path: dialectPath,
      values: list,
    }),
    fc.record({
      type: fc.constantFrom('less_than', 'equals', 'matches'),
      path: dialectPath,
      value: dialectPath,
      extractValueFromPath: fc.constant(true),
    }),
    fc.record({
      type: fc.constant('equals'),
      path: dialectPath,
      value: fc.constant(2),
      preoperation: fc.constantFrom({ operation: 'size' }, { operation: 'add', operand: 1 }),
    }),
    fc.record({
      type: fc.constantFrom('and', 'or', 'not'),
      children: fc.array(tie('rule'), { maxLength: 2 }),
    }),
  ),
})).rule;

const operand = scalar.filter((value) => value !== null);
export const filter = fc.letrec((tie) => ({
  rule: fc
    .oneof(
      { maxDepth: 2 },
      fc.tuple(
        fc.constantFrom('eq', 'eq', 'ne', 'lt', 'ct', 'nct'),
        fc.record({ field: dialectPath, value: operand }),
      ),
      fc.tuple(
        fc.constantFrom('in', 'nin'),
        fc.record({ field: dialectPath, value: fc.array(operand, { maxLength: 3 }) }),
      ),
      fc.tuple(fc.constantFrom('and', 'or'), fc.array(tie('rule'), { maxLength: 2 })),
    )
    .map(([key, body]) => ({ [key]: body })),
})).rule;

const celField = fc.constantFrom(
  'body.a',
  'body.b',
  'self',
  'self.a',
  "body['a'][0]",
  'context.a',
  'body.a.b',
  'body.constructor',
);
const celLiteral = scalar.map((value) => JSON.stringify(value));
export const celExpression = fc.letrec((tie) => ({
  test: fc.oneof(
    { maxDepth: 2 },
    fc
      .tuple(celField, fc.constantFrom('==', '==', '!=', '<', '<=', '>', '>='), celLiteral)
      .map((parts) => parts.join(' ')),
    fc
      .tuple(celField, fc.array(celLiteral, { maxLength: 3 }))
      .map(([field, values]) => `${field} in [${values.join()}]`),
    fc
      .tuple(
        celField,
        fc.constantFrom(
          'has(X.a)',
          'size(X) > 0',
          'size(X) <= 1',
          '1 < X',
          'X',
          'X == body.b',
          "X.startsWith('a')",
          'X.all(x, x != 1)',
          'X.exists(x, x.a >= 1 || x == body.b)',
          'X.all(x, size(x) > 0 && x.all(y, y != x))',
          'X.?a.orValue(1) == 1',
          'date(X) < now',
          'X + 1 > 2',
          'X.size() == 1',
          '1.5 < size(X)',
          'X != body.b',
          'X <= body.a',
          "X.contains('b')",
          "X.matches('^a|1')",
          "X.endsWith('b')",
          'X.all(x, x in [1, 2.5, true, null])',
          'X.exists(x, has(x.a) && x.a + 1 > 1)',
          'X.all(x, x.exists(y, y == 1))',
          'X.exists(x, x == self)',
          'X.all(body, body == .body.b)',
          'X.exists(context, context.a == 1)',
          'X.all(x, body.a == 1)',
          "X in ['a', 1, 2, 3, 4, 5, 6, 7, 8]",
        ),
      )
      .map(([field, text]) => text.replaceAll('X', field)),
    fc
      .tuple(tie('test'), fc.constantFrom('&&', '||'), tie('test'))
      .map((parts) => `(${parts.join(' ')})`),
    tie('test').map((test) => `!(${test})`),
    fc.tuple(tie('test'), tie('test'), tie('test')).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
  ),
})).test;

const CELLS = [
  [0, 1, 2],
  ['a', 'ab', 'b'],
  [true, false],
];

/** A sound table on these paths. A column mostly keeps to one type. */
export function tableOf(paths) {
  const column = fc.record({
    jsonPath: paths,
    operator: fc.oneof(fc.constantFrom('==', '==', '!='), fc.constant('=='), operator),
    type: fc.nat(2),
  });
  const cellOf = ({ operator: own, type }) => {
    const isEquality = own === '==' || own === '!=';
    const ofType = (index) =>
      isEquality
        ? fc.oneof(fc.constantFrom(...CELLS[index]), fc.subarray(CELLS[index], { minLength: 1 }))
        : fc.constantFrom(...CELLS[index % 2]);
    return fc.oneof(
      { arbitrary: ofType(type), weight: 20 },
      { arbitrary: fc.constant(null), weight: 8 },
      ofType((type + 1) % 3),
    );
  };
  const written = (columns) =>
    columns.map((own) => ({ jsonPath: own.jsonPath, operator: own.operator }));
  return fc
    .tuple(
      fc.oneof(
        fc.array(column, { minLength: 1, maxLength: 2 }),
        fc.array(column, { minLength: 1, maxLength: 6 }),
      ),
      fc.array(column, { minLength: 1, maxLength: 2 }),
    )
    .chain(([when, demands]) =>
      fc.record({
        id: fc.constant('table-rule'),
        when: fc.constant(written(when)),
        // oxlint-disable-next-line unicorn/no-thenable -- a table's field
        then: fc.constant(written(demands)),
        rows: fc.array(fc.tuple(...[...when, ...demands].map(cellOf)), { maxLength: 8 }),
        otherwise: fc.constantFrom('pass', 'pass', 'fail'),
      }),
    );
}

export const table = tableOf(
  fc.oneof(
    { arbitrary: fc.constantFrom('$.a', '$.b', '@.a', '@.b', '@', '$context.a'), weight: 6 },
    single,
    fc.constantFrom('sum(@.a[*])', 'count($.*)', '$.a.length()'),
  ),
);

/** Around the `now` of the property tests that set one. */
export const NOW = '2026-01-01T03:00:00Z';
export const activeWindow = fc.constantFrom(
  {},
  {},
  { activeFrom: NOW },
  { activeUntil: NOW },
  { activeFrom: '2026-01-01T03:00:00.001Z' },
  { activeFrom: '2025-01-01T00:00:00Z', activeUntil: '2026-01-01T03:00:00-01:00' },
);

/** It stands apart from `celExpression`, which other implementations of CEL must understand. */
export const celLookup = fc
  .tuple(
    celField,
    listName,
    fc.constantFrom(
      'inList(X, L)',
      '!inList(X, L)',
      'inList(X.?a, L)',
      'X.exists(x, inList(x, L))',
      'X.all(x, !inList(x.a, L))',
      "X == 'a' || inList(X, L)",
    ),
  )
  .map(([field, named, text]) => text.replaceAll('X', field).replace('L)', `'${named}')`));

/** Sound matchers and rules of every built-in kind, for a validator that has `LISTS`. */
export const conditions = fc.letrec((tie) => {
  const build = (role) => {
    const children = fc.array(tie(role), { maxLength: 3 });
    const waivers =
      role === 'rule' ? fc.constantFrom({}, {}, {}, { optional: true }, { nullable: true }) : none;
    const fields = Object.entries(FIELDS).map(([kind, own]) => ({
      weight: role === 'matcher' && ['equals', 'in'].includes(kind) ? 8 : 1,
      arbitrary: fc
        .tuple(path, own, waivers)
        .map(([jsonPath, a, b]) => ({ id: `field-${kind}-${role}`, jsonPath, ...a, ...b })),
    }));
    const id = (...names) => fc.constantFrom(...names.map((kind) => `${kind}-${role}`));
    const picking = fc.record({
      id: id('each'),
      jsonPath: path,
      matchers: fc.array(tie('matcher'), { maxLength: 2 }),
      rules: children,
    });
    return fc.oneof(
      { maxDepth: 3, depthIdentifier: 'condition' },
      { arbitrary: fc.oneof(...fields), weight: 6 },
      fc.record({ id: id('all-of', 'any-of', 'none-of'), [`${role}s`]: children }),
      fc.record({ id: id('each', 'some'), jsonPath: path, [`${role}s`]: children }),
      fc.oneof(
        fc.record({ id: id('expression'), expression }),
        fc.record({ id: id('filter'), filter }),
      ),
      fc
        .tuple(
          fc.record(
            {
              id: id('cel'),
              cel: fc.oneof({ arbitrary: celExpression, weight: 4 }, celLookup),
              jsonPath: path,
            },
            { requiredKeys: ['id', 'cel'] },
          ),
          waivers,
        )
        .map(([own, more]) => ({ ...own, ...more })),
      ...(role === 'rule' ? [picking, table] : []),
    );
  };
  return { matcher: build('matcher'), rule: build('rule') };
});

export const ruleSet = fc.record(
  {
    matchers: fc.array(conditions.matcher, { maxLength: 2 }),
    rules: fc.array(conditions.rule, { minLength: 1, maxLength: 3 }),
    scopes: fc.constantFrom([], [], ['x'], ['x', 'y'], ['z']),
    mode: fc.constantFrom('enforce', 'enforce', 'enforce', 'audit', 'off'),
  },
  { noNullPrototype: true },
);

/** A copy of a value with one part of it replaced. */
export function damaged(sound) {
  return fc
    .tuple(
      sound,
      fc.array(fc.nat(), { maxLength: 6 }),
      fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.string(), scalar),
    )
    .map(([value, route, junk]) => {
      const replace = (part, [choice, ...rest]) => {
        const keys = typeof part === 'object' && part !== null ? Object.keys(part) : [];
        if (choice === undefined || keys.length === 0) return junk;
        const key = keys[choice % keys.length];
        return Array.isArray(part)
          ? part.with(Number(key), replace(part[key], rest))
          : { ...part, [key]: replace(part[key], rest) };
      };
      return replace(value, route);
    });
}
