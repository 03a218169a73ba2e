// What audited and enforced rule sets share: the time, the places for calls, the context and the wording.

import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { providerOf } from '../support/facts.js';
import { componentOf, rule } from '../support/rules.js';
import { teamHost } from '../support/team.js';

const cel = (text, more?) => ({ id: 'cel-rule', cel: text, ...more });
const each = (id, jsonPath = '$.l') => ({ id: 'each-rule', jsonPath, rules: [{ id }] });
const range = (length) => Array.from({ length }, (_, i) => i);
const hang = () => new Promise(() => {});

/** The response to a body, which must stay the same once an author has saved the draft. */
async function responseBeside(draft, live, body, { components = {}, facts = {}, ...options } = {}) {
  const providers = Object.entries(components).map(([id, apply]) => ({
    provide: id,
    useValue: componentOf(id, apply),
  }));
  const host = await teamHost(undefined, options, { providers: [...providers, providerOf(facts)] });
  const respond = async () => {
    const response = await host.send('POST', '/test?q=1&q=2', body);
    return { status: response.status, body: response.body };
  };
  expect((await host.admin('POST', '', { name: 'live', ...live })).status).toBe(200);
  const before = await respond();
  expect((await host.author('POST', '', { name: 'a', mode: 'audit', ...draft })).status).toBe(200);
  expect(await respond()).toEqual(before);
  return before;
}

it("a draft's calls take no place from the enforced ones", async () => {
  // It answers only when all four calls are in flight.
  const waiting = [];
  const together = () =>
    new Promise((resolve) => {
      if (waiting.push(resolve) === 4) for (const answer of waiting.splice(0)) answer();
    });
  const { status } = await responseBeside(
    { rules: [each('hang-rule')] },
    { matchers: [{ id: 'cel-matcher', cel: 'context.open' }], rules: [each('together-rule')] },
    { l: range(4) },
    {
      components: { 'hang-rule': hang, 'together-rule': together },
      facts: { open: () => sleep(5, true) },
      limits: { maxConcurrentCalls: 4 },
    },
  );
  expect(status).toBe(200);
});

it("a draft's calls leave the enforced ones their first hundred", async () => {
  const { body } = await responseBeside(
    { rules: [each('yes-rule')] },
    { rules: [each('no-rule', '$.m'), rule('exists', '$.k')] },
    { l: range(100), m: [1] },
    { components: { 'yes-rule': async () => true, 'no-rule': async () => false } },
  );
  expect(body.violations).toHaveLength(2);
});

it('a component that answers only a draft is still down for onError: allow', async () => {
  const ask = async (_, json) => json.read('@') === 'draft' || hang();
  const { status } = await responseBeside(
    { rules: [each('ask-rule', '$.m')] },
    { onError: 'allow', rules: [each('ask-rule')] },
    { l: range(10), m: ['draft'] },
    { components: { 'ask-rule': ask }, limits: { maxConcurrentCalls: 4, timeoutMs: 100 } },
  );
  expect(status).toBe(200);
});

it("a draft's work does not use up the time of an enforced component", async () => {
  const busy = () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
  const { status } = await responseBeside(
    { matchers: [{ id: 'cel-matcher', cel: 'context.open' }], rules: [{ id: 'busy-rule' }] },
    { onError: 'allow', rules: [{ id: 'no-rule' }] },
    {},
    {
      components: { 'busy-rule': busy, 'no-rule': () => sleep(5).then(() => sleep(5, false)) },
      facts: { open: () => true },
    },
  );
  expect(status).toBe(403);
});

const READER = { rules: [cel("context.request.method == 'POST' && context.order.id == 1")] };
const HOST = {
  context: () => ({ tenant: 'a', l: [1] }),
  facts: { order: () => ({ id: 1 }) },
  components: {
    'fact-rule': (_, json) => json.read('@^^.order.id') === 1,
    'climbing-rule': (_, json) => json.read('$context.tenant^.request.method') === 'POST',
  },
};
const within = (jsonPath, path) => ({ id: 'each-rule', jsonPath, rules: [rule('exists', path)] });

it.each([
  [cel('false', { messageExpression: "context.map(name, name).join(' ')" }), 403],
  [rule('length', '$context.tenant^.*~', { max: 6 }), 200],
  [rule('length', '$context.request.*^^.*~', { max: 6 }), 200],
  [rule('exists', '$context.tenant^..method'), 403],
  [rule('exists', '$context.tenant^.request.method'), 200],
  [rule('exists', "$context.request.method^^['order'].id"), 200],
  [within('$context.l', '@^^.order.id'), 200],
  [within('$context.l', '@^^.request.method'), 200],
  [within('$context.l', '@^^..method'), 403],
  [within('$context.request.query.q', '@^^^^.request.method'), 200],
  [{ id: 'climbing-rule' }, 200],
  [{ id: 'each-rule', jsonPath: '$context.l', rules: [{ id: 'fact-rule' }] }, 503],
])('%j sees nothing that only a draft reads', async (live, status) => {
  expect((await responseBeside(READER, { rules: [live] }, {}, HOST)).status).toBe(status);
});

it("a draft's messages do not use up the visits of an enforced rule's", async () => {
  const counting = (list) => cel('false', { messageExpression: `string(size(${list}))` });
  const { body } = await responseBeside(
    { rules: [counting('body.l.map(a, body.l.map(b, a + b))')] },
    { rules: [counting('body.l.map(a, a)')] },
    { l: range(200) },
    { limits: { maxVisits: 10_000 } },
  );
  expect(body.message).toBe('200');
});
