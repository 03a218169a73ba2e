import { Ajv } from 'ajv';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { damaged, payload, ruleSet, runs } from '../../../../../test/support/arbitraries.js';
import { EXAMPLE, faultsOf, rule, validatorOf } from '../../../../../test/support/rules.js';
import * as core from '../../core.js';
import { roleSchema, ruleSetSchema } from './json-schema.js';

const faults = (given, options?) =>
  faultsOf(() => new core.RuleSetValidator(options).addRuleSet(given));

describe('a faulty rule set', () => {
  it('is refused with every fault and its pointer', () => {
    const given = {
      name: '..',
      mod: 'audit',
      matchers: [rule('exists', '$.a')],
      rules: [
        { id: 'field-equal-rule' },
        { id: 'field-range-rule', jsonpath: '$.a' },
        { id: 'each-rule', jsonPath: '$.[', rules: [rule('matches', '$.a', { pattern: '(' }), 5] },
        rule('in', '$.a', { values: [2 ** 53], optional: 'yes' }),
        rule('equals', '$.a', { valuePath: '$.b[*]' }),
      ],
    };
    expect(faults(given).map(({ pointer, message }) => `${pointer} ${message}`)).toEqual([
      '/mod unknown field `mod`; did you mean `mode`?',
      expect.stringMatching(/^\/name must be 1 to 100/),
      '/matchers/0/id `field-exists-rule` is a rule, not a matcher; did you mean `field-exists-matcher`?',
      '/rules/0/id unknown rule `field-equal-rule`; did you mean `field-equals-rule`?',
      '/rules/1/jsonpath unknown field `jsonpath`; did you mean `jsonPath`?',
      '/rules/1/jsonPath is required',
      '/rules/1 needs `min`, `max` or both',
      expect.stringMatching(/^\/rules\/2\/jsonPath invalid path .* position 3/),
      expect.stringMatching(/^\/rules\/2\/rules\/0\/pattern invalid pattern/),
      '/rules/2/rules/1 must be an object with an `id`',
      expect.stringMatching(/^\/rules\/3\/values\/0 .* as a string/),
      '/rules/3/optional must be a boolean, but is a string',
      expect.stringMatching(/^\/rules\/4\/valuePath must be a path to one value/),
    ]);
  });

  const cycle = { id: 'all-of-rule', rules: [] };
  cycle.rules.push(cycle, cycle);
  const nested = (depth) =>
    depth === 1 ? rule('exists', '$') : { id: 'all-of-rule', rules: [nested(depth - 1)] };
  it.each([
    [[nested(65)], 'limits.maxNesting'],
    [[cycle], 'limits.maxNesting'],
    [
      [{ id: 'each-rule', jsonPath: `$${'.*'.repeat(70)}`, rules: [nested(1)] }],
      'limits.maxNesting',
    ],
    [Array.from({ length: 10_001 }, () => rule('exists', '$')), 'limits.maxConditions'],
    [[rule('equals', '$', { value: 'é'.repeat(2 ** 19) })], 'limits.maxRuleSetBytes'],
    [[rule('equals', '$', { value: NaN })], 'not a JSON number'],
    [[rule('matches', '$', { pattern: /a/ })], 'a RegExp is not JSON'],
    [[rule('compare', '$', { operator: '<', value: '2026-02-30', as: 'date' })], 'must be a real'],
    [[rule('range', '$', { min: 2, max: 1 })], '`min` is greater'],
    [[rule('contains', '$')], 'is required'],
  ])('is refused for what it breaks (%#)', (rules, message) => {
    expect(faults({ name: 'a', rules })[0].message).toContain(message);
  });

  it('is not one that is just inside the limits', () => {
    const wide = Array.from({ length: 10_000 }, (_, i) =>
      rule('not-equals', `$.k${i % 900}`, { value: i }),
    );
    expect(validatorOf({ rules: wide }).checkSync({ k5: 9005 }).violations).toHaveLength(1);
    expect(validatorOf({ rules: [nested(64)] }).checkSync(undefined).valid).toBe(false);
  });

  it('is one whose tests fail, whatever its mode and scopes', () => {
    const tests = [
      { name: 'other type', payload: { type: 'x' }, expect: 'pass' },
      { payload: { type: 'example', id: 2 }, expect: 'fail' },
    ];
    expect(faults({ ...EXAMPLE, mode: 'off', scopes: ['a'], tests })).toEqual([
      {
        pointer: '/tests/0',
        message: 'test `other type` expects `pass`, but the matchers miss the payload',
      },
    ]);
  });
});

it('any JSON either loads or throws InvalidRuleSetError', () => {
  const named = ruleSet.map((sound) => ({ name: 'a', ...sound }));
  let loaded = 0;
  fc.assert(
    fc.property(
      fc.oneof(fc.jsonValue(), damaged(named), damaged(named)),
      payload,
      (given, body) => {
        const validator = new core.RuleSetValidator();
        if (faultsOf(() => validator.addRuleSet(given)).length > 0) return;
        loaded++;
        expect(validator.checkSync(body, { scopes: ['x'] }).valid).toBeTypeOf('boolean');
      },
    ),
    runs(3000),
  );
  expect(loaded).toBeGreaterThan(50);
});

