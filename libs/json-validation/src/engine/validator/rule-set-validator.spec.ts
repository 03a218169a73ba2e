import { describe, expect, it } from 'vitest';
import {
  BAD,
  EXAMPLE,
  GOOD,
  matcher,
  REFUSAL,
  requiring,
  rule,
  validatorOf,
} from '../../../../../test/support/rules.js';
import { RuleSetValidator, RuleValidationException } from '../../core.js';

describe('RuleSetValidator', () => {
  it('validates', async () => {
    const validator = validatorOf(EXAMPLE);
    await expect(validator.validate(Object.freeze(GOOD))).resolves.toBeUndefined();
    const error = await validator.validate(BAD).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RuleValidationException);
    expect(error).toMatchObject(REFUSAL);
  });

  it('follows scopes and modes, and reports rule sets once, as they were added', () => {
    const validator = validatorOf([
      requiring('z'),
      requiring('both', 'ok', { scopes: ['a', 'b'] }),
      requiring('other', 'ok', { scopes: ['c'] }),
      requiring('audit', 'ok', { mode: 'audit' }),
      requiring('off', 'ok', { mode: 'off' }),
      requiring('a'),
    ]);
    const { violations, audited } = validator.checkSync({}, { scopes: ['a', 'b'] });
    expect([violations, audited].map((list) => list.map(({ ruleSet }) => ruleSet))).toEqual([
      ['z', 'both', 'a'],
      ['audit'],
    ]);
  });

  it('refuses mistakes that would leave rule sets out', () => {
    const validator = validatorOf(EXAMPLE);
    expect(() => validator.checkSync({}, { scopes: 'orders' })).toThrow('must be a list');
    expect(() => validator.checkSync({}, { scope: ['orders'] })).toThrow('did you mean `scopes`?');
    expect(() => validator.addRuleSet(EXAMPLE)).toThrow('another fixed rule set has this name');
    expect(() => new RuleSetValidator({ ruleSets: [] })).toThrow('unknown option `ruleSets`');
  });

  it('keeps the operands of rule sets apart when they share their code', () => {
    const ruleSets = Array.from({ length: 12 }, (_, max) => ({
      name: `n${max}`,
      rules: [rule('range', '$.shared[*]', { max })],
    }));
    expect(
      validatorOf(ruleSets)
        .checkSync({ shared: [0, 9] })
        .violations.map(({ ruleSet }) => ruleSet),
    ).toEqual(ruleSets.slice(0, 9).map(({ name }) => name));
  });

  it('keeps its own copy of a rule set', () => {
    const values = [1];
    const validator = validatorOf({ rules: [rule('in', '$', { values })] });
    values.push(2);
    expect(validator.checkSync(2).valid).toBe(false);
  });

  it('reads the context as JSON', () => {
    const validator = validatorOf({
      rules: [rule('equals', '$.at', { valuePath: '$context.user.at' })],
    });
    const user = { toJSON: () => ({ at: new Date(0) }) };
    expect(
      validator.checkSync({ at: '1970-01-01T00:00:00.000Z' }, { context: { user } }).valid,
    ).toBe(true);
  });

  it('sees only own properties', () => {
    const validator = validatorOf({ rules: [rule('exists', '$.approved')] });
    const inheriting = [
      Object.create({ approved: 1 }),
      Object.create({
        get approved() {
          throw new Error('inherited');
        },
      }),
    ];
    expect(inheriting.map((body) => validator.checkSync(body).valid)).toEqual([false, false]);
    expect(validator.checkSync(Object.assign(Object.create(null), { approved: 1 })).valid).toBe(
      true,
    );

    Object.defineProperty(Object.prototype, 'approved', { value: 1, configurable: true });
    const polluted = validator.checkSync({}).valid;
    delete Object.prototype.approved;
    expect(polluted).toBe(false);
  });

  it('explains every condition with the value it saw', async () => {
    const { valid, ruleSets } = await validatorOf([
      EXAMPLE,
      requiring('scoped', 'ok', { scopes: ['a'] }),
    ]).explain(BAD);
    expect(valid).toBe(false);
    expect(ruleSets).toEqual([
      {
        name: 'Example RuleSet',
        mode: 'enforce',
        outcome: 'fail',
        matchers: [
          { id: 'field-equals-matcher', path: '$.type', value: 'example', result: true },
          { id: 'field-equals-matcher', path: '$.id', value: 2, result: true },
        ],
        rules: [
          {
            id: 'field-equals-rule',
            path: '$.name',
            value: 'Foobar',
            result: false,
            message: REFUSAL.message,
          },
          { id: 'field-not-empty-rule', path: '$.author', value: 'user', result: true },
        ],
      },
      {
        name: 'scoped',
        mode: 'enforce',
        outcome: 'skip',
        skippedBy: 'scopes',
        matchers: [],
        rules: [],
      },
    ]);
  });

  it('explains a long list by its start and its failures', async () => {
    const list = Array.from({ length: 5000 }, (_, i) => (i === 4000 ? -1 : i));
    const [trace] = (
      await validatorOf({ rules: [rule('range', '$[*]', { min: 0 })] }).explain(list)
    ).ruleSets[0].rules;
    expect([trace.children.length, trace.omitted, trace.children.at(-1).path]).toEqual([
      21,
      4979,
      '$[4000]',
    ]);
  });

  it('screens only the rule sets that the index leads to', () => {
    const ruleSets = Array.from({ length: 400 }, (_, i) => ({
      ...requiring(`n${i}`),
      matchers: [
        matcher('equals', '$.type', { value: 'order' }),
        matcher('in', '$.tenant', { values: [i, -i - 1] }),
      ],
    }));
    let reads = 0;
    const body = {
      type: 'order',
      get tenant() {
        return ++reads && 250;
      },
    };
    expect(validatorOf(ruleSets).checkSync(body).violations).toMatchObject([{ ruleSet: 'n250' }]);
    expect(reads).toBeLessThan(5);
  });
});

