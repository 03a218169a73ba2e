// Writes lists to the repository. Like a rule set's, a write is planned against the newest state, and
// planned again if another writer gets in between.

import { member } from '../base/json/json-value.js';
import { quote } from '../base/json/quote.js';
import { inSlices } from '../base/runtime/slices.js';
import type { Engine } from '../engine/validator/engine.js';
import { ListEntries } from '../language/lists/list-entries.js';
import {
  invalidList,
  loadList,
  LONGEST_ENTRY,
  tooManyEntries,
  type LoadedList,
  type SoundList,
} from '../language/lists/load-list.js';
import type { LoadedRuleSet } from '../language/rule-sets/load-rule-set.js';
import { difference, patched, rebuilt, type ListPatch } from './entry-changes.js';
import { hasPages, type HistoryRange } from './history.js';
import { readChain, readRevisions, type Chain, type ListRevision } from './list-history.js';
import { recordsOf, type ListPlan } from './list-plan.js';
import { ListDamage, type Header } from './list-records.js';
import { tryListOn } from './list-support.js';
import type { Replica } from './replica.js';
import { listKey } from './reserved-names.js';
import { FENCED_ATTEMPTS, type Write } from './rule-set-writer.js';
import { RevisionConflictError, type RuleSetChange } from './rule-set.repository.js';
import {
  EnforcedError,
  ListChangedError,
  ListConflictError,
  ListInUseError,
  NotStoredError,
  someOf,
  StoreFault,
  StoreUnavailableError,
} from './store-errors.js';
import { inTime } from './timeouts.js';
import { OVERTAKEN, WriteQueue } from './write-queue.js';

/** A write that changes nothing makes no revision, and gives the one that the list is at. */
export interface ListWritten {
  readonly revision: number;
  readonly change: ListPlan['change'] | 'unchanged';
}

/** A list as one attempt finds it. */
interface Found {
  readonly attempt: number;
  /** 0 unless it is stored. */
  readonly revision: number;
  readonly inForce: LoadedList | undefined;
  readonly stored: LoadedList | undefined;
  readonly header: Header | undefined;
  /** Why its entries are not in force, if they are not. */
  readonly problem: string | undefined;
  /** A plan that asks this fails to commit if a rule set that uses the list is written meanwhile. */
  users(): LoadedRuleSet[];
}

/** With `replacesAny`, the plan holds at whatever revision the list is by then. */
type Planned = (ListPlan & { readonly replacesAny?: boolean }) | undefined;

const DECLARED = 'it is declared in the application, so only a deploy can';

/** Every change to the stored lists goes through these checks. None runs a rule set's tests. */
export class ListWriter {
  private readonly queues = new Map<string, WriteQueue>();
  private keepsLists: boolean;

  constructor(
    private readonly engine: Engine,
    private readonly replica: Replica,
  ) {
    this.keepsLists = hasPages(replica.repository);
  }

  /** For `save`. Throws if the list has faults. */
  async load(given: unknown, expectedName?: string): Promise<SoundList> {
    const { list, issues } = await inSlices(loadList(given, this.engine.limits));
    if (!list) throw invalidList(member(given, 'name'), issues);
    // Every change stores it again.
    if ((list.description ?? '').length > LONGEST_ENTRY) {
      const message = `is longer than ${LONGEST_ENTRY} characters`;
      throw invalidList(list.name, [{ pointer: '/description', message }]);
    }
    if (expectedName === undefined || list.name === expectedName) return list;
    const message = `must be ${quote(expectedName)}, the name that it is saved under`;
    throw invalidList(list.name, [{ pointer: '/name', message }]);
  }

