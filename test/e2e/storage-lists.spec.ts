import {
  InMemoryRuleSetRepository,
  RuleSetService,
  RuleSetValidator,
} from 'nestjs-json-validation';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fenceKey, listKey } from '../../libs/json-validation/src/storage/reserved-names.js';
import { requiring } from '../support/rules.js';
import { blocking, listHost, users } from '../support/stored-lists.js';
import { errorsOf, eventually, plain, statusOf, STORES, usePostgres } from '../support/stores.js';

usePostgres();

const bytesOf = (rows) => JSON.stringify(rows.map(({ ruleSet }) => ruleSet)).length;

/** Like a host's own repository on a JSON column, which sorts keys and refuses NUL. */
function onJsonColumn(inner) {
  const sorted = (key, value) => {
    if (typeof value === 'string' && (value.includes('\0') || !value.isWellFormed()))
      throw new Error('unsupported Unicode escape sequence');
    return value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a.localeCompare(b)))
      : value;
  };
  const repository = plain(inner);
  repository.commit = async (changes, author) => {
    const conditional = changes.filter(({ ifRevision }) => ifRevision !== undefined);
    for (const change of conditional)
      expect(changes.find(({ name }) => name === change.name)).toBe(change);
    return inner.commit(JSON.parse(JSON.stringify(changes, sorted)), author);
  };
  return repository;
}

async function own() {
  const inner = new InMemoryRuleSetRepository();
  return { connect: () => onJsonColumn(inner) };
}

describe.each(Object.entries({ ...STORES, own }))('lists in a %s repository', (_kind, create) => {
  it('reach a running instance and a new one, with every character', async () => {
    const store = await create();
    const [a, b] = [await listHost(store.connect()), await listHost(store.connect())];
    const name = 'it\'s "a/b" 😀';
    const odd = [{ value: 'nul\0\ud800', note: 'ticket 12', until: '2999-01-01T00:00:00Z' }];
    await a.put(name, [...users(6000), ...odd]);
    await a.save(blocking(name));
    expect([await b.admits('user-7'), await b.admits('new')]).toEqual([false, true]);
    await b.patch(name, { add: ['new'], remove: ['user-7'] });
    await b.patch(name, { add: users(5500, 'more') });
    const c = await listHost(store.connect());
    for (const host of [a, b, c]) {
      expect([await host.admits('user-7'), await host.admits('new')]).toEqual([true, false]);
      expect(await host.entries(name)).toEqual(await b.entries(name));
      expect(errorsOf(host)).toEqual([]);
    }
    expect(await c.entries(name)).toHaveLength(11_501);
    expect(await c.entries(name)).toContainEqual(odd[0]);
  });

  it('tell who changed what, and go back to any revision', async () => {
    const host = await listHost((await create()).connect());
    const made = [
      await host.put('l', users(9000), { description: 'first' }, { author: 'ann' }),
      await host.patch('l', { add: ['x'], remove: ['user-1', 'absent'] }, { author: 'bo' }),
      await host.writer.remove('l', {}),
      await host.put('l', [1, 2], { type: 'number' }),
    ].map(({ revision }) => revision);
    const history = await host.history('l');
    expect(history.toReversed()).toMatchObject([
      { revision: made[0], author: 'ann', change: 'created', addedCount: 9000, added: users(100) },
      { revision: made[1], author: 'bo', change: 'changed', added: ['x'], removed: ['user-1'] },
      { revision: made[2], author: null, change: 'deleted', removedCount: 9000, size: 0 },
      { revision: made[3], change: 'created', type: 'number', added: [1, 2] },
    ]);
    expect(await host.history('l', { before: made[2], limit: 1 })).toEqual([history[2]]);
    expect(await host.history('l', { before: made[0] })).toEqual([]);

    await host.writer.rollback('l', made[2], {});
    expect(await host.entries('l')).toBeUndefined();
    await host.writer.rollback('l', made[1], {});
    expect(await host.entries('l')).toEqual([...users(9000).toSpliced(1, 1).sort(), 'x']);
    await host.writer.rollback('l', made[0], {});
    expect(await host.entries('l')).toEqual(users(9000).sort());
    expect(await host.writer.newest('l')).toMatchObject({ description: 'first', removed: ['x'] });
    await expect(host.writer.rollback('l', made[1] - 1, {})).rejects.toThrow('no revision');
  });

  it('never show among the rule sets, and outlast a prune', async () => {
    const host = await listHost((await create()).connect());
    const { revision } = await host.put('l', ['a']);
    const service = host.app.get(RuleSetService);
    expect(await service.create(blocking('l'))).toMatchObject({ name: 'not in l' });
    expect((await host.admin('GET', '')).body).toEqual([blocking('l')]);
    for (const name of [listKey('l'), fenceKey('l')]) {
      const path = `/rule-sets/${name}`;
      const answers = [
        await host.admin('GET', path),
        await host.admin('GET', `${path}/revisions`),
        await host.admin('DELETE', path),
        await host.admin('POST', `${path}/rollback`, { revision }),
        await host.admin('PUT', path, requiring(name)),
        await host.admin('POST', '', requiring(name)),
      ];
      expect(answers.map(({ status }) => status)).toEqual([404, 404, 404, 404, 409, 409]);
      expect(await service.revisions(name)).toEqual([]);
    }
    expect((await host.admin('PUT', '?prune=true', [])).body).toEqual([]);
    expect(await host.entries('l')).toEqual(['a']);
    // This is all that an earlier release reads.
    const changes = await host.replica.repository.changesSince(0);
    expect(changes.filter(({ ruleSet }) => ruleSet !== null)).toEqual([]);
  });
});

