import { RuleSetBuilder, RuleSetValidator } from 'nestjs-json-validation/core';
import { expect, it } from 'vitest';
import {
  componentOf,
  faultsOf,
  requiring,
  rule,
  validatorOf,
} from '../../../../../test/support/rules.js';

const WINDOW = { activeFrom: '2100-12-24T00:00:00+01:00', activeUntil: '2100-12-27T00:00:00.000Z' };

it.each([
  ['2100-12-23T22:59:59.999Z', 'activeFrom'],
  ['2100-12-23T23:00:00Z', undefined],
  ['2100-12-26T23:59:59.999Z', undefined],
  ['2100-12-27T00:00:00Z', 'activeUntil'],
])('at %s it is skipped by %s, and then calls no component', async (now, skippedBy) => {
  let calls = 0;
  const ruleSet = new RuleSetBuilder('a')
    .activeFrom(WINDOW.activeFrom)
    .activeUntil(new Date(WINDOW.activeUntil))
    .matches({ id: 'own-matcher' })
    .validates(rule('exists', '$.ok'))
    .build();
  const validator = validatorOf(ruleSet, {
    components: [componentOf('own-matcher', () => ++calls > 0)],
  });
  const { valid, ruleSets } = await validator.explain({}, { now });
  expect([valid, validator.checkSync({}, { now }).valid, ruleSets[0].skippedBy, calls]).toEqual(
    skippedBy ? [true, true, skippedBy, 0] : [false, false, undefined, 2],
  );
});

it('a test ignores it, unless it has `now`', () => {
  const testing = (test) =>
    faultsOf(() => validatorOf(requiring('a', 'ok', { ...WINDOW, tests: [test] })));
  expect(testing({ payload: {}, expect: 'fail' })).toEqual([]);
  expect(testing({ payload: {}, now: 0, expect: 'skip' })).toEqual([]);
  expect(testing({ payload: {}, now: 0, expect: 'fail' })).toMatchObject([
    { message: expect.stringContaining('skipped by `activeFrom`') },
  ]);
});

it.each([
  { activeFrom: '2100-12-24' },
  { activeFrom: '2100-02-30T00:00:00Z' },
  { activeUntil: '2100-12-27T00:00:00' },
  { activeUntil: 0 },
  { activeUntil: null },
  { activeUntil: '2100-12-23T23:00:00Z' },
])('%j is refused, and stored it refuses at all times', async (fault) => {
  const { engine } = new RuleSetValidator();
  const loaded = engine.load(requiring('a', 'ok', { ...WINDOW, ...fault }));
  expect(loaded.issues).toMatchObject([{ pointer: `/${Object.keys(fault)[0]}` }]);
  engine.addFixed(loaded);
  for (const now of [0, '2200-01-01']) {
    expect((await engine.check({}, { now })).verdict.valid).toBe(false);
    expect((await engine.check({ ok: 1 }, { now })).error).toBeDefined();
  }
});

it.each([
  [{ activeUntil: WINDOW.activeFrom }, false],
  [{ activeFrom: WINDOW.activeUntil }, false],
  [{ activeFrom: '2100-12-26T00:00:00Z' }, true],
  [{}, true],
])('beside %j there is a conflict: %s', (other, conflicts) => {
  const paying = (value, window) => ({
    name: value,
    ...window,
    rules: [rule('equals', '$.currency', { value })],
  });
  const warnings = new RuleSetValidator().lint([paying('EUR', WINDOW), paying('USD', other)]);
  expect(warnings.map(({ message }) => message.includes('while both are active'))).toEqual(
    conflicts ? [true, true] : [],
  );
});
