import type { Issue } from '../base/issues/issue.js';
import { messageOf } from '../base/issues/message-of.js';
import { quote } from '../base/json/quote.js';
import { inSlices } from '../base/runtime/slices.js';
import type { Engine } from '../engine/validator/engine.js';
import type { ListEntries } from '../language/lists/list-entries.js';
import type { ListOverlay } from '../language/lists/lists.js';
import type { LoadedList } from '../language/lists/load-list.js';
import type { LoadedRuleSet } from '../language/rule-sets/load-rule-set.js';
import { inPlace, rebuilt } from './entry-changes.js';
import { findHeader, readChain } from './list-history.js';
import { ListDamage, type Header } from './list-records.js';
import { listKey } from './reserved-names.js';
import type { Revision, StorageLog } from './rule-set.repository.js';
import { stampOf, type Stamp } from './stamp.js';
import { StoreUnavailableError } from './store-errors.js';
import { TIMEOUTS } from './timeouts.js';

/** What this instance holds under one list's key. */
export interface HeldList {
  readonly stamp: Stamp;
  /** Of the newest change, if that could be read. */
  readonly header?: Header | undefined;
  /** Undefined if it is deleted, or so damaged that its name is not known. */
  readonly list?: LoadedList | undefined;
  /** Why it could not be loaded, and when that is tried again. */
  readonly fault?: { readonly reason: string; readonly pauseMs: number; readonly retryAt: number };
}

export interface ListSource {
  /** A key's revisions, from the stamp's back. */
  rows(stamp: Stamp): AsyncIterable<Revision>;
  /** Throws if the repository is away or has gone back, which is no fault of one list. */
  confirm(stamp: Stamp): Promise<void>;
}

/** Lists that are loaded, and not yet in force. */
export interface PendingLists {
  readonly overlay: ListOverlay;
  /** Brings all into force in one step. */
  commit(): void;
}

/** Entries that one step may change in place, which takes some milliseconds. */
const ENTRIES_IN_A_STEP = 5000;

/** The stored lists that are in force on this instance. */
export class StoredLists {
  /** The entries that this instance's own writes lead to, by the change's id. They are not built again. */
  readonly expected = new Map<string, ListEntries>();
  private readonly held = new Map<string, HeldList>();
  private readonly faulty = new Map<string, HeldList>();

  constructor(
    private readonly engine: Engine,
    private readonly log: StorageLog,
  ) {}

  get(name: string): HeldList | undefined {
    return this.held.get(listKey(name));
  }

  /** The name of the list that is kept under a key, as far as that is known. */
  nameAt(key: string): string {
    const held = this.held.get(key);
    return held ? (held.header?.name ?? this.nameOf(held)) : key;
  }

  /** For the ETag. It is 0 for a list that is deleted, or declared and never written. */
  revisionOf(name: string): number {
    const held = this.get(name);
    return held?.list || held?.fault ? held.stamp.revision : 0;
  }

  /** Fixed and stored, in whatever mode. */
  usersOf(name: string): LoadedRuleSet[] {
    return this.ruleSets().filter(({ lists }) => lists.includes(name));
  }

  get needsRetry(): boolean {
    return this.faulty.size > 0;
  }

  /** For `/status`: the stored lists whose entries are not in force here. */
  get broken(): { name: string; issues: Issue[] }[] {
    return [...this.held.values()].flatMap((held) => {
      const message = this.problemOf(held);
      return message ? { name: this.nameOf(held), issues: [{ pointer: '', message }] } : [];
    });
  }

  problemOf({ list, fault }: HeldList): string | undefined {
    const inForce = list && this.engine.lists.get(list.name);
    if (inForce?.kind === 'fixed')
      return 'a fixed list of the same name hides it, so its stored entries do not count';
    if (fault) return `it cannot be loaded: ${fault.reason}`;
    if (inForce?.type === list?.type) return undefined;
    return `it is declared with the type \`${inForce?.type}\`, but stored with \`${list?.type}\`; save it with the declared type and its entries`;
  }

  logProblem(held: HeldList | undefined): void {
    const problem = held && this.problemOf(held);
    if (problem)
      this.log.error(`Stored list ${quote(this.nameOf(held))} is not in force here: ${problem}`);
  }

