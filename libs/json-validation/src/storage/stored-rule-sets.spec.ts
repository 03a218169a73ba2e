import { expect, it, vi } from 'vitest';
import { requiring } from '../../../../test/support/rules.js';
import { RuleSetValidator } from '../core.js';
import { StoredRuleSets } from './stored-rule-sets.js';

function start() {
  const validator = new RuleSetValidator();
  const log = { error: vi.fn() };
  const stored = new StoredRuleSets(validator.engine, log);
  const apply = (ruleSets, onChange = () => {}) =>
    stored.apply(
      Object.entries(ruleSets).map(([name, ruleSet]) => ({ name, ruleSet })),
      onChange,
    );
  const refusers = (body) => validator.checkSync(body).violations.map(({ ruleSet }) => ruleSet);
  return { validator, stored, log, apply, refusers };
}

const namesOf = async (list) => (await list).map(({ name }) => name);

it('adds, replaces and deletes the rule sets that judge requests', async () => {
  const { apply, refusers } = start();
  await apply({ a: requiring('a'), b: requiring('b') });
  expect(refusers({})).toEqual(['a', 'b']);
  await apply({ a: requiring('a', 'other'), b: null });
  expect([refusers({ ok: 1 }), refusers({ other: 1 })]).toEqual([['a'], []]);
});

it('tells of a change once, when all of it is in force', async () => {
  const { apply, refusers } = start();
  const seen = [];
  await apply({ a: requiring('a'), b: requiring('b') }, () => seen.push(refusers({})));
  expect(seen).toEqual([['a', 'b']]);
});

it('lists by name, as things stood at the call', async () => {
  const { stored, apply } = start();
  await apply({ c: requiring('c'), a: requiring('a') });
  const earlier = stored.list();
  await apply({ b: requiring('b'), c: null });
  expect(await namesOf(earlier)).toEqual(['a', 'c']);
  expect(await namesOf(stored.list())).toEqual(['a', 'b']);
});

it('neither shows nor deletes a fixed rule set', async () => {
  const { validator, stored, apply, refusers } = start();
  validator.addRuleSet(requiring('a'));
  await apply({ a: null });
  expect([stored.get('a'), await stored.list(), refusers({})]).toEqual([undefined, [], ['a']]);
});

it('keeps a broken rule set in force and logs why, so that nothing slips past it', async () => {
  const { validator, log, apply } = start();
  await apply({ a: { name: 'a', rules: [{ id: 'unheard-of-rule' }] } });
  expect(log.error.mock.calls).toEqual([[expect.stringMatching(/`a` is broken.*unheard-of-rule/)]]);
  await expect(validator.check({})).rejects.toThrow('unheard-of-rule');
});
