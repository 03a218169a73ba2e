import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { validatorWithLists } from '../../../../../test/support/lists.js';
import { matcher, requiring, validatorOf } from '../../../../../test/support/rules.js';
import { SKIPPED } from '../compiler/compiler.js';
import { interpret, NONE_CLEARED } from '../compiler/emitter.js';
import { PayloadEvaluator } from '../evaluation/payload-evaluator.js';
import { verdictOf } from '../evaluation/payload-result.js';

const { constantFrom: among, oneof, tuple } = fc;
const few = (item, maxLength = 3) => fc.array(item, { minLength: 1, maxLength });
const from = (parts, make) => tuple(...parts).map((values) => make(...values));
const cel = (text) => ({ id: 'cel-matcher', cel: text });
const expression = (fields) => ({ id: 'expression-matcher', expression: fields });
const filter = (name, field, value) => ({
  id: 'filter-matcher',
  filter: { [name]: { field, value } },
});
const some = (jsonPath, ...matchers) => ({ id: 'some-matcher', jsonPath, matchers });

const LONG = 'a'.repeat(70);
const word = among(
  'a',
  'A',
  'ab',
  'aB',
  'abc',
  'ac',
  'b',
  'b\na',
  '',
  'ß',
  'SS',
  'ẞ',
  'σ',
  'ς',
  'aΣ',
  'İ',
  'i̇',
  'ı',
  'k',
  '\u212a',
  '😀',
  '\ud83d',
  LONG,
  `${LONG}b`,
);
const number = among(-1, -0, 0, Number.MIN_VALUE, 1, 1 + Number.EPSILON, 2, 2.5, 3, 7, 2 ** 53 - 1);
const day = among(
  '2024-01-01',
  '2024-01-01T00:00:00.000Z',
  '2024-01-01T00:00:00.000000001Z',
  '2024-01-01T01:00:00+01:00',
  '2023-12-31T23:59:59.999999999Z',
  '2024-06-01',
  '1969-12-31T23:59:59.5Z',
);
const decimal = among(
  '1',
  '1.0',
  '1.00000000000000000001',
  '0.99999999999999999999',
  '-0',
  '1e-999',
  '1e999',
  '9007199254740993',
  2,
  2.5,
);
const odd = among(
  undefined,
  null,
  true,
  NaN,
  Infinity,
  -Infinity,
  1n,
  2n ** 53n + 1n,
  10n ** 400n,
  new Date('2024-01-01'),
  new Date(NaN),
  '2024-02-30',
  '1',
  'a',
  1,
  [],
  [1],
  [['a']],
  {},
  { a: 1 },
);
const order = among('<', '<=', '>', '>=');
const flag = fc.boolean();
const NAMES = {
  '<': ['less_than', 'lt'],
  '<=': ['less_than_equals', 'le'],
  '>': ['greater_than', 'gt'],
  '>=': ['greater_than_equals', 'ge'],
};

const piece = among(
  'a',
  'a',
  'b',
  'c',
  'k',
  'ab',
  '(?:a|b)',
  '(ab|ac|b)',
  '[ab]',
  '[^a]',
  'b?',
  'a*',
  'a+',
  '.',
  '$',
  '^',
  '\\b',
  '|b',
  '|^b',
  '(?i)',
  '😀',
  'σ',
  'a{70}',
);
const pattern = from(
  [among('^', '^', '^', '^', '\\A', '(?m)^', '(?:^|a)', ''), few(piece)],
  (start, rest) => start + rest.join(''),
);

const range = (path) =>
  from([number, number, among('min', 'max', '', '')], (a, b, open) =>
    matcher('range', path, {
      ...(open !== 'min' && { min: Math.min(a, b) }),
      ...(open !== 'max' && { max: Math.max(a, b) }),
    }),
  );
const compare = (path, bound, as?) =>
  from([order, bound], (operator, value) =>
    matcher('compare', path, { operator, value, ...(as && { as }) }),
  );
const folded = (path) =>
  oneof(
    oneof(word, number).map((value) => matcher('equals', path, { value, ignoreCase: true })),
    fc
      .array(oneof(word, number), { maxLength: 3 })
      .map((values) => matcher('in', path, { values, ignoreCase: true })),
  );
const matching = (path) =>
  from([pattern, among(false, false, true)], (text, ignoreCase) =>
    matcher('matches', path, { pattern: text, ignoreCase }),
  );
const listed = (path) => few(oneof(word, number)).map((values) => matcher('in', path, { values }));
const anyTest = (path) =>
  oneof(listed(path), folded(path), matching(path), range(path), compare(path, number));
const celText = word.filter((text) => text !== '\ud83d').map((text) => JSON.stringify(text));
const small = among(-1, 0, 1, 2, 2.5, 3);
const scalar = oneof(word, number, odd);
const lines = oneof(
  fc.array(fc.record({ b: oneof(word, number) }), { maxLength: 4 }),
  fc.array(fc.record({ b: scalar }), { maxLength: 20, size: 'max' }),
  few(scalar),
  fc.record({ x: fc.record({ b: scalar }) }),
);

