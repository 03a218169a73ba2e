import { InMemoryRuleSetRepository } from 'nestjs-json-validation';
import { describe, expect, it, vi } from 'vitest';
import { HISTORY_PAGE } from '../../libs/json-validation/src/storage/rule-set.repository.js';
import { startHost } from '../support/host.js';
import { requiring, rule } from '../support/rules.js';
import {
  change,
  errorsOf,
  eventually,
  NEVER,
  plain,
  STORES,
  usePostgres,
} from '../support/stores.js';

usePostgres();

const PATH = '/rule-sets/a/revisions';
const large = (i) => ({
  name: 'a',
  ruleSet: {
    name: 'a',
    rules: [rule('not-equals', '$.x', { value: `${i}`.padEnd(100_000, 'é') })],
  },
});
const countDown = (from) => Array.from({ length: from }, (_, i) => from - i);
const numbersOf = ({ body }) => body.map(({ revision }) => revision);
async function hostWith(repository, changes, adapter?) {
  await repository.commit(changes);
  return startHost({ repository, pollIntervalMs: NEVER }, { adapter });
}

describe.each([...Object.keys(STORES), 'plain'])('the history in a %s repository', (kind) => {
  const newRepository = async () =>
    kind === 'plain' ? plain(new InMemoryRuleSetRepository()) : (await STORES[kind]()).connect();

  it('comes in pages', async () => {
    const names = ['a', 'b', 'a', 'a', 'b', 'a'];
    const host = await hostWith(
      await newRepository(),
      names.map((name) => change(name)),
    );
    const pages = {
      '': [6, 4, 3, 1],
      '?limit=2': [6, 4],
      '?limit=2&before=4': [3, 1],
      '?before=5': [4, 3, 1],
      '?before=1': [],
      [`?before=${'9'.repeat(30)}&limit=${'9'.repeat(400)}`]: [6, 4, 3, 1],
    };
    for (const [query, numbers] of Object.entries(pages))
      expect(numbersOf(await host.admin('GET', PATH + query))).toEqual(numbers);
    for (const query of ['limit=0', 'before=x', 'before=1&before=2'])
      expect((await host.admin('GET', `${PATH}?${query}`)).status).toBe(400);
    expect((await host.admin('GET', '/rule-sets/c/revisions?before=3')).status).toBe(404);
    const rollBack = (revision) => host.admin('POST', '/rule-sets/a/rollback', { revision });
    expect([(await rollBack(2)).status, (await rollBack(3)).status]).toEqual([404, 200]);
  });

  it('comes whole, however many and however large the revisions are', async () => {
    const changes = [...countDown(2100).map(() => change('a')), ...countDown(12).map(large)];
    const repository = await newRepository();
    const host = await hostWith(repository, changes);
    const all = await host.admin('GET', PATH);
    expect(numbersOf(all)).toEqual(countDown(2112));
    expect(all.body.map(({ ruleSet }) => ruleSet)).toEqual(
      changes.map(({ ruleSet }) => ruleSet).reverse(),
    );
    expect(numbersOf(await host.admin('GET', `${PATH}?limit=600`))).toEqual(
      countDown(2112).slice(0, 600),
    );
    expect(await repository.history('a')).toHaveLength(2112);
  });
});

it.each(Object.keys(STORES))('a rollback fetches one revision from %s', async (kind) => {
  const repository = (await STORES[kind]()).connect();
  const host = await hostWith(repository, [1, 2, 3].map(large));
  const pages = vi.spyOn(repository, HISTORY_PAGE);
  const { body } = await host.admin('POST', '/rule-sets/a/rollback', { revision: 2 });
  expect(body).toEqual(large(2).ruleSet);
  expect(pages.mock.settledResults.map(({ value }) => value.length)).toEqual([1]);
});

it("a subclass's own `history` is still what the route shows", async () => {
  class Anonymous extends InMemoryRuleSetRepository {
    async history(name) {
      return (await super.history(name)).map((revision) => ({ ...revision, author: 'hidden' }));
    }
  }
  const host = await hostWith(new Anonymous(), [change('a')]);
  expect((await host.admin('GET', PATH)).body).toMatchObject([
    { author: 'hidden', ruleSet: requiring('a') },
  ]);
});

describe.each(['express', 'fastify'])('a long history on %s', (adapter) => {
  it('is streamed', async () => {
    const host = await hostWith(new InMemoryRuleSetRepository(), countDown(20).map(large), adapter);
    const answer = await host.admin('GET', PATH);
    expect(numbersOf(answer)).toEqual(countDown(20));
    expect(answer.headers).toMatchObject({
      'transfer-encoding': 'chunked',
      'cache-control': 'no-store',
    });
    expect(errorsOf(host)).toEqual([]);
  });

  it('breaks off, rather than ends, if the repository fails', async () => {
    const repository = new InMemoryRuleSetRepository();
    const host = await hostWith(repository, countDown(20).map(large), adapter);
    const page = repository[HISTORY_PAGE].bind(repository);
    let fail;
    const failure = new Promise((_, reject) => (fail = reject));
    failure.catch(() => {});
    repository[HISTORY_PAGE] = (name, before, limit) =>
      before > 20 ? page(name, before, limit) : failure;
    const response = await fetch(`${host.url}/jsonvalidation${PATH}`);
    fail(new Error('gone away'));
    await expect(response.text()).rejects.toThrow('terminated');
    await eventually(() => host.logs.join()).toContain('gone away');
  });

  it('is not read to its end for a client that leaves', async () => {
    const repository = new InMemoryRuleSetRepository();
    const host = await hostWith(repository, [large(1)], adapter);
    const [revision] = await repository.history('a');
    const endless = vi.spyOn(repository, HISTORY_PAGE).mockResolvedValue([revision]);
    await (await fetch(`${host.url}/jsonvalidation${PATH}`)).body.cancel();
    await eventually(() => {
      const { length } = endless.mock.calls;
      endless.mockClear();
      return length;
    }).toBe(0);
    expect((await host.admin('GET', `${PATH}?limit=1`)).status).toBe(200);
  });
});
