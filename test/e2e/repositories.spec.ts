import { RevisionConflictError, RuleSetValidator } from 'nestjs-json-validation';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startHost } from '../support/host.js';
import { matcher, requiring, rule } from '../support/rules.js';
import { change, eventually, opened, STORES, summary, usePostgres } from '../support/stores.js';

usePostgres();

describe.each(Object.keys(STORES))('the %s repository', (kind) => {
  const newRepository = async () => opened((await STORES[kind]()).connect());

  it('numbers revisions across the store, and keeps them all', async () => {
    const repository = await newRepository();
    const [first] = await repository.commit([change('a'), change('b')], 'ops');
    await repository.commit([change('c')]);
    await repository.commit([change('a', { ruleSet: null })]);
    expect(first).toEqual({
      ...change('a'),
      revision: 1,
      author: 'ops',
      at: new Date(first.at).toISOString(),
    });
    expect(summary(await repository.changesSince(0))).toEqual(['2 b', '3 c', '4 a deleted']);
    expect(summary(await repository.changesSince(3))).toEqual(['4 a deleted']);
    expect(await repository.history('a')).toEqual([
      { name: 'a', revision: 4, author: null, at: expect.any(String), ruleSet: null },
      first,
    ]);
    expect([await repository.history('A'), await repository.changesSince(4)]).toEqual([[], []]);
  });

  it('commits all or nothing, however long the list', async () => {
    const repository = await newRepository();
    const many = Array.from({ length: 1200 }, (_, i) => change(`n${i}`, { ifRevision: 0 }));
    await repository.commit([change('a', { ifRevision: 0 })]);
    await expect(repository.commit([...many, change('a', { ifRevision: 0 })])).rejects.toThrow(
      RevisionConflictError,
    );
    expect(summary(await repository.changesSince(0))).toEqual(['1 a']);
    expect(
      (await repository.commit([...many, change('a', { ifRevision: 1 })])).at(-1).revision,
    ).toBe(1202);
  });

  it('gives back any text whole, and keys in their order', async () => {
    const repository = await newRepository();
    const text = `'; drop table x; -- "\\ / \0 😀 %_`;
    const ruleSet = {
      rules: [rule('equals', '$', { value: { zz: text, a: '\ud800' } })],
      name: text,
    };
    await repository.commit([{ name: text, ruleSet }], text);
    const [revision] = await repository.history(text);
    expect([revision.name, revision.author, JSON.stringify(revision.ruleSet)]).toEqual([
      text,
      text,
      JSON.stringify(ruleSet),
    ]);
  });

  it('lets instances start together, and never shows a revision before an earlier one', async () => {
    const store = await STORES[kind]();
    const [reader, ...writers] = await Promise.all([1, 2, 3, 4].map(() => opened(store.connect())));
    const writing = Promise.all(
      writers.flatMap((writer, w) =>
        Array.from({ length: 25 }, (_, i) => writer.commit([change(`${w}-${i}`)])),
      ),
    );
    const seen = [];
    while (seen.at(-1) !== 75) {
      seen.push(...(await reader.changesSince(seen.at(-1) ?? 0)).map(({ revision }) => revision));
      await new Promise(setImmediate);
    }
    await writing;
    expect(seen).toEqual(Array.from({ length: 75 }, (_, i) => i + 1));
  });

  it('lets one of two writers with the same If-Match win', async () => {
    const store = await STORES[kind]();
    const hosts = await Promise.all(
      [1, 2].map(() => startHost({ repository: store.connect(), pollIntervalMs: 20 })),
    );
    await hosts[0].admin('PUT', '/rule-sets/a', requiring('a'));
    for (let revision = 1; revision <= 10; revision++) {
      const writes = hosts.map((host, i) =>
        host.admin('PUT', '/rule-sets/a', requiring('a', `f${revision}_${i}`), {
          'if-match': `"${revision}"`,
        }),
      );
      const statuses = (await Promise.all(writes)).map(({ status }) => status);
      expect(statuses.toSorted()).toEqual([200, 412]);
      for (const host of hosts)
        await eventually(() =>
          host.statusOf({ [`f${revision}_${statuses.indexOf(200)}`]: 1 }),
        ).toBe(200);
    }
  });

  it('takes every one of many unconditional writes to one name', async () => {
    const host = await startHost({ repository: (await STORES[kind]()).connect() });
    const writes = Array.from({ length: 20 }, (_, i) =>
      host.admin('PUT', '/rule-sets/a', requiring('a', `f${i}`)),
    );
    const tags = (await Promise.all(writes)).map(({ headers }) => headers.etag);
    expect(new Set(tags)).toEqual(new Set(writes.map((_, i) => `"${i + 1}"`)));
    expect((await host.admin('GET', '/rule-sets/a')).body).toEqual(
      requiring('a', `f${tags.indexOf('"20"')}`),
    );
  });

  it('brings a long list into force in one step, here and on a follower', async () => {
    const store = await STORES[kind]();
    const hosts = await Promise.all(
      [1, 2].map(() => startHost({ repository: store.connect(), pollIntervalMs: 20 })),
    );
    const list = (prefix) =>
      Array.from({ length: 2600 }, (_, i) =>
        requiring(`${prefix}${(i * 7919) % 2600}`, 'ok', {
          matchers: [matcher('equals', '$.k', { value: i })],
        }),
      );
    await hosts[0].admin('PUT', '', list('old'));
    await hosts[1].admin('GET', '?limit=1');

    const validators = hosts.map(({ app }) => app.get(RuleSetValidator));
    const seen = new Set();
    const added = [];
    const watch = setInterval(() => {
      for (const validator of validators) {
        const refusing = [0, 2599].flatMap((k) => validator.checkSync({ k }).violations);
        seen.add(refusing.map(({ ruleSet }) => ruleSet.slice(0, 3)).join());
      }
      // Fixed rule sets may change while the new index is being built.
      const value = `fixed${added.length}`;
      validators[0].addRuleSet(
        requiring(value, 'ok', { matchers: [matcher('equals', '$.k', { value })] }),
      );
      added.push(value);
    }, 1);
    onTestFinished(() => clearInterval(watch));
    const { body } = await hosts[0].admin('PUT', '?prune=true', list('new'));
    expect(body).toEqual(list('new').sort((a, b) => (a.name < b.name ? -1 : 1)));
    expect((await hosts[1].admin('GET', '')).body).toEqual(body);
    expect([...seen]).toEqual(['old,old', 'new,new']);
    expect(added.filter((k) => validators[0].checkSync({ k }).valid)).toEqual([]);
    for (const host of hosts)
      expect((await host.admin('GET', '/rule-sets/new0')).headers.etag).toBe('"2601"');
  });

  it('ends with one of two lists that are saved at once, and no mixture', async () => {
    const store = await STORES[kind]();
    const hosts = await Promise.all([1, 2].map(() => startHost({ repository: store.connect() })));
    const [a, b] = [requiring('a'), requiring('b')];
    for (let i = 0; i < 10; i++) {
      await hosts[0].admin('PUT', '?prune=true', [a, b]);
      const lists = [
        [requiring('a', 'new'), b],
        [a, requiring('b', 'new'), requiring('c')],
      ];
      await Promise.all(hosts.map((host, n) => host.admin('PUT', '?prune=true', lists[n])));
      expect(lists).toContainEqual((await hosts[0].admin('GET', '')).body);
    }
  });

  it('never accepts, while rule sets are replaced, a body that both versions refuse', async () => {
    const store = await STORES[kind]();
    const hosts = await Promise.all(
      [1, 2].map(() => startHost({ repository: store.connect(), pollIntervalMs: 5 })),
    );
    // The refusal moves from one name to another, so half a change would let the body in.
    const version = (i) => [
      requiring(`n${i % 2}`, `f${i}`, { matchers: [matcher('equals', '$.k', { value: 1 })] }),
    ];
    await hosts[0].admin('PUT', '', version(0));
    await eventually(() => hosts[1].statusOf({ k: 1 })).toBe(403);
    const statuses = new Set();
    const load = { running: true };
    const senders = [...hosts, ...hosts].map(async (host) => {
      while (load.running) statuses.add(await host.statusOf({ k: 1 }));
    });
    for (let i = 1; i <= 40; i++) await hosts[i % 2].admin('PUT', '?prune=true', version(i));
    load.running = false;
    await Promise.all(senders);
    expect([...statuses]).toEqual([403]);
    expect((await hosts[0].admin('GET', '')).body).toEqual(version(40));
  });
});