/** For each way to be found: matchers on `$.a`, and values that suit them. */
const WAYS = {
  'folded text': [folded('$.a'), oneof(word, number)],
  patterns: [matching('$.a'), from([word, word], (a, b) => a + b)],
  starts_with: [
    from([word, flag], (value, ignoreCase) =>
      expression({ type: 'starts_with', path: '$.a', value, ignoreCase }),
    ),
    word,
  ],
  startsWith: [celText.map((text) => cel(`body.a.startsWith(${text})`)), word],
  numbers: [oneof(range('$.a'), compare('$.a', number)), number],
  dates: [compare('$.a', day, 'date'), day],
  'beside a calendar day': [
    from([compare('$.a', day, 'date'), order, day], (keyed, operator, value) => ({
      id: 'all-of-matcher',
      matchers: [keyed, matcher('date', '$.a', { operator, value })],
    })),
    day,
  ],
  decimals: [compare('$.a', decimal, 'number'), oneof(decimal, number)],
  'json-rules comparisons': [
    oneof(
      from([order, number, among(false, false, false, true)], (operator, value, defaultResult) =>
        expression({ type: NAMES[operator][0], path: '$.a', value, defaultResult }),
      ),
      from(
        [number, number, flag, flag],
        (lowerBound, upperBound, includeLowerBound, includeUpperBound) =>
          expression({
            type: 'between',
            path: '$.a',
            lowerBound,
            upperBound,
            includeLowerBound,
            includeUpperBound,
          }),
      ),
    ),
    number,
  ],
  'JSON-Filter': [
    oneof(
      from([order, number], (operator, value) => filter(NAMES[operator][1], '$.a', value)),
      number.map((value) => filter('eq', '$.a', value)),
    ),
    oneof(number, few(number, 2)),
  ],
  'CEL comparisons': [
    from([order, small, flag], (operator, bound, swapped) =>
      cel(swapped ? `${bound} ${operator} body.a` : `body.a ${operator} ${bound}`),
    ),
    number,
  ],
  wildcards: [oneof(anyTest('$.a[*].b'), listed('$.a[*][*]')), lines],
  some: [
    few(
      oneof(
        anyTest('@.b'),
        anyTest('@.b'),
        listed('$.b'),
        small.map((value) => cel(`self.b == ${value}`)),
      ),
      2,
    ).map((tests) => some('$.a', ...tests)),
    lines,
  ],
  'beside a shared list': [
    from(
      [
        listed('$.a'),
        among('words', 'codes', 'numbers'),
        among('in', 'not-in', 'cel'),
        among('all', 'all', 'any'),
      ],
      (keyed, list, kind, group) => ({
        id: `${group}-of-matcher`,
        matchers: [
          keyed,
          kind === 'cel' ? cel(`inList(body.a, '${list}')`) : matcher(kind, '$.a', { list }),
        ],
      }),
    ),
    oneof(word, number),
  ],
  'field-contains': [
    from([oneof(word, number, among(null)), flag], (value, ignoreCase) =>
      matcher('contains', '$.a', { value, ignoreCase }),
    ),
    oneof(few(scalar), few(scalar), word),
  ],
};
const all = Object.values(WAYS);
const EVERY_WAY = [oneof(...all.map(([test]) => test)), oneof(...all.map(([, value]) => value))];

const namesOf = (list) => list.map(({ compiled }) => compiled.ruleSet.name);

/** Compares with the interpreter alone. Gives how many rule sets do not apply, and how many were left out. */
function compareWithInterpreter(validator, body) {
  const { engine } = validator;
  const begin = () => engine.begin(body, undefined);
  const everything = [...engine.active.fixed.values()].map((compiled) => ({
    compiled,
    rules: NONE_CLEARED,
  }));
  const evaluator = new PayloadEvaluator(engine.limits, engine.redaction);
  for (const one of evaluator.evaluatorsFor(everything, begin())) evaluator.add(one);
  expect(validator.checkSync(body)).toEqual(verdictOf(evaluator.finish()));

  const applies = ({ compiled }) => interpret(compiled.ruleSet.matchers, body, begin()) !== false;
  const candidates = engine.active.candidates(begin());
  const applying = everything.filter(applies);
  expect(namesOf(candidates.filter((one) => one.matched || applies(one))).sort()).toEqual(
    namesOf(applying).sort(),
  );
  // No body meets the rules, so whatever is run and not skipped is uncleared.
  expect(namesOf(engine.active.fastPass(begin(), undefined, undefined) ?? [])).toEqual(
    namesOf(candidates.filter(({ compiled, matched }) => compiled(begin(), matched) !== SKIPPED)),
  );
  return [everything.length - applying.length, everything.length - candidates.length];
}

