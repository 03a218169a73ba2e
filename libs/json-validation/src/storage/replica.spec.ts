import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { requiring } from '../../../../test/support/rules.js';
import { RuleSetValidator } from '../core.js';
import { compileRuleSet } from '../engine/rule-index/compiled-rule-set.js';
import { InMemoryRuleSetRepository } from './in-memory.repository.js';
import { Replica } from './replica.js';
import { StoredRuleSets } from './stored-rule-sets.js';
import { TIMEOUTS } from './timeouts.js';

const POLL_MS = 5000;

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
afterEach(() => void vi.useRealTimers());

const saving = (...names) => names.map((name) => ({ name, ruleSet: requiring(name) }));

/** An instance on a store that holds `names`. It hears of a change only when a test says so. */
async function instanceOn(...names) {
  const logs = [];
  const note = (line) => logs.push(line);
  const log = { log: note, warn: note, error: note };
  const { engine } = new RuleSetValidator();
  const store = { data: new InMemoryRuleSetRepository(), notify: undefined };
  await store.data.commit(saving(...names));
  const repository = {
    changesSince: vi.fn((revision) => store.data.changesSince(revision)),
    open: async (onChange) => void (store.notify = onChange),
  };
  const replica = new Replica(repository, new StoredRuleSets(engine, log), POLL_MS, log);
  onTestFinished(() => replica.close());
  const inForce = () => [...engine.active.stored.keys()].sort();
  return { replica, repository, store, engine, logs, inForce };
}

async function runningOn(...names) {
  const instance = await instanceOn(...names);
  await instance.replica.open();
  return instance;
}

/** Holds back the next answer of the store, which is read at once. Gives the way to deliver it. */
function delayNextAnswer({ repository, store }) {
  let deliver;
  const delivered = new Promise((resolve) => (deliver = resolve));
  repository.changesSince.mockImplementationOnce(async (revision) => {
    const answer = await store.data.changesSince(revision);
    await delivered;
    return answer;
  });
  return deliver;
}

describe('at the start and the end', () => {
  it('has all that is stored in force once it is open', async () => {
    const { replica, inForce } = await runningOn('a', 'b');
    expect(inForce()).toEqual(['a', 'b']);
    expect([replica.revision, replica.revisionOf('a'), replica.revisionOf('c')]).toEqual([2, 1, 0]);
  });

  it('says that it has not started', async () => {
    const { replica } = await instanceOn('a');
    await expect(replica.refresh()).rejects.toThrow('has not started yet');
  });

  it('gives the cause of a failed start, and can be started again', async () => {
    const { replica, repository, inForce } = await instanceOn('a');
    repository.changesSince.mockRejectedValueOnce(new Error('no route'));
    await expect(replica.open()).rejects.toThrow('no route');
    await expect(replica.refresh()).rejects.toThrow('no route');
    await replica.open();
    expect(inForce()).toEqual(['a']);
  });

  it('asks nothing more once it is closed', async () => {
    const { replica, repository, store } = await runningOn('a');
    await replica.close();
    repository.changesSince.mockClear();
    store.notify();
    await vi.advanceTimersByTimeAsync(3 * POLL_MS);
    await expect(replica.sync()).rejects.toThrow('has stopped');
    expect(repository.changesSince).not.toHaveBeenCalled();
  });
});

describe("another instance's write", () => {
  it('arrives with a notice', async () => {
    const { store, inForce } = await runningOn('a');
    await store.data.commit(saving('b'));
    store.notify();
    await vi.waitFor(() => expect(inForce()).toEqual(['a', 'b']));
  });

  it('arrives with the next poll if the notice is lost', async () => {
    const { repository, store, inForce } = await runningOn('a');
    await store.data.commit(saving('b'));
    await vi.advanceTimersByTimeAsync(POLL_MS - 1);
    expect(repository.changesSince).toHaveBeenCalledTimes(1);
    await vi.advanceTimersByTimeAsync(1);
    await vi.waitFor(() => expect(inForce()).toEqual(['a', 'b']));
  });

  it('can be a deletion, whose revision is remembered', async () => {
    const { replica, store, inForce } = await runningOn('a', 'b');
    await store.data.commit([{ name: 'a', ruleSet: null }]);
    await replica.sync();
    expect([inForce(), replica.revisionOf('a')]).toEqual([['b'], 3]);
  });

  it('is seen by all who ask after it, through one more reading', async () => {
    const instance = await runningOn('a');
    const { replica, repository, store, inForce } = instance;
    repository.changesSince.mockClear();
    const deliver = delayNextAnswer(instance);
    const early = replica.sync();
    await store.data.commit(saving('b'));
    const late = [replica.sync(), replica.sync()].map((sync) => sync.then(inForce));
    deliver();
    await early;
    expect(await Promise.all(late)).toEqual([
      ['a', 'b'],
      ['a', 'b'],
    ]);
    expect(repository.changesSince).toHaveBeenCalledTimes(2);
  });

  it('comes into force together with its revisions, however large it is', async () => {
    const { replica, store, engine } = await runningOn('a');
    await store.data.commit(saving(...Array.from({ length: 5001 }, (_, i) => `r${i}`)));
    const seen = new Set();
    const look = () =>
      seen.add(
        [
          engine.active.size,
          replica.revision,
          replica.revisionOf('r0'),
          replica.revisionOf('a'),
        ].join(),
      );
    look();
    const watcher = setInterval(look, 1);
    await replica.sync().finally(() => clearInterval(watcher));
    look();
    expect([...seen]).toEqual(['1,1,0,1', '5002,5002,2,1']);
  });
});