describe('the JSON Schema', () => {
  const { registry } = new core.RuleSetValidator().engine;
  const validate = new Ajv({ strict: true }).compile(ruleSetSchema(registry));

  it('takes a list of rule sets, as a file may hold it', () => {
    expect(
      [[EXAMPLE, EXAMPLE], [EXAMPLE, { name: 'a' }], [[EXAMPLE]], 1].map((one) => validate(one)),
    ).toEqual([true, false, false, false]);
  });

  it('accepts every sound rule set', () => {
    fc.assert(
      fc.property(ruleSet, (sound) => {
        expect(validate(JSON.parse(JSON.stringify({ name: 'a', ...sound })))).toBe(true);
      }),
      runs(300),
    );
  });

  it.each([
    { id: 'field-equal-rule', jsonPath: '$', value: 1 },
    rule('equals', '$'),
    rule('exists', '$', { optinal: true }),
    { id: 'expression-rule', expression: { type: 'equal', path: '$', value: 1 } },
    { id: 'filter-rule', filter: { equals: {} } },
    { id: 'all-of-rule', rules: [EXAMPLE.matchers[0]] },
  ])('refuses %j', (one) => {
    expect(validate({ name: 'a', rules: [one] })).toBe(false);
  });

  it.each([
    ['matcher', 'matcher', 24],
    ['rule', 'rules', 25],
  ])('of a %s lists those alone', (role, union, count) => {
    const schema = roleSchema(registry, role);
    const { [union]: all, ...each } = schema.definitions;
    expect(schema.title).toBe(`JSON validation ${role}s schema`);
    expect(all.oneOf).toHaveLength(count);
    for (const [id, definition] of Object.entries(each)) {
      expect(definition).toMatchObject({
        description: expect.any(String),
        required: expect.arrayContaining(['id']),
        properties: { id: { const: id } },
      });
    }
    expect(
      [EXAMPLE.matchers[0], EXAMPLE.rules[0]].map((one) =>
        new Ajv({ strict: true }).validate(schema, one),
      ),
    ).toEqual([role === 'matcher', role === 'rule']);
  });
});

describe('the builder', () => {
  const { fieldEquals, fieldNotEmpty, valueAt } = core;

  it('writes plain JSON', () => {
    const built = new core.RuleSetBuilder('Example RuleSet', 'Test validation')
      .when()
      .matches(fieldEquals('$.type', 'example'))
      .and()
      .matches(fieldEquals('$.id', 2))
      .then()
      .validates(fieldEquals('$.name', 'Example Name'))
      .validates(fieldNotEmpty('$.author'))
      .build();
    expect(built).toEqual(EXAMPLE);
  });

  it('has a helper for every built-in, in both roles', () => {
    const inner = [core.fieldExists('@')];
    const helpers = [
      fieldEquals('$', valueAt('$.a')),
      core.fieldNotEquals('$', 1),
      fieldNotEmpty('$'),
      core.fieldExists('$'),
      core.fieldAbsent('$'),
      core.fieldType('$', 'null'),
      core.fieldIn('$', valueAt('$.a')),
      core.fieldNotIn('$', [1]),
      core.fieldCompare('$', '<', 1),
      core.fieldDate('$', '<', 'today'),
      core.fieldRange('$', { min: 1 }),
      core.fieldLength('$', { max: 1 }),
      core.fieldMatches('$', 'a'),
      core.fieldFormat('$', 'ip'),
      core.fieldContains('$', 1),
      core.fieldUnique('$'),
      core.allOf(inner),
      core.anyOf(inner),
      core.noneOf(inner),
      core.each('$', inner),
      core.some('$', inner),
      // oxlint-disable-next-line unicorn/no-thenable -- a table's field
      core.table({ when: [{ jsonPath: '$' }], then: [], rows: [], otherwise: 'fail' }),
      core.cel('true'),
      core.expression(core.parseExpression('{"type":"exists","path":"$"}')),
      core.filter({ and: [] }),
    ];
    const builder = new core.RuleSetBuilder('all')
      .scopes('a')
      .mode('audit')
      .onError('allow')
      .test({ payload: 1, expect: 'skip' });
    for (const helper of helpers) {
      builder.validates(helper);
      if (helper.id !== 'table-rule') builder.matches(helper);
    }
    const built = builder.build();
    expect(faults(built)).toEqual([]);
    expect(built.rules.map(({ id }) => id)).toEqual(
      new core.RuleSetValidator().engine.registry.all('rule').map(({ id }) => id),
    );
  });

  it('does not hang when it is awaited', async () => {
    await expect(Promise.resolve(new core.RuleSetBuilder('a'))).rejects.toThrow('Call build()');
  });
});