describe('hostile payloads', () => {
  const deep = JSON.parse(`${'{"a":['.repeat(50_000)}1${']}'.repeat(50_000)}`);
  const long = 'x'.repeat(2 ** 20);
  const million = Array.from({ length: 1e6 }, (_, i) => i);

  it.each([
    rule('absent', '$..b'),
    rule('absent', '$..b~'),
    rule('equals', '$.a', { valuePath: '$.b' }),
    rule('not-equals', '$.a', { valuePath: '$.b' }),
    rule('unique', '$.*'),
    rule('absent', '$[?@ == $.a]'),
    { id: 'expression-rule', expression: { type: 'exists', path: '$..b' } },
  ])('nested 100,000 deep are refused by %j, which names the limit', async (one) => {
    const validator = validatorOf({ rules: [one] });
    const { violations, ruleSets } = await validator.explain({ a: deep, b: deep });
    expect(validator.checkSync({ a: deep, b: deep }).violations).toEqual(violations);
    expect(violations.map(({ message }) => message).join()).toContain('limits.maxDepth');
    expect(JSON.stringify(ruleSets).length).toBeLessThan(50_000);
  });

  it('of a million items get a verdict, and a hundred violations at most', () => {
    const passing = [
      rule('unique', '$.l'),
      rule('in', '$.l[*]', { valuesPath: '$.l' }),
      rule('range', '$.l[?@ > 5]', { min: 0 }),
      rule('exists', '$..[999999]'),
    ];
    expect(validatorOf({ rules: passing }).checkSync({ l: million }).valid).toBe(true);
    expect(
      validatorOf({ rules: [rule('absent', '$.l[*]')] }).checkSync({ l: million }).violations,
    ).toHaveLength(100);
  });

  it('with two long lists are compared in a linear number of visits', () => {
    const list = million.slice(0, 5000).map((i) => ({ i }));
    const rules = [
      rule('in', '$.a[*]', { valuesPath: '$.b' }),
      rule('absent', '$.a[?(@ nin $.b)]'),
      {
        id: 'expression-rule',
        expression: { type: 'contains_all', path: '$.a', extractValues: true, valuesPath: '$.b' },
      },
    ];
    const validator = validatorOf({ rules }, { limits: { maxVisits: 100_000 } });
    expect([
      validator.checkSync({ a: list, b: list }).violations.length,
      validator.checkSync({ a: list, b: list.slice(1) }).violations.length,
    ]).toEqual([0, 3]);
  });

  it('with a megabyte in a value or a key get short messages', () => {
    const rules = [
      rule('equals', '$.s', { value: 1 }),
      rule('format', '$.s', { format: 'email' }),
      rule('matches', '$.s', { pattern: '^(x+)+y' }),
      rule('absent', '$.o.*', { message: '{path} {value}' }),
      rule('range', '$', { min: 1 }),
      { id: 'any-of-rule', rules: [rule('absent', '$.o.*')] },
    ];
    const { violations } = validatorOf({ rules }).checkSync({ s: long, o: { [long]: long } });
    expect(violations).toHaveLength(6);
    expect(violations[0].message).toBe(
      `Value of $.s must be \`1\`, but is \`${'x'.repeat(100)}…\``,
    );
    expect(Math.max(...violations.map(({ message }) => message.length))).toBeLessThan(400);
  });
});

it("an undecidable list is not given an earlier condition's reason", () => {
  const none = (one) => ({ id: 'none-of-rule', rules: [one] });
  const rules = [
    none(rule('range', 'max($.a[*])', { min: 0 })),
    none({ id: 'each-rule', jsonPath: '$', rules: [] }),
  ];
  expect(validatorOf({ rules }).checkSync({ a: [] }).violations[1].message).toContain('wrong type');
});
