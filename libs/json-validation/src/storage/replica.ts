// Each instance serves from its own copy of the stored rule sets, and follows the repository by
// asking for the revisions that it has not seen.

import { describeIssue } from '../issues/issue.js';
import {
  compareNames,
  compileRuleSet,
  type CompiledRuleSet,
} from '../rule-index/compiled-rule-set.js';
import type { LoadedRuleSet } from '../rule-sets/load-rule-set.js';
import { mapInSlices } from '../runtime/slices.js';
import type { Engine } from '../validator/engine.js';
import type { Revision, RuleSetRepository } from './rule-set.repository.js';
import { inTime, StoreUnavailableError } from './store-errors.js';

export interface ReplicaLog {
  log(message: string): void;
  error(message: string): void;
}

const RETRY_MS = 1000;
/** Time added at the boot, for migrations and for reading everything. */
const LOAD_MS = 50_000;
const NO_HEAD = { name: '', revision: 0, at: '' };

/** Keeps this instance's stored rule sets in step with the repository. Requests never wait for it. */
export class Replica {
  syncedAt: Date | undefined;
  stale = false;
  /** All revisions up to this one have been seen. */
  private head = NO_HEAD;
  /** The newest revision of each name, deletions included. */
  private readonly revisions = new Map<string, number>();
  private sorted: LoadedRuleSet[] | undefined;
  private running: Promise<void> | undefined;
  private queued: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private openFailure: StoreUnavailableError | undefined;
  private state: 'new' | 'open' | 'closed' = 'new';

  constructor(
    readonly repository: RuleSetRepository,
    private readonly engine: Engine,
    private readonly pollIntervalMs: number,
    private readonly logger: ReplicaLog,
  ) {}

  get revision(): number {
    return this.head.revision;
  }

  revisionOf(name: string): number {
    return this.revisions.get(name) ?? 0;
  }

  get(name: string): LoadedRuleSet | undefined {
    return this.engine.active.stored.get(name)?.ruleSet;
  }

  /** By name. */
  list(): readonly LoadedRuleSet[] {
    this.sorted ??= Array.from(this.engine.active.stored.values(), ({ ruleSet }) => ruleSet).sort(
      (a, b) => compareNames(a.name, b.name),
    );
    return this.sorted;
  }

  /** Loads every stored rule set, or throws and may be tried again. */
  async open(): Promise<void> {
    try {
      const onChange = () => void (this.state === 'open' && this.syncQuietly());
      await inTime(Promise.resolve(this.repository.open?.(onChange)), LOAD_MS);
      this.state = 'open';
      await this.sync();
    } catch (error) {
      await this.close().catch(() => undefined);
      this.state = 'new';
      this.stale = false;
      throw (this.openFailure =
        error instanceof StoreUnavailableError ? error : new StoreUnavailableError(error));
    }
  }

  async close(): Promise<void> {
    if (this.state === 'closed') return;
    this.state = 'closed';
    clearTimeout(this.timer);
    await this.running?.catch(() => undefined);
    await inTime(Promise.resolve(this.repository.close?.()));
  }

  /** Catches up with all that was committed before this call. Calls that overlap share the work. */
  sync(): Promise<void> {
    if (this.state === 'new' && this.openFailure) return Promise.reject(this.openFailure);
    if (this.state !== 'open') {
      return Promise.reject(
        new StoreUnavailableError(
          `JsonValidationModule has ${this.state === 'new' ? 'not started yet; call it from onApplicationBootstrap' : 'stopped'}`,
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
    const inOrder = revisions.toSorted((a, b) => a.revision - b.revision);
    const contiguous = inOrder.every(({ revision }, i) => revision === this.head.revision + i + 1);
    // Another instance's list must not come into force in part, so what lies between goes first.
    if (!contiguous) await this.syncQuietly();
    for (const revision of inOrder) this.apply(revision, entries.get(revision.name));
    if (contiguous) this.advance(inOrder);
  }

  private syncQuietly(): Promise<void> {
    return this.sync().catch(() => undefined);
  }

  private async pull(): Promise<void> {
    try {
      await this.catchUp();
      if (this.stale)
        this.logger.log('The rule set repository is back, and this instance has caught up');
      this.stale = false;
      this.syncedAt = new Date();
    } catch (cause) {
      const error = new StoreUnavailableError(cause);
      if (!this.stale && this.syncedAt)
        this.logger.error(`${error.message}. The last known rule sets stay in force`);
      this.stale = true;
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
    // Asking for the head again shows whether the store has gone back, as after a restore.
    const since = (revision: number) =>
      inTime(
        this.repository.changesSince(revision),
        revision === 0 && !this.syncedAt ? LOAD_MS : 0,
      );
    let changes = await since(Math.max(0, head.revision - 1));
    const continuesHead = ({ name, revision, at }: Revision) =>
      name === head.name && (revision > head.revision || String(at) === String(head.at));
    const rewound = head.revision > 0 && !changes.some(continuesHead);
    if (rewound) changes = await since(0);

    const news = changes.filter(
      ({ name, revision }) => rewound || revision > this.revisionOf(name),
    );
    const entries = await mapInSlices(news, ({ name, ruleSet }) =>
      ruleSet === null ? undefined : compileRuleSet(this.engine.load(ruleSet, name)),
    );
    if (rewound) this.forget();
    news.forEach((revision, i) => this.apply(revision, entries[i]));
    this.advance(changes);
  }

  private forget(): void {
    this.logger.error(
      `The rule set repository no longer has revision ${this.head.revision}; loading it anew`,
    );
    for (const name of this.revisions.keys()) this.engine.active.set('stored', name, undefined);
    this.revisions.clear();
    this.sorted = undefined;
    this.head = NO_HEAD;
  }

  private apply({ name, revision }: Revision, compiled: CompiledRuleSet | undefined): void {
    if (revision <= this.revisionOf(name)) return;
    this.revisions.set(name, revision);
    this.engine.active.set('stored', name, compiled);
    this.sorted = undefined;
    const [issue] = compiled?.ruleSet.issues ?? [];
    if (issue)
      this.logger.error(
        `Stored rule set \`${name}\` is broken here, and follows its onError: ${describeIssue(issue)}`,
      );
  }

  private advance(seen: readonly Revision[]): void {
    for (const { name, revision, at } of seen)
      if (revision > this.head.revision) this.head = { name, revision, at };
  }
}
