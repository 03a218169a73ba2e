import { describe, expect, it, vi } from 'vitest';
import { requiring } from '../support/rules.js';
import { blocking } from '../support/stored-lists.js';
import { STORES, usePostgres } from '../support/stores.js';
import { teamHost } from '../support/team.js';

usePostgres();

const draft = (name, field?) => requiring(name, field, { mode: 'audit' });
const times = (count, step) => Array.from({ length: count }, (_, i) => () => step(i));

/** Runs each of the steps after one of the host's next writes is planned, and before it is committed. */
function beforeCommits(host, steps) {
  const { repository } = host.replica;
  const commit = repository.commit.bind(repository);
  vi.spyOn(repository, 'commit').mockImplementation(async (...given) => {
    await steps.shift()?.();
    return commit(...given);
  });
  return steps;
}

describe.each(['sqlite', 'postgres'])("an author's write on %s", (kind) => {
  /** The author works on one instance, and the admin on the other. */
  async function pair() {
    const store = await STORES[kind]();
    const [here, there] = [await teamHost(store.connect()), await teamHost(store.connect())];
    await there.admin('POST', '', draft('a'));
    const stored = async () => (await there.admin('GET', '')).body;
    const authors = async () =>
      (await there.admin('GET', '/changes')).body.filter(({ author }) => author === 'arno');
    return { here, there, stored, authors };
  }

  // An admin's write stops naming the revision that it replaces after three conflicts.
  it.each([0, 3])('loses to an admin who enforces, after %i other conflicts', async (count) => {
    const { here, there, stored, authors } = await pair();
    const save = (ruleSet) => there.admin('PUT', '/rule-sets/a', ruleSet);
    for (const request of [
      ['PUT', '/rule-sets/a', draft('a', 'mine')],
      ['PUT', '', [draft('a', 'mine'), draft('b')]],
      ['PUT', '?prune=true', [draft('b')]],
      ['DELETE', '/rule-sets/a'],
      ['POST', '/rule-sets/a/rollback', { revision: 1 }],
    ]) {
      await save(draft('a'));
      const left = beforeCommits(here, [
        ...times(count, (i) => save(draft('a', `f${i}`))),
        () => save(requiring('a')),
      ]);
      expect([request, (await here.author(...request)).status, left]).toEqual([request, 403, []]);
      expect(await stored()).toEqual([requiring('a')]);
      vi.restoreAllMocks();
    }
    expect(await authors()).toEqual([]);
  });

  it('does not replace an enforced rule set that is made meanwhile', async () => {
    const { here, there, authors } = await pair();
    beforeCommits(here, [() => there.admin('POST', '', requiring('b'))]);
    expect((await here.author('PUT', '/rule-sets/b', draft('b'))).status).toBe(403);
    expect(await authors()).toEqual([]);
  });

  it('is not completed over what an admin has enforced meanwhile, nor refused once saved', async () => {
    const { here, there, stored } = await pair();
    beforeCommits(here, [() => there.admin('PUT', '', [requiring('a'), requiring('c')])]);
    const { status } = await here.author('PUT', '?prune=true', [draft('a'), draft('b')]);
    expect(status).toBe(200);
    expect(await stored()).toEqual([requiring('a'), draft('b'), requiring('c')]);
  });

  it.each([0, 3])(
    'of a list loses to an admin who enforces its user, after %i conflicts',
    async (count) => {
      const { here, there, authors } = await pair();
      const { revision } = await there.put('l', ['first']);
      for (const request of [
        ['PUT', '/lists/l', { name: 'l', type: 'exact-text', entries: ['mine'] }],
        ['PATCH', '/lists/l', { add: ['mine'] }],
        ['POST', '/lists/l/rollback', { revision }],
        ['DELETE', '/lists/l'],
      ]) {
        await there.admin('DELETE', '/rule-sets/b');
        await there.put('l', ['second']);
        const left = beforeCommits(here, [
          ...times(count, (i) => there.patch('l', { add: [`u${i}`] })),
          () => there.admin('POST', '', blocking('l', { name: 'b' })),
        ]);
        expect([request, (await here.author(...request)).status, left]).toEqual([request, 403, []]);
        vi.restoreAllMocks();
      }
      expect(await authors()).toEqual([]);
      expect([await here.admits('mine'), await here.admits('second')]).toEqual([true, false]);
    },
  );

  it('goes through when only other drafts get in between', async () => {
    const { here, there, stored } = await pair();
    beforeCommits(
      here,
      times(5, (i) => there.author('PUT', '/rule-sets/a', draft('a', `f${i}`))),
    );
    expect((await here.author('PUT', '/rule-sets/a', draft('a', 'mine'))).status).toBe(200);
    expect(await stored()).toEqual([draft('a', 'mine')]);
  });
});
