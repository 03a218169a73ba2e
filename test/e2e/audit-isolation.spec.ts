// An author may save any audited rule set, so none may change what a sender gets.

import { expect, it } from 'vitest';
import { providerOf } from '../support/facts.js';
import { startHost } from '../support/host.js';
import { matcher, requiring, rule } from '../support/rules.js';

const cel = (text) => ({ id: 'cel-rule', cel: text });
const DRAFTS = [
  [rule('exists', '$context.request.headers.host')],
  [rule('exists', '$context.order.id')],
  [cel('size(context) > 0 && context.request.method == context.order.id')],
  [rule('equals', '$.k', { valuePath: '$.password' })],
  [rule('exists', '$context.failing')],
];
const ENFORCED = [
  { rules: [cel('body.k in context')] },
  { rules: [cel('!(body.k in context)')] },
  { rules: [cel('size(context) == 1')] },
  { rules: [cel('context[0] == body.k')] },
  { rules: [cel('!has(context.other)')] },
  { rules: [cel('context.all(name, name != body.k)')] },
  { rules: [cel("context.request.method == 'POST' && size(context) <= 2")] },
  { rules: [rule('equals', '$.k', { valuePath: '$context[0]' })] },
  { matchers: [matcher('exists', '$context.*')], rules: [rule('equals', '$.k', { value: 'a' })] },
];

it.each([[{ a: 1 }], [['a']], [undefined]])(
  'with the context %j, no draft changes a response',
  async (context) => {
    const facts = providerOf({
      order: () => ({ id: 1 }),
      failing: () => Promise.reject(new Error('away')),
    });
    const host = await startHost({ context: () => context }, { providers: [facts] });
    const responses = async (...ruleSets) => {
      expect((await host.admin('PUT', '?prune=true', ruleSets)).status).toBe(200);
      const bodies = ['a', 'request', 'order'].map((k) => ({ k, password: 'blue' }));
      const all = await Promise.all(bodies.map((body) => host.send('POST', '/test', body)));
      return all.map(({ status, text }) => `${status} ${text}`);
    };
    // One is evaluated before the enforced rule set, and one after it.
    const drafts = DRAFTS.flatMap((rules, i) =>
      ['a', 'z'].map((name) => ({ name: name + i, mode: 'audit', status: 418, rules })),
    );
    for (const enforced of ENFORCED.map((one) => ({ name: 'live', ...one })))
      expect([enforced, await responses(enforced, ...drafts)]).toEqual([
        enforced,
        await responses(enforced),
      ]);
  },
);

it('what a draft compares with a secret is still hidden in the activity log', async () => {
  const ruleSets = [
    { name: 'live', rules: [rule('equals', '$.confirm', { value: 'x' })] },
    requiring('draft', 'ok', {
      mode: 'audit',
      rules: [rule('equals', '$.confirm', { valuePath: '$.password' })],
    }),
  ];
  const host = await startHost({ ruleSets, activity: { payloads: true } });
  const { body } = await host.send('POST', '/test', { confirm: 'teapot', password: 'kettle' });
  expect(body.message).toBe('Value of $.confirm must be `x`, but is `teapot`');
  const events = await host.admin('GET', '/activity');
  expect(events.body).toMatchObject([{ violations: [{ path: '$.confirm' }], audited: [{}] }]);
  expect(events.text).not.toMatch(/teapot|kettle/);
});
