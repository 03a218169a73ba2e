// Follows the repository by asking for the revisions that this instance has not seen. It decides what
// has changed and when, and leaves what a revision holds to `StoredRuleSets` and `StoredLists`.

import { filterInSlices, mapInSlices } from '../base/runtime/slices.js';
import { hasPages, readHistory } from './history.js';
import { fenceKey, isListKey, isReserved } from './reserved-names.js';
import {
  HISTORY_PAGE,
  LOG_TO,
  type Revision,
  type RuleSetChange,
  type RuleSetRepository,
  type StorageLog,
} from './rule-set.repository.js';
import { isSame, newestOf, NO_HEAD, stampOf, type Stamp } from './stamp.js';
import { StoreFault, StoreUnavailableError } from './store-errors.js';
import { StoredLists, type ListSource } from './stored-lists.js';
import type { Prepared, StoredRuleSets } from './stored-rule-sets.js';
import { briefly, inTime, TIMEOUTS } from './timeouts.js';
import { Turns } from './turns.js';

const RETRY_MS = 1000;
/** Up to this many names are recorded in the step that brings a change into force. */
const FEW = 5000;
const NOT_STARTED = 'JsonValidationModule has not started yet; call it from onApplicationBootstrap';
const STOPPED = 'JsonValidationModule has stopped';

/** Keeps this instance's stored rule sets and lists in step with the repository. Requests never wait for it. */
export class Replica {
  readonly lists: StoredLists;
  syncedAt: Date | undefined;
  /** Why the last attempt to catch up failed, if it did. */
  failure: StoreUnavailableError | undefined;
  /** All revisions up to this one have been seen. */
  private head = NO_HEAD;
  /** The newest revision of each name, deletions included. */
  private stamps = new Map<string, Stamp>();
  /** True while own writes are in force beyond the head, which cannot vouch for them. */
  private aheadOfHead = false;
  private ownWrites = 0;
  private readonly changing = new Turns();
  private running: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private openFailure: StoreUnavailableError | undefined;
  private state: 'new' | 'open' | 'closed' = 'new';

  constructor(
    readonly repository: RuleSetRepository,
    readonly ruleSets: StoredRuleSets,
    private readonly pollIntervalMs: number,
    private readonly logger: StorageLog,
  ) {
    this.lists = new StoredLists(ruleSets.engine, logger);
    // A list that the host adds after the start may be one that a stored rule set lacks.
    ruleSets.engine.lists.onAdd = (name) => {
      this.lists.logProblem(this.lists.get(name));
      if (this.state === 'open') void this.changing.take(() => this.apply([], this.head));
    };
  }

  get stale(): boolean {
    return this.failure !== undefined;
  }

  get revision(): number {
    return this.head.revision;
  }

  revisionOf(name: string): number {
    return this.stamps.get(name)?.revision ?? 0;
  }

  /** The change that passes a list's fence. Call it no later than the checks that a write rests on. */
  fence(list: string): RuleSetChange {
    const name = fenceKey(list);
    return { name, ruleSet: null, ifRevision: this.revisionOf(name) };
  }

  /** A name's revisions below `before`, newest first, for a reader that may need only two. */
  async *rows(name: string, before: number): AsyncGenerator<Revision> {
    this.refuseIfClosed();
    for await (const row of readHistory(this.repository, name, { before }, 2)) {
      yield row;
      this.refuseIfClosed();
    }
  }

  /** Loads every stored rule set, or throws and may be tried again. */
  async open(): Promise<void> {
    try {
      const onChange = () => void (this.state === 'open' && this.syncQuietly());
      this.repository[LOG_TO]?.(this.logger);
      await inTime(Promise.resolve(this.repository.open?.(onChange)), TIMEOUTS.load);
      this.state = 'open';
      await this.sync();
    } catch (error) {
      await this.close().catch(() => undefined);
      this.state = 'new';
      this.failure = undefined;
      throw (this.openFailure =
        error instanceof StoreUnavailableError ? error : new StoreUnavailableError(error));
    }
  }

  async close(): Promise<void> {
    if (this.state === 'closed') return;
    this.state = 'closed';
    clearTimeout(this.timer);
    await briefly(this.running);
    await inTime(Promise.resolve(this.repository.close?.()));
  }

  /** Catches up with all that was committed before this call. Calls that overlap share the work. */
  async sync(): Promise<void> {
    // A pull that is under way may have asked too early.
    if (this.running && this.state === 'open') await this.running.catch(() => undefined);
    if (this.state === 'new')
      throw this.openFailure ?? new StoreUnavailableError(new StoreFault(NOT_STARTED));
    if (this.state === 'closed') throw new StoreUnavailableError(new StoreFault(STOPPED));
    return (this.running ??= this.pull().finally(() => (this.running = undefined)));
  }

  /** For readers: the last known rule sets will do while the repository is away. */
  async refresh(): Promise<void> {
    if (this.state !== 'open') await this.sync();
    else if (!this.stale) await this.syncQuietly();
  }

  /** Puts this instance's own write into force, without loading it again. */
  async applyOwn(revisions: readonly Revision[], prepared: Prepared): Promise<void> {
    const followsHead = () =>
      revisions.every(
        ({ revision }) => revision > this.revision && revision <= this.revision + revisions.length,
      );
    // Another instance's list must not come into force in part, so what lies between goes first.
    if (!followsHead()) await this.syncQuietly();
    const applied = this.changing.take(async () => {
      const news = (await this.unseen(revisions)).sort((a, b) => a.revision - b.revision);
      if (news.length === 0) return;
      const contiguous = followsHead();
      await this.apply(news, contiguous ? newestOf(revisions, this.head) : this.head, prepared);
      this.aheadOfHead ||= !contiguous;
      this.ownWrites++;
    });
    // A list that could not be read back must not wait for the next poll.
    const retry = () => void this.syncQuietly();
    void applied.then(() => this.lists.needsRetry && retry(), retry);
    await applied;
  }

