import { join } from 'node:path';
import { InMemoryRuleSetRepository, JsonRule, RuleSetService } from 'nestjs-json-validation';
import { describe, expect, it } from 'vitest';
import { folderWith, ROOT } from '../support/files.js';
import { startHost } from '../support/host.js';
import { run } from '../support/processes.js';
import { requiring } from '../support/rules.js';
import { NEVER, plain } from '../support/stores.js';

const BIN = join(ROOT, 'dist/libs/json-validation/cli/main.js');

const STALE = {
  name: 'a',
  rules: [{ id: 'cel-rule', cel: 'timestamp(body.until) > now' }],
  tests: [{ payload: { until: '2020-01-01T00:00:00Z' }, expect: 'pass' }],
};
const BROKEN = { name: 'a', rules: [{ id: 'gone-rule' }], fromTheFuture: 1 };

/** A host on which `ruleSet` was stored while it was still good. */
async function hostWith(ruleSet, more?) {
  const repository = plain(new InMemoryRuleSetRepository());
  const store = (stored) => repository.commit([{ name: stored.name, ruleSet: stored }]);
  await store(ruleSet);
  const host = await startHost({ repository, pollIntervalMs: NEVER }, more);
  const put = async (path, body) => (await host.admin('PUT', path, body)).status;
  return { ...host, put, store };
}

describe.each([
  ['whose test has gone stale', STALE],
  ['that is broken', BROKEN],
])('a stored rule set %s', (_, bad) => {
  const inMode = (mode, more?) => ({ ...bad, mode, ...more });

  it('can be lowered, but neither raised nor changed', async () => {
    const { put, statusOf, admin } = await hostWith(bad);
    expect((await admin('GET', '/status')).body.broken).toHaveLength(bad === BROKEN ? 1 : 0);
    expect(await statusOf({})).not.toBe(200);
    const statuses = [];
    for (const draft of [
      inMode('off', { description: 'Changed' }),
      inMode('Off'),
      inMode('audit'),
      inMode('enforce'),
      inMode('off'),
      inMode('off'),
      inMode('audit'),
    ])
      statuses.push(await put('/rule-sets/a', draft));
    expect(statuses).toEqual([400, 400, 200, 400, 200, 200, 400]);
    expect(await statusOf({})).toBe(200);
  });

  it('does not hold up a list, and can be lowered in one', async () => {
    const { put, admin } = await hostWith(bad);
    expect([
      await put('', [bad, requiring('b')]),
      (await admin('POST', '', [bad, requiring('c')])).status,
      await put('', [inMode('off'), { ...bad, name: 'd' }]),
      await put('', [bad, inMode('off')]),
      await put('?prune=true', [inMode('off'), requiring('b')]),
    ]).toEqual([200, 200, 400, 400, 200]);
    expect((await admin('GET', '')).body).toEqual([inMode('off'), requiring('b')]);
  });

  it('can be lowered by RuleSetService, also through a rollback', async () => {
    const { app, store } = await hostWith(inMode('off'));
    const service = app.get(RuleSetService);
    await store(bad);
    await service.save({ ...(await service.get('a')), mode: 'audit' });
    await service.rollback('a', 1);
    await expect(service.rollback('a', 2)).rejects.toMatchObject({ name: 'InvalidRuleSetError' });
    expect(await service.get('a')).toEqual(inMode('off'));
  });

  it('can be lowered on an instance that has not yet seen it', async () => {
    const { put, store } = await hostWith(requiring('a'));
    await store(bad);
    expect(await put('/rule-sets/a', inMode('off'))).toBe(200);
  });

  it('is not brought back unchecked, once another instance has mended it', async () => {
    for (const [path, body] of [
      ['/rule-sets/a', inMode('audit')],
      ['', [bad, requiring('b')]],
    ]) {
      const { put, store, admin } = await hostWith(bad);
      await store(requiring('a'));
      expect(await put(path, body)).toBe(400);
      expect((await admin('GET', '')).body).toEqual([requiring('a')]);
    }
  });

  it('does not hold up a push, and can be lowered by one', async () => {
    const { url, admin } = await hostWith(bad);
    const push = async (ruleSet, ...flags) => {
      const cwd = folderWith({ 'rules/a.json': ruleSet, 'rules/b.json': requiring('b') });
      const args = [BIN, 'push', 'rules', '--url', `${url}/jsonvalidation`, ...flags];
      return (await run(process.execPath, args, { cwd })).code === 0;
    };
    expect([
      await push(bad),
      await push(inMode('off'), '--dry-run'),
      await push(inMode('off')),
      await push(bad),
    ]).toEqual([true, true, true, false]);
    expect((await admin('GET', '')).body).toEqual([inMode('off'), requiring('b')]);
  });
});

it('runs no tests for a rule set that is lowered or unchanged', async () => {
  let calls = 0;
  @JsonRule({ id: 'counted-rule' })
  class Counted {
    apply() {
      calls++;
    }
  }
  const tests = [{ payload: {}, expect: 'pass' }];
  const good = { name: 'a', rules: [{ id: 'counted-rule' }], tests };
  const { put } = await hostWith(good, { providers: [Counted] });
  expect([await put('', [good]), await put('', [{ ...good, mode: 'audit' }]), calls]).toEqual([
    200, 200, 0,
  ]);
  expect([await put('', [good]), calls]).toEqual([200, 1]);
});
