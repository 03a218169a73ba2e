import { describe, expect, it, vi } from 'vitest';
import { listKey } from '../../libs/json-validation/src/storage/reserved-names.js';
import { LOG_PAGE } from '../../libs/json-validation/src/storage/rule-set.repository.js';
import { requiring } from '../support/rules.js';
import { blocking, listHost, users } from '../support/stored-lists.js';
import { change, plain, STORES, usePostgres } from '../support/stores.js';

usePostgres();

const changesOf = async (host, query = '') => (await host.admin('GET', `/changes${query}`)).body;
const inShort = (changes) => changes.map(({ kind, name, change }) => `${change} ${kind} ${name}`);

async function workOn(host) {
  await host.save(requiring('a'));
  await host.put('l', users(20_000));
  await host.save(blocking('l', { name: 'b' }));
  await host.patch('l', { add: ['x'] });
  await host.save({ ...requiring('a'), mode: 'off' });
  await host.admin('DELETE', '/rule-sets/b');
  await host.admin('DELETE', '/lists/l');
  await host.put('l', ['y']);
  await host.save(requiring('b'));
}

describe.each(['memory', 'sqlite', 'postgres'])('GET /changes on %s', (kind) => {
  const start = async (options?) => {
    const store = await STORES[kind]();
    return { ...(await listHost(store.connect(), options)), store };
  };

  it("gives every change once, newest first, another instance's too", async () => {
    const host = await start({ author: () => 'ada' });
    const other = await listHost(host.store.connect());
    expect(await changesOf(other)).toEqual([]);
    await workOn(host);
    const changes = await changesOf(other);
    expect(inShort(changes)).toEqual([
      'created rule-set b',
      'created list l',
      'deleted list l',
      'deleted rule-set b',
      'changed rule-set a',
      'changed list l',
      'created rule-set b',
      'created list l',
      'created rule-set a',
    ]);
    const { at } = (await host.admin('GET', '/rule-sets/a/revisions')).body.at(-1);
    expect(changes.at(-1)).toEqual({
      revision: 1,
      at,
      author: 'ada',
      kind: 'rule-set',
      name: 'a',
      change: 'created',
    });
    // These are the numbers that a rollback takes.
    expect(changes.filter((one) => one.kind === 'list').map((one) => one.revision)).toEqual(
      (await host.history('l')).map((one) => one.revision),
    );
  });

  it('pages from any revision, also one in the middle of a long list', async () => {
    const host = await start();
    await workOn(host);
    const all = await changesOf(host);
    for (let before = 1; before <= all[0].revision + 2; before++)
      expect(await changesOf(host, `?limit=2&before=${before}`)).toEqual(
        all.filter(({ revision }) => revision < before).slice(0, 2),
      );
    expect(await changesOf(host, `?before=${'9'.repeat(30)}`)).toEqual(all);
    for (const query of ['limit=0', 'limit=x', 'before=-1'])
      expect((await host.admin('GET', `/changes?${query}`)).status).toBe(400);
  });

  it('has a default and a maximum for `limit`, and reads no more than it needs', async () => {
    const host = await start();
    const { repository } = host.replica;
    await repository.commit(Array.from({ length: 10_001 }, () => change('a')));
    expect(await changesOf(host)).toHaveLength(1000);
    const most = await changesOf(host, '?limit=20000');
    expect(most.map(({ revision }) => revision)).toEqual(most.map((_, i) => 10_001 - i));
    expect(most).toHaveLength(10_000);
    const pages = vi.spyOn(repository, LOG_PAGE);
    await changesOf(host, '?limit=50&before=5000');
    expect(pages).toHaveBeenCalledOnce();
  });

  it('jumps over the parts of a long list', async () => {
    const host = await start();
    await host.save(requiring('a'));
    await host.put('l', users(20_000, 'x'.repeat(900)));
    const pages = vi.spyOn(host.replica.repository, LOG_PAGE);
    const changes = await changesOf(host);
    expect(inShort(changes)).toEqual(['created list l', 'created rule-set a']);
    expect(changes[0].revision).toBeGreaterThan(500);
    expect(pages).toHaveBeenCalledTimes(2);
  });

  it("shows a rule set whose name only looks like a list's, and a damaged change", async () => {
    const host = await start();
    const name = `json-validation:list:${'z'.repeat(64)}`;
    await host.save({ ...requiring('a'), name });
    await host.admin('DELETE', `/rule-sets/${name}`);
    await host.put('l', ['a']);
    const damaged = [{ kind: 'list-header' }, null];
    await host.replica.repository.commit(
      damaged.map((ruleSet) => ({ name: listKey('l'), ruleSet })),
    );
    expect(inShort(await changesOf(host))).toEqual([
      'changed list l',
      'created list l',
      `deleted rule-set ${name}`,
      `created rule-set ${name}`,
    ]);
  });
});

it("of a host's own repository, gives the newest change of each name", async () => {
  const host = await listHost(plain((await STORES.memory()).connect()));
  await workOn(host);
  await host.save(requiring('c'));
  await host.admin('DELETE', '/rule-sets/c');
  const all = await changesOf(host);
  expect(inShort(all)).toEqual([
    'deleted rule-set c',
    'created rule-set b',
    'created list l',
    'changed rule-set a',
  ]);
  expect(await changesOf(host, `?limit=2&before=${all[0].revision}`)).toEqual(all.slice(1, 3));
});

it('answers 503 while the repository is away', async () => {
  const host = await listHost((await STORES.memory()).connect());
  vi.spyOn(host.replica.repository, LOG_PAGE).mockRejectedValue(new Error('away'));
  expect((await host.admin('GET', '/changes')).status).toBe(503);
});