  /** The entries become the store's own. A list that came without any keeps those that are stored. */
  save(list: SoundList, write: Write): Promise<ListWritten> {
    return this.commit(list.name, write, async (found) => {
      const { name, type, description, entries: next } = list;
      const { stored, header, revision } = found;
      checkType(list, found);
      const change = revision > 0 ? 'changed' : 'created';
      const isAlike = stored?.type === type && stored.description === description;
      const about = { name, type, description, change, after: header } as const;
      if (list.kind === 'declared' && revision > 0 && stored?.entries?.size !== 0) {
        if (isAlike) return undefined;
        const old = stored?.type === type ? stored.entries : undefined;
        if (old) return { ...about, added: [], removed: [], size: old.size, entries: { old } };
        const reason = found.problem ?? `its entries are of the type \`${stored?.type}\``;
        throw new ListConflictError(name, `cannot be saved without \`entries\`, since ${reason}`);
      }
      // Comparing a long list takes so long that a stream of small changes would always overtake it.
      const replacesAny =
        found.attempt > FENCED_ATTEMPTS && !write.precondition && list.kind !== 'declared';
      const changes = await inSlices(difference(stored?.entries, next));
      const count = changes.added.length + changes.removed.length;
      const canFollow =
        !replacesAny &&
        stored?.entries &&
        count <= next.size &&
        (await this.isWhole(name, revision));
      if (canFollow && isAlike && count === 0) return undefined;
      const after = canFollow ? header : undefined;
      return { ...about, ...changes, after, entries: { next }, replacesAny };
    });
  }

  change(name: string, patch: ListPatch, write: Write): Promise<ListWritten> {
    return this.commit(name, write, async ({ inForce, stored, header, revision, problem }) => {
      if (problem) throw new ListConflictError(name, `must be replaced or rolled back: ${problem}`);
      if (!inForce?.entries) throw new NotStoredError(name, undefined, 'list');
      const { type, entries: old } = inForce;
      const changes = await inSlices(
        patched({ ...inForce, entries: old }, patch, this.engine.limits),
      );
      if (changes.added.length + changes.removed.length === 0) return undefined;
      const change = revision > 0 ? 'changed' : 'created';
      const [description, after] = [stored?.description, stored && header];
      return { name, type, description, change, after, ...changes, entries: { old } };
    });
  }

  remove(name: string, write: Write): Promise<ListWritten> {
    return this.commit(name, write, async (found) => {
      if (found.inForce?.kind === 'declared')
        throw new ListConflictError(name, `cannot be deleted: ${DECLARED} remove it`);
      if (found.revision === 0) throw new NotStoredError(name, undefined, 'list');
      refuseIfUsed(name, 'be deleted', found);
      const { type = 'text', description, entries } = found.stored ?? {};
      const next = new ListEntries(type);
      const changes = await inSlices(difference(entries, next));
      const about = { name, type, description, change: 'deleted', after: undefined } as const;
      return { ...about, ...changes, entries: { next } };
    });
  }

  /** Saves an old revision's content anew. Going back to a deletion deletes. */
  async rollback(name: string, revision: number, write: Write): Promise<ListWritten> {
    if ((await this.newest(name, revision + 1))?.revision !== revision)
      throw new NotStoredError(name, revision, 'list');
    try {
      const { header, steps } = await this.chain(name, revision);
      if (header.change === 'deleted') return await this.remove(name, write);
      const { type, description } = header;
      const entries = await inSlices(rebuilt(type, undefined, steps));
      return await this.save({ name, type, description, entries, kind: 'stored' }, write);
    } catch (error) {
      if (!(error instanceof ListDamage)) throw error;
      throw new ListConflictError(name, `cannot go back to ${revision}: ${error.message}`);
    }
  }

  /** Newest first. */
  async *history(name: string, range: HistoryRange = {}): AsyncGenerator<ListRevision> {
    const { replica } = this;
    await replica.refresh();
    try {
      const read = (before: number) => replica.rows(listKey(name), before);
      yield* readRevisions(read, range, hasPages(replica.repository));
    } catch (error) {
      throw new StoreUnavailableError(error);
    }
  }

  async newest(name: string, before = Infinity): Promise<ListRevision | undefined> {
    for await (const revision of this.history(name, { before, limit: 1 })) return revision;
    return undefined;
  }

  private async chain(name: string, revision: number): Promise<Chain> {
    try {
      return await readChain(this.replica.rows(listKey(name), revision + 1), revision);
    } catch (error) {
      throw error instanceof ListDamage ? error : new StoreUnavailableError(error);
    }
  }

  /** This instance may have loaded the list before it was damaged, and saving it must mend it for all. */
  private async isWhole(name: string, revision: number): Promise<boolean> {
    try {
      return !!(await this.chain(name, revision));
    } catch (error) {
      if (error instanceof ListDamage) return false;
      throw error;
    }
  }

