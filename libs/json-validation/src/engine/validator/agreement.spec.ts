import fc from 'fast-check';
import { RuleValidationException } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import {
  activeWindow,
  NOW,
  table,
  celExpression,
  celLookup,
  conditions,
  listName,
  payload,
  ruleSet,
  runs,
  scalar,
} from '../../../../../test/support/arbitraries.js';
import { validatorWithLists } from '../../../../../test/support/lists.js';
import {
  componentOf,
  matcher,
  requiring,
  rule,
  validatorOf,
} from '../../../../../test/support/rules.js';
import { PASSED, SKIPPED } from '../compiler/compiler.js';
import { NONE_CLEARED } from '../compiler/emitter.js';
import { PayloadEvaluator } from '../evaluation/payload-evaluator.js';
import { isInScope } from '../../language/rule-sets/load-rule-set.js';

const payloads = fc.array(payload, { minLength: 6, maxLength: 6 });

/** Compares with the interpreter alone, which uses neither the index nor compiled code. */
function expectAgreement(validator, body, options) {
  const { engine } = validator;
  const evaluation = engine.begin(body, options);
  const everything = [...engine.active.fixed.values()]
    .filter(({ ruleSet }) => ruleSet.mode !== 'off' && isInScope(ruleSet, options.scopes))
    .map((compiled) => ({ compiled, rules: NONE_CLEARED }));
  const evaluator = new PayloadEvaluator(engine.limits, engine.redaction);
  const evaluators = evaluator.evaluatorsFor(everything, evaluation);
  for (const one of evaluators) evaluator.add(one);
  const { verdict, error } = evaluator.finish();
  if (error) expect(() => validator.checkSync(body, options)).toThrow(error.message);
  else expect(validator.checkSync(body, options)).toEqual(verdict);
  return evaluators.map((one) => one.evaluateNow());
}