describe('what is stored', () => {
  it('for a small change is small, whether it is a patch or the whole list', async () => {
    const host = await listHost();
    await host.put('l', users(20_000));
    const before = bytesOf(await host.rows('l'));
    await host.patch('l', { add: ['x'] });
    await host.put('l', [...users(20_000), 'y']);
    expect(bytesOf(await host.rows('l')) - before).toBeLessThan(1500);
    const { revision } = await host.writer.newest('l');
    for (const same of [
      await host.put('l', ['y', ...users(20_000)]),
      await host.put('l', undefined),
      await host.patch('l', { add: ['y'], remove: ['absent'] }),
    ])
      expect(same).toEqual({ revision, change: 'unchanged' });
  });

  it('is read at a boot only back to a recent full copy', async () => {
    const repository = new InMemoryRuleSetRepository();
    const host = await listHost(repository);
    await host.put('l', users(300));
    for (let i = 0; i < 1200; i++) await host.patch('l', { add: [`n${i}`], remove: [`n${i - 1}`] });
    const rows = await host.rows('l');
    expect(rows.filter(({ ruleSet }) => ruleSet?.kind === 'list-part')).toHaveLength(2);
    const pages = vi.spyOn(repository, Symbol.for('nestjs-json-validation.historyPage'));
    const next = await listHost(repository);
    expect(await next.entries('l')).toEqual(['n1199', ...users(300).sort()]);
    const read = pages.mock.settledResults.flatMap(({ value }) => value);
    expect(read.length).toBeLessThan(rows.length / 3);
  });

  it('has no long description, which every change would repeat', async () => {
    const description = 'x'.repeat(5000);
    await expect((await listHost()).put('l', [], { description })).rejects.toThrow('/description');
  });

  it('is bounded by the limit, and a list above it may still shrink', async () => {
    const repository = new InMemoryRuleSetRepository();
    await (await listHost(repository)).put('l', users(5));
    const host = await listHost(repository, { limits: { maxListEntries: 3 } });
    await expect(host.patch('l', { add: ['x'] })).rejects.toThrow('limits.maxListEntries');
    await host.patch('l', { remove: ['user-0'] });
    expect(await host.entries('l')).toHaveLength(4);
  });
});

