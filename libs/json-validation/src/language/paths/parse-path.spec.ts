import fc from 'fast-check';
import { query } from 'json-p3';
import { describe, expect, it } from 'vitest';
import { chainStep, payload, runs, searchStep } from '../../../../../test/support/arbitraries.js';
import { rule, validatorOf } from '../../../../../test/support/rules.js';
import { JsonWrapper } from '../components/json-wrapper.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import { valuesAt } from './follow.js';
import { parseDialectPath, parsePath } from './parse-path.js';
import { PathFault } from './path.js';
import { bodyPlace } from './place.js';

const select = (value, path) => new JsonWrapper(value, { user: 7 }).select(path);

describe('standard paths', () => {
  it('find what json-p3 finds', () => {
    const path = fc
      .array(fc.oneof(chainStep, searchStep), { maxLength: 3 })
      .map((steps) => `$${steps.join('')}`);
    let found = 0;
    fc.assert(
      fc.property(path, payload, (text, value) => {
        // Here json-p3 departs from the standard: it matches patterns against what is no string,
        // and takes `$` in a nested filter for `@`. The next test has the right values.
        fc.pre(!/match|search|\?@\[\?/.test(text));
        const expected = query(text, value).values();
        found += Math.sign(expected.length);
        expect(JSON.stringify(select(value, text))).toBe(JSON.stringify(expected));
      }),
      runs(4000),
    );
    expect(found).toBeGreaterThan(1000);
  });

  it('match only strings, keep the root, count code points, and compare bigint by value', () => {
    expect(select({ a: 1, b: { a: 2, c: 1 }, c: { a: 3 } }, '$[?@[?@ == $.a]].a')).toEqual([2]);
    expect(select([1, '1', ['1']], "$[?match(@, '1')]")).toEqual(['1']);
    expect(select(['😀', 'a'], "$[?@ > '\\uffff']")).toEqual(['😀']);
    expect(select(['😀', 'ab'], '$[?length(@) == 1]')).toEqual(['😀']);
    expect(select([1n, 2n, 3n], '$[?@ == 1 || @ > 2]')).toEqual([1n, 3n]);
  });

  it('run the patterns of filters in linear time, also those from the payload', () => {
    const text = `${'a'.repeat(5000)}!`;
    expect(select([text], "$[?match(@, '(a+)+')]")).toEqual([]);
    expect(select([{ text, pattern: '(a+)+b' }], '$[?search(@.text, @.pattern)]')).toEqual([]);
  });
});

describe('other spellings', () => {
  const body = {
    a: { b: [1, 2], 0: 'zero' },
    'x-y': [{ n: 1 }, { n: '1' }],
    'k/~': 3,
    '@type': 't',
  };
  it.each([
    ['a.b[0]', [1]],
    ['/a/b/1', [2]],
    ['/a/0', ['zero']],
    ['/a/b/01', []],
    ['/k~1~0', [3]],
    ['$.@type', ['t']],
    ['$context.user', [7]],
    ['x-y[?@.n == 1]', [{ n: 1 }]],
    ['$.x-y[?(@.n in [1])].n', [1]],
    ['$.x-y[?(@.n =~ /^1$/)].n', ['1']],
    ['$..[?(@ =~ /z.*/)]', ['zero']],
    ['$[?(@.b[?(@ in [2])])].0', ['zero']],
    ['$[?(@.b[?(@ in [9])])]', []],
    ['$..n^^~', ['x-y', 'x-y']],
    ['$.a.b[1:]~', [1]],
    ['$.a.b[0,1]@integer()', [1, 2]],

    ['$.a.b.sum()', [3]],
    ['$..n.max()', []],
    ['$..b[*].max()', [2]],
    ['$.a.*~', ['0', 'b']],
    ['$.a.b[*]~', [0, 1]],
    ['$.a.b[0]^', [[1, 2]]],
    ['$..n^', body['x-y']],
    ['$..*@number()', [3, 1, 2, 1]],
    ["$['x-y'][*].n@string()", ['1']],
    ['$.a~', ['a']],
    ['$^', []],
  ])('%s', (path, expected) => {
    expect(select(body, path)).toEqual(expected);
  });

  it.each([
    [rule('exists', '$.l[*].a^.b'), { l: [{ a: 1 }, {}] }, '$.l[0].b'],
    [
      { id: 'each-rule', jsonPath: '$.l', rules: [rule('absent', '@^^.locked')] },
      { locked: 1, l: [1] },
      '$.locked',
    ],
    [
      { id: 'each-rule', jsonPath: '$.l', rules: [rule('not-equals', '@~', { value: 1 })] },
      { l: [5, 5] },
      '$.l[1]~',
    ],
    [rule('range', '$.l.sum()', { max: 100 }), { l: [1, '5000'] }, '$.l.sum()'],
    [
      { id: 'none-of-rule', rules: [rule('range', '$.l.length()', { min: 3 })] },
      { l: 'long' },
      '$',
    ],
    [rule('range', '$.l[*].length()', { max: 2 }), { l: 'text' }, '$.l'],
    [rule('exists', 'l[*]'), { l: [] }, '$.l[*]'],
  ])('%j lets nothing slip', (one, payload, path) => {
    expect(validatorOf({ rules: [one] }).checkSync(payload).violations).toMatchObject([{ path }]);
  });

  it.each([[{ '*': 1, BAD: 1 }], [{ BAD: { '~': 'fine' } }]])(
    'is not misled by the keys of %j',
    (labels) => {
      const validator = validatorOf({
        rules: [rule('matches', '$.labels.*~', { pattern: '^[a-z*]+$' })],
      });
      expect(validator.checkSync({ labels }).violations).toMatchObject([
        { path: '$.labels.BAD~', pointer: '/labels/BAD' },
      ]);
    },
  );

  it.each([
    ['', 0],
    ['$.a[', 4],
    ['$.a]', 3],
    ['$.a b', 4],
    ['$[?(@.a*2 > 1)]', 7],
    ['$contextual', 1],
    ['/a~2', 2],
    ['$.a~.b', 3],
    ['$.a[?(@.b)]^', 3],
    ['$.a.lenght()', 4],
    ["$[?match(@, '(')]", 13],
    ['$[?@.id == 9007199254740993]', 11],
  ])('refuses %j at position %i', (path, position) => {
    expect(() => parsePath(path)).toThrow(`at position ${position}:`);
  });

  it.each([
    `$${'.a'.repeat(5000)}`,
    `$[?${'('.repeat(9000)}@${')'.repeat(9000)}]`,
    `$${'[?(@'.repeat(2000)}${')]'.repeat(2000)}`,
    `$[?(${'!'.repeat(9000)}@.a)]`,
  ])('refuses or reads a monstrous path (%#) without overflowing', (path) => {
    for (const parse of [parsePath, parseDialectPath])
      expect(() => readOrRefuse(parse, path, { a: [1] })).not.toThrow();
  });
});

function readOrRefuse(parse, text, value) {
  let path;
  try {
    path = parse(text);
  } catch (error) {
    if (error instanceof PathFault) return false;
    throw error;
  }
  return !!valuesAt(path, bodyPlace(value), new EvaluationContext(value, DEFAULT_LIMITS));
}

it('any text is either a path that reads any payload, or refused as a PathFault', () => {
  const piece = fc.constantFrom(
    ...String.raw`$ @ . .. .a .b .a .* [*] [0] [ ] ( ) [?( )] [?(@.a [?(@ == != =~ /a/ /(/ < && || ! , : 1 -1 'a' " ' ~ ^ @number() .length() .sum( .concat( .keys() .first() [1:] ['a','b'] true \ / [?length(@) [?match(@, [?count(`.split(
      ' ',
    ),
    ' in ',
    ' size ',
    ' contains ',
    ' anyof ',
    ' empty ',
    ' ',
  );
  const text = fc.oneof(
    fc.array(piece, { maxLength: 6 }).map((pieces) => `$${pieces.join('')}`),
    fc.string(),
  );
  let accepted = 0;
  fc.assert(
    fc.property(text, payload, (path, value) => {
      for (const parse of [parsePath, parseDialectPath])
        accepted += Number(readOrRefuse(parse, path, value));
    }),
    runs(6000),
  );
  expect(accepted).toBeGreaterThan(1000);
});
