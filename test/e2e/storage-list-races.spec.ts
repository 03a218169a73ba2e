import { describe, expect, it, vi } from 'vitest';
import { blocking, listHost, users } from '../support/stored-lists.js';
import { errorsOf, statusOf, STORES, usePostgres } from '../support/stores.js';

usePostgres();

/** Lets `other` write after the host has planned its next write, and before that is committed. */
function justBeforeCommit(host, other) {
  const { repository } = host.replica;
  const commit = repository.commit.bind(repository);
  vi.spyOn(repository, 'commit').mockImplementationOnce(async (...given) => {
    await other();
    return commit(...given);
  });
}

describe.each(['sqlite', 'postgres'])('two instances on %s', (kind) => {
  async function pair(options?) {
    const store = await STORES[kind]();
    const hosts = [
      await listHost(store.connect(), options),
      await listHost(store.connect(), options),
    ];
    const { revision } = await hosts[0].put('l', ['a']);
    await hosts[1].replica.sync();
    return { a: hosts[0], b: hosts[1], hosts, revision };
  }

  it('lose none of the patches of 20 writers', async () => {
    const { hosts } = await pair();
    const added = users(20).map((writer) => users(3, writer));
    await Promise.all(
      added.map(async (own, i) => {
        for (const user of own) await hosts[i % 2].patch('l', { add: [user] });
      }),
    );
    for (const host of hosts) {
      expect(await host.entries('l')).toEqual(['a', ...added.flat()].sort());
      expect(errorsOf(host)).toEqual([]);
    }
    expect(await hosts[0].history('l')).toHaveLength(61);
  });

  it('both get their turn while one of them never stops writing', async () => {
    const { a, b } = await pair();
    const stream = { isOn: true, count: 0 };
    const writers = users(8).map(async () => {
      while (stream.isOn) await a.patch('l', { add: [`busy-${stream.count++}`] });
    });
    try {
      await b.put('l', users(20_000));
      for (const user of users(3, 'late')) await b.patch('l', { add: [user] });
    } finally {
      stream.isOn = false;
      await Promise.all(writers);
    }
    expect(await a.entries('l')).toEqual(
      expect.arrayContaining(['user-19999', ...users(3, 'late')]),
    );
    expect(await a.entries('l')).toEqual(await b.entries('l'));
  });

  it('save 20 rule sets that use one list at once', async () => {
    const { hosts } = await pair();
    const answers = await Promise.all(
      users(20).map((name, i) => hosts[i % 2].save(blocking('l', { name }))),
    );
    expect(answers.map(({ status }) => status)).toEqual(Array(20).fill(201));
  });

  it('do not pass the limit together', async () => {
    const { a, b } = await pair({ limits: { maxListEntries: 2 } });
    justBeforeCommit(a, () => b.patch('l', { add: ['b'] }));
    await expect(a.patch('l', { add: ['c'] })).rejects.toThrow('limits.maxListEntries');
    expect(await a.entries('l')).toEqual(['a', 'b']);
  });

  it('do not both write at one revision', async () => {
    const { a, b, revision } = await pair();
    const write = { precondition: (found) => found === revision };
    justBeforeCommit(a, () => b.put('l', ['b'], {}, write));
    await expect(a.put('l', ['c'], {}, write)).rejects.toThrow('has changed since');
    expect(await a.entries('l')).toEqual(['b']);
  });

  it('do not bring a deleted list back by a patch', async () => {
    const { a, b } = await pair();
    justBeforeCommit(a, () => b.writer.remove('l', {}));
    await expect(a.patch('l', { add: ['c'] })).rejects.toThrow('There is no stored list');
  });

  describe.each([
    ['is deleted', (host) => host.writer.remove('l', {}), 400],
    ['changes its type', (host) => host.put('l', [1], { type: 'number' }), 409],
  ])('if a rule set is saved while its list %s', (_what, change, status) => {
    it('refuse the rule set if it comes second', async () => {
      const { a, b } = await pair();
      justBeforeCommit(a, () => change(b));
      expect((await a.save(blocking('l'))).status).toBe(status);
      expect((await b.admin('GET', '')).body).toEqual([]);
    });

    it("refuse the list's write if that comes second", async () => {
      const { a, b } = await pair();
      justBeforeCommit(a, () => b.save(blocking('l', { mode: 'off' })));
      await expect(change(a)).rejects.toThrow('while rule sets use it');
      expect(await b.entries('l')).toEqual(['a']);
    });
  });

  it('never both win that race when it is left to chance', async () => {
    const { a, b } = await pair();
    for (const name of users(10)) {
      await a.put(name, ['a']);
      const [saved, removed] = await Promise.all([
        b.save(blocking(name)),
        a.writer.remove(name, {}).catch(() => undefined),
      ]);
      expect(saved.status).toBe(removed ? 400 : 201);
    }
    expect((await statusOf(b)).broken).toEqual([]);
  });
});