it('compiled code settles a rule set only as the interpreter does, and nearly always', async () => {
  const seen = { pass: 0, fail: 0, skip: 0 };
  let unsure = 0;
  await fc.assert(
    fc.asyncProperty(ruleSet, payloads, payload, async (given, bodies, context) => {
      const validator = validatorOf({ ...given, mode: 'enforce', scopes: [] });
      const { engine } = validator;
      for (const body of bodies) {
        const [{ outcome }] = expectAgreement(validator, body, { context });
        const passed = engine.active.fixed.get('test')(engine.begin(body, { context }), false);
        if (passed === SKIPPED || passed === PASSED)
          expect(outcome).toBe(passed === PASSED ? 'pass' : 'skip');
        else if (outcome !== 'fail') unsure++;
        expect((await validator.explain(body, { context })).ruleSets[0].outcome).toBe(outcome);
        seen[outcome]++;
      }
    }),
    runs(1500),
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(500);
  expect(unsure).toBeLessThan(seen.pass / 50);
});

it('the index leaves out no rule set, through any adding and removing', () => {
  const path = fc.constantFrom('$.a', '$.b', '@.c', '$.constructor', '$context.a');
  const equals = fc
    .tuple(path, scalar)
    .map(([jsonPath, value]) => matcher('equals', jsonPath, { value }));
  const keyed = fc.oneof(
    equals,
    fc
      .tuple(path, fc.array(scalar, { maxLength: 12 }))
      .map(([jsonPath, values]) => matcher('in', jsonPath, { values })),
    fc.array(equals, { maxLength: 3 }).map((matchers) => ({ id: 'any-of-matcher', matchers })),
    scalar.map((value) => ({
      id: 'expression-matcher',
      expression: { type: 'equals', path: '$.a', value },
    })),
    fc
      .constantFrom(1, 'a', true)
      .map((value) => ({ id: 'filter-matcher', filter: { eq: { field: '$.a', value } } })),
    celExpression.map((cel) => ({ id: 'cel-matcher', cel })),
    conditions.matcher,
  );
  const change = fc.tuple(
    fc.nat(30),
    fc.option(fc.tuple(ruleSet, fc.array(keyed, { minLength: 1, maxLength: 3 }))),
  );
  const flat = fc.record({
    a: fc.oneof(scalar, fc.constant(1n), fc.array(scalar, { maxLength: 1 })),
    b: scalar,
    c: scalar,
  });
  fc.assert(
    fc.property(
      fc.array(change, { minLength: 40, maxLength: 60 }),
      fc.array(flat, { minLength: 12, maxLength: 12 }),
      (changes, bodies) => {
        const validator = validatorWithLists();
        for (const [number, added] of changes) {
          validator.removeRuleSet(`n${number}`);
          if (added)
            validator.addRuleSet({ ...added[0], ...requiring(`n${number}`), matchers: added[1] });
        }
        for (const body of bodies)
          expectAgreement(validator, body, { scopes: ['x', 'y'], context: { a: body.b } });
        for (let number = 0; number <= 30; number++) validator.removeRuleSet(`n${number}`);
        expect([validator.engine.active.unscoped.isEmpty, validator.engine.active.scopes]).toEqual([
          true,
          [],
        ]);
      },
    ),
    runs(120),
  );
});

it('a window skips a rule set alike in the index, compiled code, the interpreter and `explain`', async () => {
  const timed = fc.tuple(activeWindow, fc.nat(2), fc.array(conditions.matcher, { maxLength: 1 }));
  await fc.assert(
    fc.asyncProperty(fc.array(timed, { minLength: 8, maxLength: 8 }), payload, async (all, b) => {
      const ruleSets = all.map(([window, value, more], i) =>
        requiring(`n${i}`, 'ok', {
          ...window,
          matchers: [matcher('equals', '$.a', { value }), ...more],
        }),
      );
      const now = Date.parse(NOW);
      const isOpen = ({ activeFrom, activeUntil }) =>
        !(now < Date.parse(activeFrom) || now >= Date.parse(activeUntil));
      const open = ruleSets
        .filter(isOpen)
        .map(({ activeFrom: _from, activeUntil: _until, ...rest }) => rest);
      const [validator, body] = [validatorOf(ruleSets), { a: 1, b }];
      expectAgreement(validator, body, { now });
      const verdict = validatorOf(open).checkSync(body, { now });
      expect(validator.checkSync(body, { now })).toEqual(verdict);
      expect((await validator.explain(body, { now })).violations).toEqual(verdict.violations);
    }),
    runs(150),
  );
});

it('the order of conditions never changes a verdict', () => {
  const reversed = (part) => {
    const lists = ['matchers', 'rules']
      .filter((key) => part[key])
      .map((key) => [key, part[key].map(reversed).toReversed()]);
    return { ...part, ...Object.fromEntries(lists) };
  };
  fc.assert(
    fc.property(ruleSet, payloads, (given, bodies) => {
      const [forwards, backwards] = [given, reversed(given)].map((one) =>
        validatorOf({ ...one, mode: 'enforce', scopes: [] }),
      );
      for (const body of bodies)
        expect(backwards.checkSync(body).valid).toBe(forwards.checkSync(body).valid);
    }),
    runs(800),
  );
});

it.each([
  ['tables', table],
  ['CEL', celExpression.map((cel) => ({ id: 'cel-rule', cel }))],
  [
    'lookups',
    fc.oneof(
      fc.record({
        id: fc.constant('cel-rule'),
        cel: celLookup,
        jsonPath: fc.constantFrom('@', '$.a', '$.b[*]'),
      }),
      fc.record({
        id: fc.constantFrom('field-in-rule', 'field-not-in-rule'),
        jsonPath: fc.constantFrom('$.a', '$.a[*]', '@', '@.a', '$.b.a', '$..b', '$context.a'),
        list: listName,
        optional: fc.boolean(),
        nullable: fc.boolean(),
      }),
    ),
  ],
  ['paths', conditions.rule.filter(({ jsonPath }) => /[?(]|\.\./.test(jsonPath ?? ''))],
])('compiled %s agree, negated and inside a list too, on dates and bigints', (_, rules) => {
  const value = fc.oneof(
    scalar,
    fc.constantFrom(1n, new Date('2026-01-01'), '😀', '😀', NaN, undefined),
  );
  const item = fc.oneof(
    value,
    fc.record({ a: value, b: value }),
    fc.array(value, { maxLength: 2 }),
  );
  const part = fc.oneof(item, fc.array(item, { maxLength: 3 }));
  const bodies = fc.array(fc.record({ a: part, b: part }), { minLength: 12, maxLength: 12 });
  let passes = 0;
  fc.assert(
    fc.property(rules, bodies, (one, all) => {
      const forms = [
        one,
        { id: 'none-of-rule', rules: [one] },
        { id: 'each-rule', jsonPath: '$.a', rules: [one] },
      ];
      const validator = validatorOf(forms.map((form, i) => ({ name: `n${i}`, rules: [form] })));
      for (const body of all)
        passes += expectAgreement(validator, body, { context: { a: body.b } }).filter(
          ({ outcome }) => outcome === 'pass',
        ).length;
    }),
    runs(500),
  );
  expect(passes).toBeGreaterThan(3000);
});

it('custom components, onError and modes give the same verdict with and without compiled code', () => {
  const answer = (_, json) => {
    const value = json.read('@.a');
    if (value === null) throw new Error('down');
    return typeof value === 'number' ? value > 0 : undefined;
  };
  const components = [
    componentOf('own-matcher', answer),
    componentOf('own-rule', (_, json) => {
      if (answer(_, json) === false) throw new RuleValidationException('no');
    }),
  ];
  const mixed = (role) =>
    fc.array(
      fc.oneof(
        conditions[role],
        fc.constant({ id: `own-${role}` }),
        fc.record({
          id: fc.constantFrom(`any-of-${role}`, `none-of-${role}`),
          [`${role}s`]: conditions[role].map((one) => [one, { id: `own-${role}` }]),
        }),
      ),
      { maxLength: 2 },
    );
  const given = fc.record({
    matchers: mixed('matcher'),
    rules: mixed('rule'),
    onError: fc.constantFrom('refuse', 'allow'),
    mode: fc.constantFrom('enforce', 'audit'),
  });
  const bodies = fc.array(fc.record({ a: fc.constantFrom(null, 0, 1, 'a'), b: payload }), {
    minLength: 4,
    maxLength: 4,
  });
  const seen = new Set();
  fc.assert(
    fc.property(given, bodies, (one, all) => {
      const validator = validatorOf(one, { components });
      for (const body of all) seen.add(expectAgreement(validator, body, {})[0].outcome);
    }),
    runs(400),
  );
  expect(seen.size).toBe(4);
});

it.each([
  [{ id: 'cel-rule', cel: 'size(body.a) >= 1.5' }, '😀'],
  [rule('not-equals', 'sum($.a[*])', { value: 0 }), [NaN]],
])('compiled code does not pass %j on %j', (one, a) => {
  expect(validatorOf({ rules: [one] }).checkSync({ a }).valid).toBe(false);
});

it.each(['2026-01-01T00:00:00.000Z', null])('compiled code takes a Date for %j', (value) => {
  const validator = validatorOf({ rules: [rule('not-equals', '$.a', { value })] });
  expect(validator.checkSync({ a: new Date(value ?? NaN) }).valid).toBe(false);
});
