import { RuleSetValidator } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { startHost } from '../support/host.js';
import { rule } from '../support/rules.js';

const ruleSets = [
  { name: 'own', rules: [rule('equals', '$.owner', { valuePath: '$context.user.id' })] },
];
const circular = {};
Object.assign(circular, { circular });

it.each([false, true])(
  'a circular part of the context gives 503 only if a rule reads it (payloads: %s)',
  async (payloads) => {
    let user;
    const host = await startHost({ ruleSets, context: () => ({ user }), activity: { payloads } });
    user = { id: 1, circular };
    expect([await host.statusOf({ owner: 1 }), await host.statusOf({ owner: 2 })]).toEqual([
      200, 403,
    ]);
    user = { id: circular };
    expect(await host.statusOf({ owner: 1 })).toBe(503);
    user = Promise.resolve({ id: 1 });
    expect(await host.statusOf({ owner: 1 })).toBe(503);
  },
);

it('the activity log keeps the whole context, or else no inputs', async () => {
  let context = { user: { id: 1, name: 'unread' } };
  const host = await startHost({ ruleSets, context: () => context, activity: { payloads: true } });
  const refused = async () => {
    const { headers } = await host.send('POST', '/test', { owner: 2 });
    const id = headers['json-validation-id'];
    return (await host.send('GET', `/jsonvalidation/activity?id=${id}`)).body[0];
  };
  expect(await refused()).toMatchObject({ payload: { owner: 2 }, context });
  context = { ...context, circular };
  const { outcome, payload, context: kept } = await refused();
  expect([outcome, payload, kept]).toEqual(['refused', undefined, undefined]);
});

it('a rule set that arrives while the context is awaited sees what it reads', async () => {
  const statuses = [];
  // The rule set is added a different number of promise steps after the context is known.
  for (let steps = 0; steps < 4; steps++) {
    const context = async () => {
      let turn = Promise.resolve();
      for (let i = 0; i < steps; i++) turn = turn.then(() => {});
      void turn.then(() =>
        host.app
          .get(RuleSetValidator)
          .addRuleSet({ name: 'late', rules: [rule('exists', '$context.tenant')] }),
      );
      return { tenant: 7 };
    };
    const host = await startHost({ context });
    statuses.push(await host.statusOf({}));
  }
  expect(statuses).toEqual([200, 200, 200, 200]);
});