  private syncQuietly(): Promise<void> {
    return this.sync().catch(() => undefined);
  }

  private async pull(): Promise<void> {
    try {
      await this.catchUp();
      if (this.stale)
        this.logger.log('The rule set repository is back, and this instance has caught up');
      this.failure = undefined;
      this.syncedAt = new Date();
    } catch (cause) {
      const error = new StoreUnavailableError(cause);
      if (!this.stale && this.syncedAt && this.state === 'open')
        this.logger.error(`${error.message}. The last known rule sets stay in force`);
      this.failure = error;
      throw error;
    } finally {
      clearTimeout(this.timer);
      // Polling backs up notifications, which are lost while a connection is down.
      const delay = Math.min(
        this.stale || this.lists.needsRetry ? RETRY_MS : Infinity,
        this.pollIntervalMs,
      );
      if (this.state === 'open')
        this.timer = setTimeout(() => void this.syncQuietly(), delay).unref();
    }
  }

  private async catchUp(): Promise<void> {
    const { head } = this;
    if (!this.aheadOfHead) {
      // Asking for the head again shows whether the store has gone back, as after a restore.
      const changes = await this.changesSince(Math.max(0, head.revision - 1));
      if (await this.isStillStored(head, changes)) {
        return this.changing.take(async () =>
          this.apply(await this.unseen(changes), newestOf(changes, this.head)),
        );
      }
    }
    for (let done = false; !done;) {
      const { ownWrites } = this;
      const all = await this.changesSince(0);
      // An own write that the answer may lack would be undone.
      done = await this.changing.take(async () => {
        if (ownWrites !== this.ownWrites) return false;
        await this.replaceAll(all);
        return true;
      });
    }
  }

  private changesSince(revision: number): Promise<Revision[]> {
    this.refuseIfClosed();
    const extraMs = revision > 0 ? 0 : this.syncedAt ? this.stamps.size : TIMEOUTS.load;
    return inTime(this.repository.changesSince(revision), extraMs);
  }

  /** False if in doubt. A later revision of the same name proves nothing about this one. */
  private async isStillStored(head: Stamp, changes: readonly Revision[]): Promise<boolean> {
    if (head.revision === 0 || changes.some((change) => isSame(head, change))) return true;
    // Without pages, reading every rule set is the safer cost: a history has no bound.
    if (!hasPages(this.repository)) return false;
    this.refuseIfClosed();
    const [found] = await inTime(this.repository[HISTORY_PAGE]!(head.name, head.revision + 1, 1));
    return isSame(head, found);
  }

  /** A closed repository would connect again if it were asked. */
  private refuseIfClosed(): void {
    if (this.state !== 'open') throw new StoreFault(STOPPED);
  }

  private unseen(revisions: readonly Revision[]): Promise<Revision[]> {
    return filterInSlices(revisions, ({ name, revision }) => revision > this.revisionOf(name));
  }

  /** Makes this instance's rule sets those of `all`, and loads only the ones that differ. */
  private async replaceAll(all: readonly Revision[]): Promise<void> {
    const names = new Set<string>();
    await mapInSlices(all, ({ name }) => names.add(name));
    const changes = await filterInSlices(all, (one) => !isSame(one, this.stamps.get(one.name)));
    // A name that the repository has never heard of goes back to revision 0.
    await mapInSlices([...this.stamps.keys()], (name) => {
      if (!names.has(name)) changes.push({ ...NO_HEAD, name, author: null, ruleSet: null });
    });
    if (changes.some(({ revision }) => revision <= this.revision)) {
      this.logger.error(
        `The rule set repository no longer has revision ${this.revision}; loading it anew`,
      );
    }
    await this.apply(changes, newestOf(all, NO_HEAD));
    this.aheadOfHead = false;
  }

  /** The stamps and the head move in the step that brings the change into force. Call it in a turn. */
  private async apply(
    changes: readonly Revision[],
    head: Stamp,
    prepared?: Prepared,
  ): Promise<void> {
    const ruleSets = await filterInSlices(changes, ({ name }) => !isReserved(name));
    const ofLists = await filterInSlices(changes, ({ name }) => isListKey(name));
    // Only a built-in repository is trusted to give back what it was given.
    const own = prepared && hasPages(this.repository) ? ofLists : [];
    const lists = await this.lists.prepare(ofLists, this.listSource(own));
    const isFew = changes.length <= FEW;
    const stamps = isFew ? this.stamps : new Map<string, Stamp>();
    const record = (change: Stamp) =>
      change.revision === 0 ? stamps.delete(change.name) : stamps.set(change.name, stampOf(change));
    if (!isFew) await mapInSlices([...this.stamps.values(), ...changes], record);
    const advance = () => {
      lists.commit();
      if (isFew) changes.forEach(record);
      this.stamps = stamps;
      this.head = head;
    };
    await this.ruleSets.apply(ruleSets, advance, prepared, lists.overlay);
  }

  private listSource(own: readonly Revision[]): ListSource {
    const rows = (name: string, before: number) => this.rows(name, before);
    return {
      async *rows({ name, revision }) {
        const written = own.filter((row) => row.name === name).reverse();
        yield* written;
        yield* rows(name, written.at(-1)?.revision ?? revision + 1);
      },
      confirm: async (stamp) => {
        const changes = await this.changesSince(stamp.revision - 1);
        const newest = changes.find(({ name }) => name === stamp.name);
        if (!newest || (newest.revision === stamp.revision && !isSame(stamp, newest)))
          throw new StoreFault('it went back while a list was read');
      },
    };
  }
}