describe('an own write', () => {
  async function write({ replica, store, engine }, name) {
    const compiled = compileRuleSet(engine.load(requiring(name)));
    await replica.applyOwn(await store.data.commit(saving(name)), new Map([[name, compiled]]));
    return compiled.ruleSet;
  }

  it('is in force without being read back', async () => {
    const instance = await runningOn('a');
    const written = await write(instance, 'b');
    expect(instance.repository.changesSince).toHaveBeenCalledTimes(1);
    await instance.replica.sync();
    expect(instance.replica.ruleSets.get('b')).toBe(written);
  });

  it('brings along the writes that came before it', async () => {
    const instance = await runningOn('a');
    await instance.store.data.commit(saving('b'));
    await write(instance, 'c');
    expect(instance.inForce()).toEqual(['a', 'b', 'c']);
  });

  it('is in force even if those cannot be read, and they follow later', async () => {
    const instance = await runningOn('a');
    const { replica, repository, store, inForce } = instance;
    await store.data.commit(saving('b'));
    repository.changesSince.mockRejectedValueOnce(new Error('no route'));
    await write(instance, 'c');
    expect([inForce(), replica.revision]).toEqual([['a', 'c'], 1]);
    await replica.sync();
    expect([inForce(), replica.revision]).toEqual([['a', 'b', 'c'], 3]);
  });

  it('is not undone by an older answer that arrives after it', async () => {
    const instance = await runningOn('a');
    const deliver = delayNextAnswer(instance);
    const reading = instance.replica.sync();
    const written = await write(instance, 'a');
    deliver();
    await reading;
    expect(instance.replica.ruleSets.get('a')).toBe(written);
    expect(instance.replica.revision).toBe(2);
  });
});

describe('an outage', () => {
  it('leaves the rule sets in force, and is logged once at each end', async () => {
    const { replica, repository, logs, inForce } = await runningOn('a');
    repository.changesSince.mockRejectedValue(new Error('no route'));
    await expect(replica.sync()).rejects.toThrow('no route');
    await vi.advanceTimersByTimeAsync(3000);
    await replica.refresh();
    expect([replica.stale, inForce()]).toEqual([true, ['a']]);
    // The start, the sync, and a retry each second. A reader does not ask.
    expect(repository.changesSince).toHaveBeenCalledTimes(5);
    repository.changesSince.mockReset();
    await replica.sync();
    expect(replica.stale).toBe(false);
    expect(logs).toEqual([
      expect.stringContaining('stay in force'),
      expect.stringContaining('is back'),
    ]);
  });

  it('includes a store that never answers', async () => {
    const { replica, repository } = await runningOn('a', 'b');
    repository.changesSince.mockReturnValueOnce(new Promise(() => {}));
    const failed = replica.sync().catch(({ reason }) => reason);
    await vi.advanceTimersByTimeAsync(TIMEOUTS.call);
    expect(await failed).toBe(`no answer within ${TIMEOUTS.call} ms`);
  });
});

describe('a restore', () => {
  async function restore({ replica, store }, ...names) {
    store.data = new InMemoryRuleSetRepository();
    await store.data.commit(saving(...names));
    await replica.sync();
  }

  it('takes away what the backup lacks, and loads nothing else again', async () => {
    const instance = await runningOn('a', 'b');
    const { replica, logs, inForce } = instance;
    const kept = replica.ruleSets.get('a');
    await restore(instance, 'a');
    expect([inForce(), replica.revision, replica.revisionOf('b')]).toEqual([['a'], 1, 0]);
    expect(replica.ruleSets.get('a')).toBe(kept);
    expect(logs).toEqual([expect.stringContaining('no longer has revision 2')]);
  });

  it('is noticed even if later writes have used the same numbers again', async () => {
    const instance = await runningOn('a', 'b');
    await restore(instance, 'a', 'c', 'd');
    expect(instance.inForce()).toEqual(['a', 'c', 'd']);
  });

  it('is noticed even if only the time tells two revisions apart', async () => {
    const instance = await runningOn('a');
    const before = instance.replica.ruleSets.get('a');
    vi.setSystemTime(Date.now() + 1);
    await restore(instance, 'a');
    expect(instance.replica.ruleSets.get('a')).not.toBe(before);
  });
});
