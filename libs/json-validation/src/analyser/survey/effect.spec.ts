import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runs } from '../../../../../test/support/arbitraries.js';
import { celRule } from '../../../../../test/support/cel.js';
import { matcher, rule, validatorOf } from '../../../../../test/support/rules.js';
import { RuleSetValidator } from '../../engine/validator/rule-set-validator.js';

const schema = {
  properties: {
    s: { type: 'string' },
    n: { type: 'number' },
    b: { type: 'boolean' },
    list: { type: 'array', items: { type: 'string' } },
  },
};
const validator = new RuleSetValidator();
const messagesOf = (ruleSet) =>
  validator
    .lint(
      [
        {
          name: 'a',
          rules: [rule('exists', '$.b')],
          ignoreWarnings: ['never-applies', 'never-passes'],
          ...ruleSet,
        },
      ],
      { schema },
    )
    .map(({ message }) => message);
const celMatcher = (cel) => ({ id: 'cel-matcher', cel });
const RANGE = matcher('range', '$.s', { min: 1 });

it.each([
  [{ matchers: [RANGE] }, 'The rule set will apply to every request'],
  [{ matchers: [RANGE, matcher('exists', '$.n')] }, 'This test will leave out no request'],
  [{ matchers: [{ id: 'none-of-matcher', matchers: [RANGE] }] }, 'will apply to every request'],
  [{ matchers: [matcher('equals', '$.s', { value: 1 })] }, 'The rule set will apply to no request'],
  [{ matchers: [matcher('not-equals', '$.s', { value: 1 })] }, 'will apply to every request'],
  [{ matchers: [celMatcher("now >= '2026-12-24'")] }, 'The rule set will apply to every request.'],
  [{ matchers: [celMatcher("!(now >= '2026-12-24')")] }, 'will apply to every request.'],
  [{ matchers: [celMatcher("body.?s == 'a'")] }, 'The rule set will apply to no request'],
  [{ matchers: [celMatcher("body.b || body.?s == 'a'")] }, 'will bring no request under'],
  [{ rules: [rule('range', '$.s', { min: 1 })] }, 'The rule set will refuse every request'],
  [
    { rules: [rule('range', '$.s', { min: 1, optional: true })] },
    'every request that has such a value',
  ],
  [{ rules: [rule('not-in', '$.s', { values: [1] })] }, 'This test will refuse no request'],
  [{ rules: [celRule("!(body.?s != 'a')")] }, 'refuse every request that it applies to'],
  [{ rules: [celRule("date(body.s) != 'a'")] }, 'refuse no request, unless the expression meets'],
  [{ rules: [celRule('body.b || now > 1')] }, 'refuse every request that depends on it'],
  [
    { mode: 'audit', rules: [celRule('now > 1')] },
    'will report every request that it applies to, and refuse it once',
  ],
  [{ mode: 'audit', matchers: [RANGE] }, 'in audit mode it only reports'],
])('says what comes of %j', (ruleSet, words) => {
  expect(messagesOf(ruleSet)).toEqual([expect.stringContaining(words)]);
});

it('what it says of every request, or of none, is what the validator does', () => {
  const faulty = fc.constantFrom(
    ...[
      ['range', '$.s', { min: 1 }],
      ['matches', '$.n', { pattern: '1' }],
      ['length', '$.n', { max: 1 }],
      ['equals', '$.s', { value: 1 }],
      ['not-equals', '$.n', { value: 'a' }],
      ['contains', '$.list', { value: 1 }],
      ['contains', '$.n', { value: 1 }],
      ['in', '$.s', { valuesPath: '$.n' }],
      ['compare', '$.s', { operator: '<', valuePath: '$.n' }],
      ['unique', '$.s', {}],
    ].map(([name, jsonPath, fields]) => (role) => ({
      id: `field-${name as string}-${role}`,
      jsonPath,
      ...fields,
    })),
    ...[
      'now > 1',
      "body.?s == 'a'",
      "!(body.?s == 'a')",
      'body.b && body.n != "a"',
      'body.b || body.s > 1',
    ].map((cel) => (role) => ({ id: `cel-${role}`, cel })),
    (role) => ({
      id: `each-${role}`,
      jsonPath: '$.s',
      [`${role}s`]: [{ id: `field-exists-${role}`, jsonPath: '@' }],
    }),
  );
  const layers = fc.array(fc.tuple(fc.constantFrom('all', 'any', 'none'), fc.boolean()), {
    maxLength: 3,
  });
  const seen = new Set();
  fc.assert(
    fc.property(faulty, layers, fc.constantFrom('rule', 'matcher'), (make, groups, role) => {
      const sound = { id: `field-equals-${role}`, jsonPath: '$.b', value: true };
      const condition = groups.reduce(
        (inner, [kind, isPair]) => ({
          id: `${kind}-of-${role}`,
          [`${role}s`]: isPair ? [inner, sound] : [inner],
        }),
        make(role),
      );
      const ruleSet = { rules: [{ id: 'any-of-rule', rules: [] }], [`${role}s`]: [condition] };
      const claim = /The rule set will (apply to every|apply to no|refuse every)/.exec(
        messagesOf(ruleSet).join(),
      )?.[1];
      if (!claim) return;
      seen.add(claim);
      const live = validatorOf(ruleSet);
      for (const b of [true, false])
        expect([claim, live.checkSync({ s: 'x', n: 3, b, list: ['x'] }).valid]).toEqual([
          claim,
          claim === 'apply to no',
        ]);
    }),
    runs(300),
  );
  expect(seen.size).toBe(3);
});
