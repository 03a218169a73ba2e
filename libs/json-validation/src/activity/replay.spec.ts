import { describe, expect, it } from 'vitest';
import {
  componentOf,
  matcher,
  requiring,
  rule,
  validatorOf,
} from '../../../../test/support/rules.js';
import { HIDDEN } from '../base/json/secret-names.js';
import { Slices } from '../base/runtime/slices.js';
import { RuleValidationException } from '../core.js';
import { Replay } from './replay.js';

const LONG_PASSWORD = rule('length', '$.password', { min: 8 });

/** What the rule sets make of a sample. Unless `saw` is set, they are newer than it. */
function judge(ruleSets, facts, { saw = false, excludes, components } = {}) {
  const { engine } = validatorOf(ruleSets, { components });
  const sample = {
    at: '2020-06-01T00:00:00.000Z',
    scopes: [],
    placement: { expectsObject: false },
    refusedBy: [],
    undecidedBy: [],
    isPartial: false,
    ...structuredClone(facts),
  };
  const group = { ruleSets: engine.active, sawSample: () => saw, excludes };
  return new Replay(sample, engine, new Slices()).judge(group);
}

const outcomeOf = async (...given) => (await judge(...given)).outcome;

describe('a sample without secrets', () => {
  it('passes, or is refused with its violations', async () => {
    expect(await outcomeOf(requiring('a'), { payload: { ok: 1 } })).toBe('passed');
    expect(await judge(requiring('a'), { payload: {} })).toMatchObject({
      outcome: 'refused',
      violations: [{ ruleSet: 'a', path: '$.ok' }],
    });
  });

  it('is not refused by a rule set that is audited, excluded or of another scope', async () => {
    const sample = { payload: {}, scopes: ['orders'] };
    expect(await outcomeOf(requiring('a', 'ok', { scopes: ['orders'] }), sample)).toBe('refused');
    expect(await outcomeOf(requiring('a', 'ok', { scopes: ['users'] }), sample)).toBe('passed');
    expect(await outcomeOf(requiring('a', 'ok', { mode: 'audit' }), sample)).toBe('passed');
    expect(await outcomeOf(requiring('a'), sample, { excludes: () => true })).toBe('passed');
  });

  it('is judged at its own time, with its own context', async () => {
    const cel = "now < timestamp('2021-01-01T00:00:00Z') && context.plan == 'free'";
    const ruleSet = { rules: [{ id: 'cel-rule', cel }] };
    const sample = { payload: {}, context: { plan: 'free' } };
    expect(await outcomeOf(ruleSet, sample)).toBe('passed');
    expect(await outcomeOf(ruleSet, { ...sample, at: '2022-01-01T00:00:00Z' })).toBe('refused');
  });

  it('is judged document by document', async () => {
    const placement = { at: '$.items[*]', expectsObject: false };
    const payload = { items: [{ ok: 1 }, {}] };
    const { violations } = await judge(requiring('a'), { payload, placement });
    expect(violations).toMatchObject([{ path: '$.items[1].ok' }]);
  });

  it.each([
    ['refused', new RuleValidationException('no')],
    ['unknown', new Error('down')],
  ])('is %s if an asynchronous component throws %s', async (outcome, error) => {
    const components = [componentOf('ask-rule', () => Promise.reject(error))];
    const ruleSet = { rules: [{ id: 'ask-rule' }] };
    expect(await outcomeOf(ruleSet, { payload: {} }, { components })).toBe(outcome);
  });
});

describe('a sample with a masked secret', () => {
  const payload = { password: HIDDEN };

  it('is judged for certain by rules that do not read it', async () => {
    expect(await outcomeOf(requiring('a'), { payload: { ...payload, ok: 1 } })).toBe('passed');
  });

  it.each([{ min: 1 }, { min: 100 }])('is unknown to a rule that reads it: %j', async (length) => {
    const ruleSet = { rules: [rule('length', '$.password', length)] };
    expect(await outcomeOf(ruleSet, { payload })).toBe('unknown');
  });

  it('is still refused by another rule, or another rule set', async () => {
    const both = { rules: [LONG_PASSWORD, rule('exists', '$.ok')] };
    for (const ruleSets of [both, [{ rules: [LONG_PASSWORD] }, requiring('b')]])
      expect((await judge(ruleSets, { payload })).violations).toMatchObject([{ path: '$.ok' }]);
  });

  it('is unknown to rule sets that the index finds by that secret', async () => {
    const ruleSets = Array.from({ length: 20 }, (_, i) =>
      requiring(`r${i}`, 'ok', { matchers: [matcher('equals', '$.password', { value: `p${i}` })] }),
    );
    expect(await outcomeOf(ruleSets, { payload })).toBe('unknown');
  });

  it('is unknown if it is masked as a whole, unless there is nothing to judge it', async () => {
    expect(await outcomeOf(requiring('a'), { payload: HIDDEN })).toBe('unknown');
    expect(await outcomeOf([], { payload: HIDDEN })).toBe('passed');
  });

  it.each([
    ['passed', {}],
    ['refused', { refusedBy: ['test'] }],
    ['unknown', { undecidedBy: ['test'] }],
    ['unknown', { isPartial: true }],
  ])('is %s, as on record, by a rule set that saw the request: %j', async (outcome, record) => {
    const ruleSet = { rules: [LONG_PASSWORD] };
    expect(await outcomeOf(ruleSet, { payload, ...record }, { saw: true })).toBe(outcome);
  });
});