describe('a list in use', () => {
  it.each(['enforce', 'audit', 'off'])('in %s mode keeps its name and type', async (mode) => {
    const host = await listHost();
    await host.put('l', ['a']);
    await host.save(blocking('l', { mode }));
    await expect(host.writer.remove('l', {})).rejects.toThrow(/be deleted.*`not in l`/);
    await expect(host.put('l', ['a'], { type: 'text' })).rejects.toThrow('change its type');
    await host.admin('DELETE', '/rule-sets/not%20in%20l');
    await host.put('l', ['a'], { type: 'text' });
    await host.writer.remove('l', {});
    expect((await host.save(blocking('l'))).status).toBe(400);
  });

  it('changes without running tests', async () => {
    const host = await listHost();
    await host.put('l', []);
    await host.save(blocking('l', { tests: [{ payload: { user: 'a' }, expect: 'pass' }] }));
    await host.patch('l', { add: ['a'] });
    expect(await host.admits('a')).toBe(false);
  });
});

describe('a deploy', () => {
  async function deployed(list, ruleSets = [blocking('l')]) {
    const repository = new InMemoryRuleSetRepository();
    const earlier = await listHost(repository);
    await earlier.put('l', ['a']);
    return { earlier, host: await listHost(repository, { lists: [list], ruleSets }) };
  }

  it('that declares a list finds it empty, and can write all but its name and type', async () => {
    const host = await listHost(undefined, {
      lists: [{ name: 'l', type: 'exact-text' }],
      ruleSets: [blocking('l')],
    });
    expect(await host.admits('a')).toBe(true);
    await host.patch('l', { add: ['a'] });
    expect(await host.admits('a')).toBe(false);
    await expect(host.writer.remove('l', {})).rejects.toThrow('it is declared');
    await expect(host.put('l', [], { type: 'text' })).rejects.toThrow('it is declared');
  });

  it('that declares a stored list keeps its entries', async () => {
    const { host } = await deployed({ name: 'l', type: 'exact-text' });
    await host.put('l', undefined, { description: 'pushed' });
    expect([await host.admits('a'), await host.admits('b')]).toEqual([false, true]);
  });

  it('that declares it with another type refuses until it is saved with that type', async () => {
    const { host } = await deployed({ name: 'l', type: 'text' });
    expect(await host.admits('b')).toBe(false);
    expect(errorsOf(host).join()).toContain('declared with the type `text`');
    expect(host.replica.lists.broken).toMatchObject([{ name: 'l' }]);
    await expect(host.put('l', undefined, { type: 'text' })).rejects.toThrow('without `entries`');
    await expect(host.patch('l', { add: ['c'] })).rejects.toThrow('must be replaced');
    await host.put('l', ['a'], { type: 'text' });
    expect([await host.admits('A'), await host.admits('b')]).toEqual([false, true]);
    expect(host.replica.lists.broken).toEqual([]);
  });

  it('that fixes a stored list hides it, says so, and loses nothing', async () => {
    const { host, earlier } = await deployed({ name: 'l', type: 'exact-text', entries: ['b'] });
    expect([await host.admits('a'), await host.admits('b')]).toEqual([true, false]);
    expect(errorsOf(host).join()).toContain('a fixed list of the same name hides it');
    await expect(host.patch('l', { add: ['c'] })).rejects.toThrow('is fixed');
    expect(await earlier.entries('l')).toEqual(['a']);
  });
});

describe('a rule set that lacks its list', () => {
  async function lacking() {
    const repository = new InMemoryRuleSetRepository();
    await repository.commit([{ name: 'not in l', ruleSet: blocking('l') }]);
    const host = await listHost(repository);
    expect(await host.statusOf({ user: 'b' })).toBe(503);
    return host;
  }

  it('heals when the list is stored', async () => {
    const host = await lacking();
    await host.put('l', ['a']);
    expect([await host.admits('a'), await host.admits('b')]).toEqual([false, true]);
    expect((await statusOf(host)).broken).toEqual([]);
  });

  it('heals when the application adds the list', async () => {
    const host = await lacking();
    host.app.get(RuleSetValidator).addList({ name: 'l', type: 'text', entries: ['a'] });
    await eventually(() => host.statusOf({ user: 'b' })).toBe(200);
  });
});