  private commit(
    name: string,
    write: Write,
    plan: (found: Found) => Promise<Planned>,
  ): Promise<ListWritten> {
    const queue = this.queues.get(name) ?? new WriteQueue();
    this.queues.set(name, queue);
    return queue
      .run((attempt) => this.attempt(name, write, plan, attempt))
      .finally(() => queue.isIdle && this.queues.delete(name));
  }

  private async attempt(
    name: string,
    write: Write,
    plan: (found: Found) => Promise<Planned>,
    attempt: number,
  ): Promise<ListWritten | typeof OVERTAKEN> {
    const { replica, engine } = this;
    await replica.sync();
    const inForce = engine.lists.get(name);
    if (inForce?.kind === 'fixed')
      throw new ListConflictError(name, 'is fixed, and only a deploy can change it');
    const revision = replica.lists.revisionOf(name);
    if (write.precondition && !write.precondition(revision)) throw new ListChangedError(name);

    const held = replica.lists.get(name);
    const ifRevision = replica.revisionOf(listKey(name));
    const fence = replica.fence(name);
    let isFenced = false;
    const users = () => ((isFenced = true), replica.lists.usersOf(name));
    const [stored, header, problem] = [
      held?.list,
      held?.header,
      held && replica.lists.problemOf(held),
    ];
    const found = { attempt, revision, inForce, stored, header, problem, users };
    const planned = await plan(found).catch((error: unknown) => {
      if (write.draftsOnly && error instanceof ListConflictError) refuseEnforced(name, found);
      throw error;
    });
    if (write.draftsOnly && planned) refuseEnforced(name, found);
    const { id, records } = planned ? await inSlices(recordsOf(planned)) : {};
    // Small changes are made in place, so the plan may have seen two states of the entries.
    if (!planned?.replacesAny && replica.lists.get(name)?.stamp !== held?.stamp) return OVERTAKEN;
    if (!planned) return { revision, change: 'unchanged' };
    if (planned.size > Math.max(engine.limits.maxListEntries, stored?.entries?.size ?? 0)) {
      const message = `there would be ${tooManyEntries(engine.limits)}`;
      throw invalidList(name, [{ pointer: '', message }]);
    }
    if (!this.keepsLists && !held) {
      await tryListOn(replica.repository, name);
      this.keepsLists = true;
      return OVERTAKEN;
    }

    if (!planned.replacesAny) records![0] = { ...records![0]!, ifRevision };
    if (isFenced || planned.replacesAny) records!.unshift(fence);
    if ('next' in planned.entries) replica.lists.expected.set(id!, planned.entries.next);
    try {
      return { revision: await this.store(name, records!, write), change: planned.change };
    } catch (error) {
      if (error instanceof RevisionConflictError) return OVERTAKEN;
      throw new StoreUnavailableError(error);
    } finally {
      replica.lists.expected.delete(id!);
    }
  }

  private async store(name: string, records: RuleSetChange[], { author }: Write): Promise<number> {
    const { replica } = this;
    const revisions = await inTime(replica.repository.commit(records, author), records.length);
    await replica.applyOwn(revisions, new Map());
    const fault = replica.lists.get(name)?.fault;
    if (fault) throw new StoreFault(`the list was saved, but cannot be read back: ${fault.reason}`);
    return revisions.reduce((newest, { revision }) => Math.max(newest, revision), 0);
  }
}

function checkType({ name, type }: LoadedList, found: Found): void {
  const { inForce, header } = found;
  if (inForce?.kind === 'declared' && inForce.type !== type)
    throw new ListConflictError(name, `has the type \`${inForce.type}\`: ${DECLARED} change it`);
  // Without the newest header, the type that its rule sets were written for is not known.
  if (inForce && header && inForce.type !== type) refuseIfUsed(name, 'change its type', found);
}

function refuseIfUsed(name: string, action: string, found: Found): void {
  const users = found.users().map((ruleSet) => ruleSet.name);
  if (users.length > 0) throw new ListInUseError(name, action, users.sort());
}

/** A broken rule set counts too, since it heals when the list that it lacks is made. */
function refuseEnforced(name: string, found: Found): void {
  const users = found.users().flatMap((user) => (user.mode === 'enforce' ? user.name : []));
  if (users.length > 0)
    throw new EnforcedError(
      `Only an admin can write the list ${quote(name)}, since enforced rule sets use it: ${someOf(users.sort())}`,
    );
}
