// Each instance serves from its own copy of the stored rule sets, and follows the repository by
// asking for the revisions that it has not seen.

import { describeIssue } from '../base/issues/issue.js';
import { mapInSlices, Slices } from '../base/runtime/slices.js';
import {
  compareNames,
  compileRuleSet,
  type CompiledRuleSet,
} from '../engine/rule-index/compiled-rule-set.js';
import type { Engine } from '../engine/validator/engine.js';
import type { LoadedRuleSet } from '../language/rule-sets/load-rule-set.js';
import { findRevision, hasPages } from './history.js';
import {
  LOG_TO,
  type Revision,
  type RuleSetRepository,
  type StorageLog,
} from './rule-set.repository.js';
import { sortInSlices } from './sort-in-slices.js';
import { isSame, newestOf, NO_HEAD, stampOf, type Stamp } from './stamp.js';
import { StoreFault, StoreUnavailableError } from './store-errors.js';
import { briefly, inTime, TIMEOUTS } from './timeouts.js';
import { Turns } from './turns.js';

const RETRY_MS = 1000;
/** Up to this many names are recorded in the step that brings a change into force. */
const FEW = 5000;

/** Keeps this instance's stored rule sets in step with the repository. Requests never wait for it. */
export class Replica {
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
  private sorted: Promise<LoadedRuleSet[]> | undefined;
  private running: Promise<void> | undefined;
  private queued: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private openFailure: StoreUnavailableError | undefined;
  private state: 'new' | 'open' | 'closed' = 'new';

  constructor(
    readonly repository: RuleSetRepository,
    private readonly engine: Engine,
    private readonly pollIntervalMs: number,
    private readonly logger: StorageLog,
  ) {}

  get stale(): boolean {
    return this.failure !== undefined;
  }

  get revision(): number {
    return this.head.revision;
  }

  revisionOf(name: string): number {
    return this.stamps.get(name)?.revision ?? 0;
  }

  get(name: string): LoadedRuleSet | undefined {
    return this.engine.active.stored.get(name)?.ruleSet;
  }

  /** By name, as they are at the call. */
  list(): Promise<readonly LoadedRuleSet[]> {
    this.sorted ??= mapInSlices(
      [...this.engine.active.stored.values()],
      ({ ruleSet }) => ruleSet,
    ).then((ruleSets) => sortInSlices(ruleSets, (a, b) => compareNames(a.name, b.name)));
    return this.sorted;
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
  sync(): Promise<void> {
    if (this.state === 'new' && this.openFailure) return Promise.reject(this.openFailure);
    if (this.state !== 'open') {
      return Promise.reject(
        new StoreUnavailableError(
          new StoreFault(
            `JsonValidationModule has ${this.state === 'new' ? 'not started yet; call it from onApplicationBootstrap' : 'stopped'}`,
          ),
        ),
      );
    }
    if (!this.running)
      return (this.running = this.pull().finally(() => (this.running = undefined)));
    const again = () => {
      this.queued = undefined;
      return this.sync();
    };
    return (this.queued ??= this.running.then(again, again));
  }

  /** For readers: the last known rule sets will do while the repository is away. */
  async refresh(): Promise<void> {
    if (this.state !== 'open') await this.sync();
    else if (!this.stale) await this.syncQuietly();
  }

  /** Puts this instance's own write into force, without loading it again. */
  async applyOwn(
    revisions: readonly Revision[],
    entries: ReadonlyMap<string, CompiledRuleSet>,
  ): Promise<void> {
    const followsHead = () =>
      revisions.every(
        ({ revision }) => revision > this.revision && revision <= this.revision + revisions.length,
      );
    // Another instance's list must not come into force in part, so what lies between goes first.
    if (!followsHead()) await this.syncQuietly();
    await this.changing.take(async () => {
      const news = await this.unseen(revisions);
      if (news.length === 0) return;
      const contiguous = followsHead();
      const head = contiguous ? newestOf(revisions, this.head) : this.head;
      await this.apply(news, [], head, ({ name }) => entries.get(name));
      this.aheadOfHead ||= !contiguous;
      this.ownWrites++;
    });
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
      const delay = this.stale ? Math.min(RETRY_MS, this.pollIntervalMs) : this.pollIntervalMs;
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
          this.apply(await this.unseen(changes), [], newestOf(changes, this.head)),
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
    return isSame(head, await findRevision(this.repository, head.name, head.revision));
  }

  /** A closed repository would connect again if it were asked. */
  private refuseIfClosed(): void {
    if (this.state !== 'open') throw new StoreFault('JsonValidationModule has stopped');
  }

  private async unseen(revisions: readonly Revision[]): Promise<Revision[]> {
    const isNew = await mapInSlices(
      revisions,
      ({ name, revision }) => revision > this.revisionOf(name),
    );
    return revisions.filter((_, i) => isNew[i]);
  }

  /** Makes this instance's rule sets those of `all`, and loads only the ones that differ. */
  private async replaceAll(all: readonly Revision[]): Promise<void> {
    const slices = new Slices();
    const names = new Set<string>();
    const news: Revision[] = [];
    const gone: string[] = [];
    for (const revision of all) {
      await slices.pause();
      names.add(revision.name);
      if (!isSame(revision, this.stamps.get(revision.name))) news.push(revision);
    }
    for (const name of this.stamps.keys()) {
      await slices.pause();
      if (!names.has(name)) gone.push(name);
    }
    if (gone.length > 0 || news.some(({ revision }) => revision <= this.revision)) {
      this.logger.error(
        `The rule set repository no longer has revision ${this.revision}; loading it anew`,
      );
    }
    await this.apply(news, gone, newestOf(all, NO_HEAD));
    this.aheadOfHead = false;
  }

  /** Prepares a change in slices, and brings it into force in one step. Call it in a turn. */
  private async apply(
    news: readonly Revision[],
    gone: readonly string[],
    head: Stamp,
    compile = (revision: Revision) => this.compile(revision),
  ): Promise<void> {
    const slices = new Slices();
    const entries = new Map<string, CompiledRuleSet | undefined>();
    for (const revision of news) {
      await slices.pause();
      entries.set(revision.name, compile(revision));
    }
    await mapInSlices(gone, (name) => entries.set(name, undefined));

    const record = (stamps: Map<string, Stamp>, change: Revision | string) =>
      typeof change === 'string' ? stamps.delete(change) : stamps.set(change.name, stampOf(change));
    const changes = [...news, ...gone];
    const aside = changes.length > FEW ? new Map<string, Stamp>() : undefined;
    if (aside) {
      await mapInSlices([...this.stamps.values()], (stamp) => aside.set(stamp.name, stamp));
      await mapInSlices(changes, (change) => record(aside, change));
    }
    await this.engine.active.changeStored(entries, () => {
      if (aside) this.stamps = aside;
      else for (const change of changes) record(this.stamps, change);
      this.head = head;
      if (changes.length > 0) this.sorted = undefined;
    });
  }

  private compile({ name, ruleSet }: Revision): CompiledRuleSet | undefined {
    if (ruleSet === null) return undefined;
    const loaded = this.engine.load(ruleSet, name);
    const [issue] = loaded.issues;
    if (issue)
      this.logger.error(
        `Stored rule set \`${name}\` is broken here, and follows its onError: ${describeIssue(issue)}`,
      );
    return compileRuleSet(loaded);
  }
}