it('lists and rule sets that arrive together come into force in one step', async () => {
  const inner = new InMemoryRuleSetRepository();
  const [writer, host] = [await listHost(inner), await listHost(plain(inner))];
  await writer.put('old', ['a']);
  await writer.save(blocking('old', { name: 'r' }));
  await host.replica.sync();

  const validator = host.app.get(RuleSetValidator);
  const seen = new Set();
  const look = () =>
    seen.add(
      ['a', 'b', 'user-0', 'user-49999'].map((user) => validator.checkSync({ user }).valid).join(),
    );
  look();
  const timer = setInterval(look, 0);
  onTestFinished(() => clearInterval(timer));
  await writer.put('new', ['a', ...users(50_000)]);
  await writer.save(blocking('new', { name: 'r' }));
  await writer.patch('old', { remove: ['a'] });
  await host.replica.sync();
  look();
  expect([...seen]).toEqual(['false,true,true,true', 'false,true,false,false']);
});

it.each([
  ['keeps only the newest revision', (all) => all.slice(0, 1)],
  ['leaves deletions out', (all) => all.filter(({ ruleSet }) => ruleSet)],
  ['drops unknown fields', (all) => all.map((one) => ({ ...one, ruleSet: one.ruleSet && {} }))],
])("a host's repository that %s is told what it must do", async (_how, mangle) => {
  const inner = new InMemoryRuleSetRepository();
  const repository = plain(inner);
  repository.history = async (name) => mangle(await inner.history(name));
  const host = await listHost(repository, {
    lists: [{ name: 'l', type: 'exact-text' }],
    ruleSets: [blocking('l')],
  });
  await expect(host.put('l', ['a'])).rejects.toMatchObject({
    reason: expect.stringContaining('its `history` must give all of them back'),
  });
  expect(await host.admits('b')).toBe(true);
  expect((await host.save(requiring('r'))).status).toBe(201);
});

it("so is a host's repository that ignores `ifRevision`", async () => {
  const inner = new InMemoryRuleSetRepository();
  const repository = plain(inner);
  repository.commit = (changes) =>
    inner.commit(changes.map(({ name, ruleSet }) => ({ name, ruleSet })));
  await expect((await listHost(repository)).put('l', ['a'])).rejects.toMatchObject({
    reason: expect.stringContaining('must check `ifRevision`'),
  });
});

it("so is a host's repository that spares a booting instance the deletions", async () => {
  const inner = new InMemoryRuleSetRepository();
  const repository = plain(inner);
  repository.changesSince = async (revision) =>
    (await inner.changesSince(revision)).filter(({ ruleSet }) => ruleSet || revision > 0);
  await expect((await listHost(repository)).put('l', ['a'])).rejects.toMatchObject({
    reason: expect.stringContaining('`changesSince`'),
  });
});

it.each([
  ['its history', ['history']],
  ['anything', ['history', 'changesSince']],
])('an instance that cannot read %s after its own write soon tries again', async (_, methods) => {
  const inner = new InMemoryRuleSetRepository();
  const repository = plain(inner);
  const host = await listHost(repository);
  await host.put('l', ['a']);
  await host.save(blocking('l'));
  repository.commit = async (changes) => {
    for (const method of methods) repository[method] = () => Promise.reject(new Error('away'));
    return inner.commit(changes);
  };
  await expect(host.patch('l', { add: ['b'], remove: ['a'] })).rejects.toThrow();
  for (const method of methods) repository[method] = (given) => inner[method](given);
  await eventually(() => host.statusOf({ user: 'a' })).toBe(200);
  expect(await host.statusOf({ user: 'b' })).toBe(403);
});

it('a list is the same on every instance, whatever types it has had', async () => {
  const repository = new InMemoryRuleSetRepository();
  const [writer, follower] = [await listHost(repository), await listHost(plain(repository))];
  const samples = { text: 'a b', number: 1, domain: 'a.example', ip: '::1', 'exact-text': '' };
  const written = [];
  for (const from of Object.keys(samples)) {
    for (const type of Object.keys(samples).flatMap((to) => [from, to])) {
      const { revision } = await writer.put('l', [samples[type]], { type });
      written.push([revision, samples[type]]);
      expect(await follower.entries('l')).toEqual([samples[type]]);
    }
  }
  for (const [revision, entry] of written) {
    await follower.writer.rollback('l', revision, {});
    expect(await writer.entries('l')).toEqual([entry]);
  }
});
