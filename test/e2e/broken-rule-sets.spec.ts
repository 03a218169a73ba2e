import { JsonRule } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { startHost } from '../support/host.js';
import { matcher, rule } from '../support/rules.js';
import { change, opened, STORES } from '../support/stores.js';

describe('a stored rule set that this instance cannot load', () => {
  it('is listed as broken, follows onError, and can be replaced or deleted', async () => {
    @JsonRule({ id: 'new-rule' })
    class NewRule {
      apply() {}
    }
    const store = await STORES.sqlite();
    const needing = (name, more = {}) => ({
      name,
      matchers: [matcher('equals', '$.for', { value: name })],
      rules: [{ id: 'all-of-rule', rules: [{ id: 'new-rule' }, rule('absent', '$.bad')] }],
      ...more,
    });
    const newer = await startHost({ repository: store.connect() }, { providers: [NewRule] });
    await newer.admin('POST', '', [needing('lenient', { onError: 'allow' }), needing('strict')]);

    const host = await startHost({ repository: store.connect() });
    expect((await host.admin('GET', '/status')).body.broken).toMatchObject([
      { name: 'lenient' },
      { name: 'strict', issues: [{ pointer: '/rules/0/rules/0/id' }] },
    ]);
    const bodies = [
      {},
      { for: 'strict' },
      { for: 'strict', bad: 1 },
      { for: 'lenient' },
      { for: 'lenient', bad: 1 },
    ];
    expect(await Promise.all(bodies.map(host.statusOf))).toEqual([200, 503, 403, 200, 403]);
    expect(
      (await host.admin('PUT', '/rule-sets/strict', needing('strict', { rules: [] }))).status,
    ).toBe(200);
    expect((await host.admin('DELETE', '/rule-sets/lenient')).status).toBe(204);
    expect([
      (await host.admin('GET', '/status')).body.broken,
      await host.statusOf({ for: 'strict' }),
    ]).toEqual([[], 200]);
  });

  it.each([
    `'{"name":"a","rul'`,
    `'{"name":"a","rules":[],"fromTheFuture":1}'`,
    `'{"name":"a","rules":5,"matchers":5}'`,
  ])('lets nothing through if it is %s', async (text) => {
    const store = await STORES.sqlite();
    await (await opened(store.connect())).commit([change('a')]);
    store.execute(`update json_validation_revisions set rule_set = ${text}`);
    const host = await startHost({ repository: store.connect() });
    expect([
      await host.statusOf({ ok: 1 }),
      (await host.admin('DELETE', '/rule-sets/a')).status,
      await host.statusOf({}),
    ]).toEqual([503, 204, 200]);
  });
});