  /** Loads the lists that have these newest revisions, and those that are due for another try. */
  async prepare(changes: readonly Stamp[], source: ListSource): Promise<PendingLists> {
    const stamps = new Map<string, Stamp>();
    for (const [key, { stamp, fault }] of this.faulty)
      if (fault!.retryAt <= performance.now()) stamps.set(key, stamp);
    for (const change of changes) stamps.set(change.name, stampOf(change));

    const next: HeldList[] = [];
    const edits = { room: ENTRIES_IN_A_STEP, all: [] as (() => void)[] };
    for (const stamp of stamps.values())
      next.push(stamp.revision === 0 ? { stamp } : await this.load(stamp, source, edits));
    const overlay = new Map<string, LoadedList>();
    for (const { list } of next)
      if (list && (this.engine.lists.get(list.name) ?? list).kind === 'stored')
        overlay.set(list.name, list);
    return {
      overlay,
      commit: () => {
        for (const edit of edits.all) edit();
        this.hold(next);
      },
    };
  }

  private hold(next: readonly HeldList[]): void {
    const { lists } = this.engine;
    for (const held of next) {
      const key = held.stamp.name;
      const old = this.held.get(key);
      const name = (held.list ?? old?.list)?.name;
      if (name !== undefined) lists.setStored(name, held.list);
      this.held.set(key, held);
      if (held.fault) this.faulty.set(key, held);
      else this.faulty.delete(key);
      if (!held.fault || held.fault.reason !== old?.fault?.reason) this.logProblem(held);
    }
    // A list whose name cannot be read may be a declared one, which must not pass for empty.
    lists.setStoreKnown((name) => !this.needsRetry || !this.faulty.has(listKey(name)));
  }

  private async load(stamp: Stamp, source: ListSource, edits: Edits): Promise<HeldList> {
    const old = this.held.get(stamp.name);
    const isRetry = old?.fault && old.stamp === stamp;
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.read(stamp, source, edits);
      } catch (error) {
        if (!isRetry) await source.confirm(stamp);
        const isDamage = error instanceof ListDamage;
        if (!isDamage && !isRetry && attempt === 1) continue;
        if (!isDamage && !isRetry) this.log.error(`A list cannot be read: ${messageOf(error)}`);
        const pauseMs = isRetry
          ? Math.min(2 * old.fault!.pauseMs, TIMEOUTS.longestRetry)
          : TIMEOUTS.firstRetry;
        const { reason } = new StoreUnavailableError(error);
        const found = await findHeader(source.rows(stamp)).catch(() => undefined);
        const known = found?.header ?? old?.list;
        return {
          stamp,
          header: found?.isNewest ? found.header : undefined,
          list: known && storedList(known, undefined),
          fault: { reason, pauseMs, retryAt: performance.now() + pauseMs },
        };
      }
    }
  }

  private async read(stamp: Stamp, source: ListSource, edits: Edits): Promise<HeldList> {
    const old = this.held.get(stamp.name);
    const known = old?.list?.entries && old.header?.id;
    const { header, isFromNothing, steps } = await readChain(
      source.rows(stamp),
      stamp.revision,
      known,
    );
    if (header.change === 'deleted') return { stamp, header };
    const base = isFromNothing ? undefined : old?.list?.entries;
    const size = steps.reduce((sum, { added, removed }) => sum + added.length + removed.length, 0);
    let entries = this.expected.get(header.id);
    if (!entries && base && size <= edits.room) {
      edits.all.push(await inSlices(inPlace(base, steps)));
      edits.room -= size;
      entries = base;
    }
    entries ??= await inSlices(rebuilt(header.type, base, steps));
    return { stamp, header, list: storedList(header, entries) };
  }

  /** A list without a readable header is known only by its key. */
  private nameOf({ stamp, list }: HeldList): string {
    if (list) return list.name;
    const names = new Set(this.ruleSets().flatMap(({ lists }) => lists));
    for (const { name } of this.engine.lists.all()) names.add(name);
    return [...names].find((name) => listKey(name) === stamp.name) ?? stamp.name;
  }

  private ruleSets(): LoadedRuleSet[] {
    const { fixed, stored } = this.engine.active;
    return [...fixed.values(), ...stored.values()].map(({ ruleSet }) => ruleSet);
  }
}

/** The changes in place of one pull, and how many more entries they may touch. */
interface Edits {
  room: number;
  readonly all: (() => void)[];
}

function storedList(
  { name, type, description }: Header | LoadedList,
  entries: ListEntries | undefined,
): LoadedList {
  return { name, type, description, entries, kind: 'stored' };
}
