import { once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { componentOf, rule, validatorOf } from '../../../../../test/support/rules.js';
import { ComponentError, RuleValidationException } from '../../core.js';

const body = { l: Array.from({ length: 3000 }, (_, i) => i) };
const asking = (id = 'ask-rule') => ({ id: 'each-rule', jsonPath: '$.l', rules: [{ id }] });
const SHORT = rule('length', '$.l', { max: 10 });
const hang = () => new Promise(() => {});
const sleep = (ms, value) => new Promise((resolve) => setTimeout(resolve, ms, value));

// Time passes only when a test says so. Turns of the event loop stay real.
beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => void vi.useRealTimers());

/** What a check gives once this much time has passed. */
async function after(ms, check) {
  const [result] = await Promise.all([check, vi.advanceTimersByTimeAsync(ms)]);
  return result;
}

/** A validator whose `ask-rule` counts its calls. */
function counting(ruleSets, { answer = (_json) => turn(), limits = {}, components = [] } = {}) {
  const calls = { made: 0, inFlight: 0, most: 0 };
  const ask = componentOf('ask-rule', async (_, json) => {
    calls.made++;
    calls.most = Math.max(calls.most, ++calls.inFlight);
    await answer(json).finally(() => calls.inFlight--);
  });
  const validator = validatorOf(ruleSets, {
    components: [ask, ...components],
    limits,
  });
  return { calls, validator };
}

describe('asynchronous calls', () => {
  it.each([
    [{}, 1000],
    [{ maxConcurrentCalls: 7 }, 7],
  ])('are all made, but only so many at once: %j', async (limits, most) => {
    const { calls, validator } = counting(
      ['a', 'b'].map((name) => ({ name, rules: [asking()] })),
      { limits },
    );
    expect((await validator.check(body)).valid).toBe(true);
    expect(calls).toEqual({ made: 6000, inFlight: 0, most });
  });

  it('find a fault in the last element', async () => {
    const answer = async (json) => {
      if (json.read('@') === 2999) throw new RuleValidationException('no');
    };
    const { validator } = counting({ rules: [asking()] }, { answer });
    expect((await validator.check(body)).violations).toMatchObject([{ path: '$.l[2999]' }]);
  });

  it.each([
    ['before them', { rules: [SHORT, asking()] }],
    ['after them', { rules: [asking(), SHORT] }],
    [
      'in another rule set',
      [
        { name: 'a', rules: [asking()] },
        { name: 'b', rules: [SHORT] },
      ],
    ],
    [
      'beside audited calls',
      [
        { name: 'a', mode: 'audit', rules: [asking()] },
        { name: 'b', rules: [SHORT] },
      ],
    ],
  ])('stop at a hundred if a rule %s refuses the payload', async (_, ruleSets) => {
    const { calls, validator } = counting(ruleSets);
    expect((await validator.check(body)).violations).toMatchObject([{ rule: SHORT.id }]);
    expect(calls.made).toBeLessThanOrEqual(100);
  });

  it('are all made if only an audited rule is broken', async () => {
    const { calls, validator } = counting([
      { name: 'a', mode: 'audit', rules: [SHORT] },
      { name: 'b', rules: [asking()] },
    ]);
    expect((await validator.check(body)).valid).toBe(true);
    expect(calls.made).toBe(3000);
  });

  it('do not start after the deadline, behind a matcher that is late', async () => {
    const { calls, validator } = counting(
      { matchers: [{ id: 'late-matcher' }], rules: [asking()] },
      {
        limits: { timeoutMs: 10 },
        components: [componentOf('late-matcher', () => sleep(40, true))],
      },
    );
    await expect(after(10, validator.check(body))).rejects.toThrow(ComponentError);
    await vi.runAllTimersAsync();
    expect(calls.made).toBe(0);
  });

  it('do not start after the deadline, even if each is answered without waiting', async () => {
    // Each call takes a millisecond, in which no timer can fire.
    vi.spyOn(performance, 'now').mockImplementation(() => calls.made);
    const answer = async () => {};
    const { calls, validator } = counting(
      { rules: [asking()] },
      { answer, limits: { timeoutMs: 20 } },
    );
    await expect(after(20, validator.check(body))).rejects.toThrow(ComponentError);
    // The first hundred start before the wait does.
    expect(calls.made).toBe(120);
  });

  it('are told by their signal when the answer is no longer wanted', async () => {
    const signals = [];
    const answer = (json) => {
      signals.push(json.signal);
      return json.read('@') === 0 ? Promise.resolve() : once(json.signal, 'abort');
    };
    const limits = { timeoutMs: 100, maxConcurrentCalls: 5 };
    const { calls, validator } = counting({ rules: [asking()] }, { answer, limits });
    await expect(after(100, validator.check(body))).rejects.toThrow(ComponentError);
    await turn();
    expect(calls).toEqual({ made: 6, inFlight: 0, most: 5 });
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, true, true, true, true, true]);
  });

  it('that a long list crowds out are not excused by onError: allow', async () => {
    const ruleSet = { onError: 'allow', rules: [asking()] };
    const limits = { timeoutMs: 100, maxConcurrentCalls: 2 };
    const slow = counting(ruleSet, { answer: () => sleep(5), limits });
    expect((await after(100, slow.validator.check(body))).violations[0].message).toContain(
      'limits.maxConcurrentCalls',
    );
    const down = counting(ruleSet, { answer: hang, limits });
    expect((await after(100, down.validator.check(body))).valid).toBe(true);
  });

  it.each([1, 10])(
    'of an audited rule set that hang leave room for the enforced ones, among %i',
    async (maxConcurrentCalls) => {
      const { calls, validator } = counting(
        [
          { name: 'a', mode: 'audit', rules: [asking('hang-rule')] },
          { name: 'b', rules: [asking()] },
        ],
        {
          answer: async () => {},
          limits: { timeoutMs: 1000, maxConcurrentCalls },
          components: [componentOf('hang-rule', hang)],
        },
      );
      expect((await after(1000, validator.check(body))).valid).toBe(true);
      expect(calls.made).toBe(3000);
    },
  );
});
