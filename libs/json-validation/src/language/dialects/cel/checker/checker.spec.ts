import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runs } from '../../../../../../../test/support/arbitraries.js';
import { validatorWithLists } from '../../../../../../../test/support/lists.js';
import { ListUses } from '../../../lists/list-uses.js';
import { celRule } from '../../../../../../../test/support/cel.js';
import { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../../../base/runtime/limits.js';
import { CEL_FUNCTIONS } from '../functions/index.js';
import { BINARY_OPERATORS } from '../operators.js';
import { planner } from '../planner.js';
import { Resolver } from '../resolver.js';
import { CelError, typeName } from '../values.js';
import { SAMPLES, tryCall } from './applying.js';
import { constant, mayBe, resultOf } from './typed.js';

const [string, number] = [{ type: 'string' }, { type: 'number' }];
const object = (properties) => ({ type: 'object', properties });
const SCHEMA = object({
  s: string,
  n: number,
  b: { type: 'boolean' },
  maybe: { type: ['string', 'null'] },
  either: { type: ['string', 'number'] },
  state: { enum: ['new', 'paid'] },
  tags: { type: 'array', items: string },
  counts: { type: 'object', additionalProperties: number },
  items: { type: 'array', items: object({ s: string, n: number }) },
});

const validator = validatorWithLists();
const lint = (cel, schema?, more?) =>
  validator.lint([{ name: 'a', rules: [celRule(cel, more)] }], { schema });

function warns(code, schema, rows) {
  it.each(rows)(`${code}: %s`, (cel, ...words) => {
    const found = lint(cel, schema);
    expect(found).toMatchObject([{ code, pointer: '/rules/0/cel' }]);
    for (const part of words) expect(found[0].message).toContain(part);
  });
}

describe('without a shape', () => {
  warns('cel-error', undefined, [
    ["now >= '2026-12-24'", 'At position 0', 'a timestamp and a string', "`date('2026-12-24')`"],
    [
      "timestamp(body.at) < now + duration('7d')",
      'position 27',
      'refuse every',
      "`duration('168h')`",
    ],
    ['timestamp(body.at) < now + 30', 'position 21', 'refuse every', "`duration('720h')`"],
    ["now - '2h' < timestamp(body.at)", "`duration('2h')`"],
    ["now > timestamp('2030-01-01')", "`date('2030-01-01')`"],
    ["now.getHours('Europe/Berln') < 6", "`'Europe/Berlin'`"],
    ['now.addMonths(1.5) > now', 'whole number'],
    ["date(now, 'Asia/Tokio') > now", "`'Asia/Tokyo'`"],
    ["cidr('10.0.0.0/33').containsIP(body.ip)", 'position 0'],
    ['semver(body.v) >= body.least', '`semver(body.v).compareTo(semver(body.least)) >= 0`'],
    ['body.born <= now', '`date(body.born)` or `timestamp(body.born)`'],
    ['body.born.getFullYear() > 2000', '`timestamp(body.born)`'],
    ['body.?total > 5', '`body.?total.orValue(0)`'],
    ['body.?gift', 'must be true or false', '`body.?gift.orValue(false)`'],
    ['body.?items.all(i, i > 0)', '`body.?items.orValue([])`'],
    ["body.?name.startsWith('a')", "`body.?name.orValue('')`"],
    ["body.a.split(',').length > 1", '`size()`'],
    ["body.a.split(',').all(p, p > 1)", '`double(p)`', 'that reaches this test'],
    ["'a' in body.a.trim()", "`body.a.trim().contains('a')`"],
    ["'n' + size(body.a) == 'n1'", '`string(size(body.a))`'],
    ['size(body.a.filter(i, i.at < now)) == 0', 'Wherever the result depends on it'],
  ]);
  warns('type-mismatch', undefined, [
    ["body.?country != 'KP'", 'never false', 'refuse no request', "`body.?country.orValue('')`"],
    ["!(body.?country in ['KP', 'IR'])", 'position 2', 'refuse no request'],
    ['body.?country != null', '`body.?country.hasValue()`'],
    ["date(body.d) != '2027-12-25'", 'refuse no request', "`date('2027-12-25')`"],
    ["date(body.d) in ['2027-12-25']", 'refuse every request', "`date('2027-12-25')`"],
    ['!(date(body.d) in body.holidays)', 'a timestamp with a JSON value'],
    ["ip(body.ip) != '10.0.0.1'", "`ip('10.0.0.1')`"],
    ['type(body.n) == int', 'every number in JSON is a double'],
    ["type(body.n) == 'string'", 'Remove the quotes'],
    ["size(body.a) == '2'", 'Remove the quotes'],
  ]);
  warns('lost-digits', undefined, [
    [
      'int(body.id) != 1234567890123456789',
      '1234567890123456768',
      'refuse no request that has that number',
    ],
    ["string(body.id) != '1234567890123456789'", '1234567890123456800'],
    ['body.id in [1, 9007199254740992]', 'the numbers around it'],
    ['-9007199254740993 < body.id', 'the numbers around it'],
  ]);

  it.each([
    "body.?country.orValue('') != 'KP'",
    "body.?country == optional.of('KP')",
    'type(body.n) == int || type(body.n) == double',
    'type(context.n) == int && context.id == 1234567890123456789',
    'body.id != 9007199254740991 && body.n < 1e30',
    "body.?a.orValue({'at': now}).at < now",
    '[].all(x, x > now) && size(body.a) == 2.0',
  ])('is silent on %s', (cel) => expect(lint(cel)).toEqual([]));

  it('names the variable or the message that has the fault, and follows it into the test', () => {
    const variables = [{ name: 'end', expression: 'now + 30' }];
    expect(
      lint('variables.end > now', undefined, { variables, messageExpression: "'a' + 1" }),
    ).toMatchObject([
      {
        pointer: '/rules/0/variables/0/expression',
        message: expect.stringContaining('refuse every'),
      },
      { pointer: '/rules/0/messageExpression', message: expect.stringContaining('other message') },
    ]);
  });

  it('ends on variables that double a type or a value again and again', () => {
    const doubling = (first, next) =>
      Array.from({ length: 60 }, (_, i) => ({
        name: `v${i}`,
        expression: i === 0 ? first : next.replaceAll('@', `variables.v${i - 1}`),
      }));
    for (const variables of [
      doubling('body', 'body.b ? @ : @'),
      doubling("'a'", '@ + @'),
      doubling('[1]', '[@, @]'),
    ])
      expect(
        lint(
          'variables.v59 != null && size(variables.v59) > 0 && variables.v59 == variables.v58',
          undefined,
          { variables },
        ).filter(({ code }) => code === 'cel-error'),
      ).toEqual([]);
  });
});

describe('with a shape', () => {
  warns('cel-error', SCHEMA, [
    ['body.s > 5', 'a string and an int', '`double(body.s)`'],
    ["body.items.exists(i, i.n.startsWith('a'))", 'position 21', '`string(i.n)`'],
    ['body.counts.all(k, v, k > v)', 'a string and a double'],
    ['body.n && body.b', 'must be true or false'],
  ]);
  warns('type-mismatch', SCHEMA, [
    [
      "body.b && body.state != 'payed'",
      'position 10',
      'did you mean `"paid"`?',
      'refuse no request',
    ],
    ['body.s == body.n', 'a string with a double'],
    ['1 in body.tags', '`$.tags[*]` is declared as a string'],
    ['type(body.n) == string', 'refuse every request'],
    ['body.n == null', 'never equals `null`'],
  ]);
  it.each([
    'body.either > 5 && body.maybe.size() > 0',
    'body.n != null',
    '(body.b ? now : body.?s).orValue(1) < now',
    'int(body.s) != 1234567890123456789',
    'type(body.n) == string ? size(body.n) < 9 : body.n < 9',
    "body.n.startsWith('1') || type(body.n) != string",
  ])('is silent on %s', (cel) => expect(lint(cel, SCHEMA)).toEqual([]));
});

it('every function gives what it declares', () => {
  const values = [
    ...SAMPLES.values(),
    '2030-01-01',
    '2030-01-01T00:00:00Z',
    '1h',
    '1',
    [1n],
    ['a'],
  ];
  for (const one of CEL_FUNCTIONS) {
    expect([one.signature, one.result]).not.toEqual([one.signature, 'any']);
    for (const first of values)
      for (const other of values) {
        const args = Array.from({ length: one.least }, (_, i) => (i === 0 ? first : other));
        const value = tryCall([one], args);
        if (value === undefined || value instanceof CelError) continue;
        expect([
          one.signature,
          mayBe(resultOf(one.result, constant(first)), typeName(value)),
        ]).toEqual([one.signature, true]);
      }
  }
});

describe('is never wrong', () => {
  const text = fc.constantFrom(
    'a',
    '',
    '5',
    '2030-01-01',
    '2030-01-01T00:00:00Z',
    '1h',
    'UTC',
    'true',
    '10.0.0.1',
    '1.2.3',
  );
  const amount = fc.constantFrom(0, 1, -1, 2.5, 5);
  const payload = fc.record(
    {
      s: text,
      n: amount,
      b: fc.boolean(),
      maybe: fc.option(text),
      either: fc.oneof(text, amount),
      state: fc.constantFrom('new', 'paid'),
      tags: fc.array(text, { maxLength: 2 }),
      counts: fc.dictionary(text, amount, { maxKeys: 2, noNullPrototype: true }),
      items: fc.array(fc.record({ s: text, n: amount }), { minLength: 1, maxLength: 2 }),
    },
    { requiredKeys: ['s', 'n', 'b', 'state', 'tags', 'counts', 'items'] },
  );
  const LEAVES =
    `body.s body.n body.b body.maybe body.either body.state body.tags body.counts body.?maybe body.?tags body.?n x x.s x.n
    ip('10.0.0.1') semver('1.2.3') now duration('1h') 1 0 2u 1.5 'a' 'new' '7d' '2030-01-01' true null [] [1] {'a':1} optional.none() string int`.split(
      /\s+/,
    );
  const FORMS = [
    ...Object.keys(BINARY_OPERATORS).map((operator) => `(@ ${operator} @)`),
    ...`(@&&@) (@||@) (!@) (-(@)) (body.b?@:@) (@?@:@) [@,@] [?@] {'a':@} (@).a (@).?a (@)[@] (@)[?@] (@)[0] has((@).a)
    (@).orValue(@) (@).or(@) (@).optMap(y,y) (@).optFlatMap(y,@) (@).map(y,y) (@).map(y,@) (@).filter(y,@) (@).all(y,@)
    (@).transformList(k,v,k) (@).transformList(k,v,v) (@).transformMap(k,v,v) cel.bind(y,@,y)`.split(
      /\s+/,
    ),
  ];
  // `type` is left out, since after it the checker no longer trusts the shape.
  const CALLS = CEL_FUNCTIONS.filter(({ name }) => name !== 'type').flatMap(
    ({ name, isMethod, least, most, bind }) =>
      bind
        ? [`${name}(@,'words')`, `${name}(@,'numbers')`]
        : [least, Math.min(most, least + 1)].map(
            (count) =>
              `${isMethod ? '(@).' : ''}${name}(${Array(count - +isMethod)
                .fill('@')
                .join()})`,
          ),
  );

  /** What an expression gives for a payload, with each of its items as `x`. */
  function resultsOf(cel, payloads) {
    const resolver = new Resolver(new ListUses(validator.engine.lists));
    const plan = planner(({ context }) => context)(
      resolver.expression(`cel.bind(x, self, ${cel})`),
      false,
    );
    return payloads.flatMap((body) =>
      body.items.map((self) =>
        plan.run({ evaluation: new EvaluationContext(body, DEFAULT_LIMITS), self, slots: [] }),
      ),
    );
  }
  const OF_TYPE = {
    string: 'string(now)',
    double: 'double(int(now))',
    int: 'int(now)',
    bool: 'has(body.s)',
    list: '[now]',
    map: "{'a': now}",
    optional: 'body.?s',
    timestamp: 'now',
    duration: 'now - now',
  };
  const isError = (value) => value instanceof CelError;
  const USES = {
    'must be true': '!(@)',
    'must be a list': '(@).all(y, true)',
    'must be an optional': '(@).optMap(y, y)',
  };

  it('about a part of an expression, for any payload of the shape', () => {
    const seen = { error: 0, fixed: 0, sound: 0 };
    const choosing = fc.infiniteStream(fc.noBias(fc.nat(9999)));
    const payloads = fc.array(fc.noBias(payload), { minLength: 8, maxLength: 8 });
    fc.assert(
      fc.property(choosing, fc.noShrink(payloads), (choices, bodies) => {
        const pick = (list) => list[choices.next().value % list.length];
        // Expressions grow from those that work, since most random ones fail at their first step.
        const working = [...LEAVES];
        for (let i = 0; i < 300; i++) {
          const cel = pick(
            pick([
              FORMS,
              FORMS,
              CALLS,
              ['(@ == @)', '(@ < @)', 'body.?maybe.orValue(@)', '(body.b?@:body.?s).orValue(@)'],
            ]),
          ).replace(/@/g, () => pick(working));
          if (cel.length > 90) continue;
          const found = lint(`body.items.all(x, size([${cel}]) == 1)`, SCHEMA);
          if (found.length === 0 && !resultsOf(cel, bodies).every(isError)) {
            working.push(cel);
            // Each type that it really gives must be one that the checker allows.
            for (const type of new Set(resultsOf(cel, bodies).map(typeName)))
              if (OF_TYPE[type])
                expect(lint(`body.items.all(x, (${cel}) == ${OF_TYPE[type]})`, SCHEMA)).toEqual([]);
            seen.sound++;
          }
          for (const { code, message } of found) {
            const [, part, rest] = /^At position \d+, `(.*?)` (.*)/.exec(message) ?? [];
            const never = /so it is never (true|false)/.exec(rest)?.[1];
            if (code !== 'cel-error' && !never) continue;
            const use = Object.entries(USES).find(([words]) => rest.includes(words))?.[1] ?? '@';
            const values = resultsOf(use.replace('@', part), bodies).filter(
              (value) => !isError(value),
            );
            expect([message, values.filter((value) => !never || String(value) === never)]).toEqual([
              message,
              [],
            ]);
            seen[never ? 'fixed' : 'error']++;
          }
        }
      }),
      runs(8),
    );
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(100);
  });
});