it.each(Object.entries({ ...WAYS, 'every way at once': EVERY_WAY }))(
  'agrees with the interpreter through adding and removing: %s',
  (way, [test, value]) => {
    const part = oneof(
      { weight: 6, arbitrary: test },
      few(test).map((matchers) => ({ id: 'any-of-matcher', matchers })),
      oneof(
        listed('$.b'),
        range('$.b'),
        test.map((one) => ({ id: 'none-of-matcher', matchers: [one] })),
      ),
    );
    const change = tuple(
      fc.nat(40),
      fc.option(few(part, 2)),
      among('enforce', 'enforce', 'enforce', 'audit'),
    );
    const body = fc.record({ a: oneof(value, value, odd), b: scalar });
    let [skippable, leftOut] = [0, 0];
    fc.assert(
      fc.property(
        fc.array(change, { minLength: 80, maxLength: 80 }),
        fc.array(body, { minLength: 16, maxLength: 16 }),
        (changes, bodies) => {
          const validator = validatorWithLists();
          changes.forEach(([n, matchers, mode], i) => {
            validator.removeRuleSet(`n${n}`);
            if (matchers) validator.addRuleSet(requiring(`n${n}`, 'ok', { matchers, mode }));
            if (i % 5 !== 4) return;
            const counts = compareWithInterpreter(validator, bodies[(i - 4) / 5]);
            skippable += counts[0];
            leftOut += counts[1];
          });
          for (let n = 0; n <= 40; n++) validator.removeRuleSet(`n${n}`);
          expect(validator.engine.active.unscoped.isEmpty).toBe(true);
        },
      ),
      runs(12),
    );
    expect(leftOut / skippable).toBeGreaterThan(way === 'every way at once' ? 0.05 : 0.25);
  },
);

function indexOf(matchersOf, options?, more?) {
  const ruleSets = Array.from({ length: 100 }, (_, i) =>
    requiring(`n${i}`, 'ok', { matchers: [matchersOf(i)].flat(), ...more }),
  );
  const validator = validatorOf(ruleSets, options);
  const { engine } = validator;
  return {
    validator,
    tried: (a) => namesOf(engine.active.candidates(engine.begin({ a }, undefined))),
  };
}

describe('among a hundred rule sets', () => {
  const bounds = (as, low, high) => [
    matcher('compare', '$.a', { operator: '>=', value: low, ...as }),
    matcher('compare', '$.a', { operator: '<', value: high, ...as }),
  ];
  const sku = (i) => matcher('equals', '$.a[*]', { value: i });

  it.each([
    ['two bounds', (i) => bounds({}, i, i + 1), 42, ['n42']],
    [
      'two dates',
      (i) => bounds({ as: 'date' }, `${1900 + i}-01-01`, `${1901 + i}-01-01`),
      new Date('1942-05-05'),
      ['n42'],
    ],
    ['two bounds in CEL', (i) => cel(`body.a >= ${i} && ${i + 1} > body.a`), 42n, ['n42']],
    ['nested ranges', (i) => matcher('range', '$.a', { min: -i, max: i }), 98, ['n99', 'n98']],
    [
      'alternatives and a tail',
      (i) => matcher('matches', '$.a', { pattern: `^(?:DE|FR)${i}-\\d+$` }),
      'FR42-1',
      ['n42'],
    ],
    [
      'prefixes of each other',
      (i) => matcher('matches', '$.a', { pattern: `^${i}` }),
      '421',
      ['n4', 'n42'],
    ],
    [
      'a list with repeats',
      (i) => matcher('in', '$.a[*]', { values: [i, i + 1] }),
      [1, 1, 2],
      ['n0', 'n1', 'n2'],
    ],
    [
      'folded and exact text on one field',
      (i) => matcher('equals', '$.a', { value: `x${i >> 1}`, ignoreCase: i % 2 === 0 }),
      'X1',
      ['n2'],
    ],
  ])('tries only those that apply, given %s', (_, matchersOf, value, names) => {
    expect(indexOf(matchersOf).tried(value)).toEqual(names);
  });

  it('pays for a long list, and refuses when it cannot', () => {
    const long = Array(2000).fill(-1);
    expect(indexOf(sku).validator.checkSync({ a: long }).valid).toBe(true);
    for (const limits of [{ maxVisits: 1000 }, { maxTotalVisits: 1000 }])
      expect(indexOf(sku, { limits }).validator.checkSync({ a: long }).valid).toBe(false);
  });

  it('does not pay again for each value that meets them all', () => {
    const wide = (i) => matcher('range', '$.a[*]', { min: -i, max: i });
    const { validator } = indexOf(wide, { limits: { maxTotalVisits: 60_000 } });
    expect(validator.checkSync({ a: Array(2000).fill(0), ok: true }).valid).toBe(true);
  });

  it('does not let a list that only audited rule sets read cause a refusal', () => {
    const { validator } = indexOf(sku, { limits: { maxTotalVisits: 1000 } }, { mode: 'audit' });
    validator.addRuleSet(requiring('enforced', 'a', { matchers: [matcher('exists', '$.a')] }));
    for (const value of [1, 2, 3])
      validator.addRuleSet(
        requiring(`b${value}`, 'ok', { matchers: [matcher('equals', '$.b[*]', { value })] }),
      );
    expect(validator.checkSync({ a: Array(2000).fill(-1), b: [0] }).valid).toBe(true);
  });
});
