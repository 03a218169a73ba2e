import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  celExpression,
  conditions,
  payload,
  ruleSet,
  runs,
  scalar,
} from '../../../../test/support/arbitraries.js';
import { matcher, requiring, validatorOf } from '../../../../test/support/rules.js';
import { PASSED, SKIPPED } from '../compiler/compiler.js';
import { NONE_CLEARED } from '../compiler/emitter.js';
import { PayloadEvaluator } from '../evaluation/payload-evaluator.js';
import { verdictOf } from '../evaluation/payload-result.js';
import { isInScope } from '../rule-sets/load-rule-set.js';
import { RuleSetValidator } from './rule-set-validator.js';

const payloads = fc.array(payload, { minLength: 6, maxLength: 6 });

/** Compares with the interpreter alone, which uses neither the index nor compiled code. */
function expectAgreement(validator, body, options) {
  const { engine } = validator;
  const evaluation = engine.begin(body, options);
  const everything = [...engine.active.fixed.values()]
    .filter(({ ruleSet }) => ruleSet.mode !== 'off' && isInScope(ruleSet, options.scopes))
    .map((compiled) => ({ compiled, rules: NONE_CLEARED }));
  const evaluator = new PayloadEvaluator(engine.limits, []);
  const evaluators = evaluator.evaluatorsFor(everything, evaluation);
  for (const one of evaluators) evaluator.add(one);
  expect(validator.checkSync(body, options)).toEqual(verdictOf(evaluator.finish()));
  return evaluators.map((one) => one.evaluateNow());
}

it('compiled code settles a rule set exactly where the interpreter passes or skips it', async () => {
  const seen = { pass: 0, fail: 0, skip: 0 };
  await fc.assert(
    fc.asyncProperty(ruleSet, payloads, payload, async (given, bodies, context) => {
      const validator = validatorOf({ ...given, mode: 'enforce', scopes: [] });
      const { engine } = validator;
      for (const body of bodies) {
        const [{ outcome }] = expectAgreement(validator, body, { context });
        const passed = engine.active.fixed.get('test')(engine.begin(body, { context }), false);
        expect(passed === PASSED ? 'pass' : passed === SKIPPED ? 'skip' : 'fail').toBe(outcome);
        expect((await validator.explain(body, { context })).ruleSets[0].outcome).toBe(outcome);
        seen[outcome]++;
      }
    }),
    runs(1500),
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(500);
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
        const validator = new RuleSetValidator();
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
