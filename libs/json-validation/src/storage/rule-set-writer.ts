// Writes to the repository. A write is planned against the newest state, and planned again if another
// writer gets in between.

import { isDeepStrictEqual } from 'node:util';
import { InvalidRuleSetError } from '../base/issues/issue.js';
import { quote } from '../base/json/quote.js';
import { filterInSlices, mapInSlices } from '../base/runtime/slices.js';
import { compileRuleSet, type CompiledRuleSet } from '../engine/rule-index/compiled-rule-set.js';
import { tooManyRuleSets, type Engine } from '../engine/validator/engine.js';
import { loadDraft, loadDrafts, type DraftOptions } from '../engine/validator/load-drafts.js';
import type { LoadedRuleSet } from '../language/rule-sets/load-rule-set.js';
import { readHistory, type HistoryRange } from './history.js';
import type { Replica } from './replica.js';
import { isReserved } from './reserved-names.js';
import { RevisionConflictError, type Revision, type RuleSetChange } from './rule-set.repository.js';
import {
  EnforcedError,
  ListsChangedError,
  NameTakenError,
  NotStoredError,
  ReservedNameError,
  StoreUnavailableError,
} from './store-errors.js';
import { inTime } from './timeouts.js';
import { isUncheckedInList, onlyLowersMode } from './unchecked-writes.js';
import { OVERTAKEN, WriteQueue } from './write-queue.js';

export interface Write {
  readonly author?: string | undefined;
  /** It must not touch a rule set that is enforced before or after it, or a list that one uses. */
  readonly draftsOnly?: boolean;
  /** Gets the rule set's revision, or 0 if there is none, and says whether to go ahead. */
  readonly precondition?: ((revision: number) => boolean) | undefined;
}

/** Tries of a write whose plan another writer keeps overtaking. */
const ATTEMPTS = 10;
/**
 * Tries on which even an unconditional write names the revisions that it replaces. Whatever the
 * repository, a write that was given up on then cannot land on top of a later one. The remaining
 * tries go without, so that writers of one name cannot starve each other. A write of drafts
 * never goes without, since an admin may just have enforced what it replaces.
 */
export const FENCED_ATTEMPTS = 3;

/** A change, with the revision of its name that it was planned against. */
interface Planned extends Required<RuleSetChange> {
  /** Whether it must not be made at any other revision. */
  readonly conditional: boolean;
}

/** Every change to the stored rule sets, from code or over REST, goes through these checks. */
export class RuleSetWriter {
  /** The drafts that were spared their checks, each with the stored rule set that it owes that to. */
  private readonly unchecked = new WeakMap<LoadedRuleSet, LoadedRuleSet | undefined>();
  /** The types of the lists that a draft uses, as they were when it was checked. */
  private readonly listTypes = new WeakMap<LoadedRuleSet, string>();
  /** For the writes that use lists, which all pass those lists' fences. */
  private readonly queue = new WriteQueue();

  constructor(
    private readonly engine: Engine,
    private readonly replica: Replica,
    private readonly stored = replica.ruleSets,
  ) {}

  /** For `create` and `saveAll`. */
  load(given: unknown): Promise<LoadedRuleSet[]> {
    return this.loading(isUncheckedInList, (options) => loadDrafts(given, this.engine, options));
  }

  loadOne(given: unknown, expectedName?: string): Promise<LoadedRuleSet> {
    return this.loading(onlyLowersMode, (options) =>
      loadDraft(given, this.engine, expectedName, options),
    );
  }

  /** Adds new rule sets. One that is already stored, just as given, is no change. */
  async create(ruleSets: readonly LoadedRuleSet[], write: Write): Promise<Revision[]> {
    const revisions = await this.commit(ruleSets, write, () => this.changed(ruleSets, write, true));
    return filterInSlices(revisions, ({ name }) => !isReserved(name));
  }

  /** Saves the rule sets that differ from the stored ones; `prune` deletes all that are not given. */
  async saveAll(ruleSets: readonly LoadedRuleSet[], prune: boolean, write: Write): Promise<void> {
    const kept = new Set<string>();
    if (prune) await mapInSlices(ruleSets, ({ name }) => kept.add(name));
    let plannedAt = 0;
    const plan = async () => {
      plannedAt = this.replica.revision;
      const deletions = await mapInSlices(prune ? await this.stored.list() : [], ({ name }) =>
        kept.has(name) ? undefined : this.planned(name, null, false),
      );
      const saves = await this.changed(ruleSets, write, false);
      return saves.concat(deletions.filter((change) => change !== undefined));
    };
    // A repository can check only what is written. If another write got in between, it may have
    // touched what this plan left alone, so the later list is completed until it stands whole.
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const revisions = await this.commit(ruleSets, write, plan).catch((error: unknown) => {
        // The drafts are saved by now. The write that got in between counts as the later one.
        if (attempt > 0 && error instanceof EnforcedError) return [];
        throw error;
      });
      if (revisions.every(({ revision }) => revision <= plannedAt + revisions.length)) return;
    }
    throw new RevisionConflictError(ruleSets[0]?.name ?? '');
  }

  /** Always makes a revision. */
  async save(
    ruleSet: LoadedRuleSet,
    write: Write,
  ): Promise<{ revision: Revision; created: boolean }> {
    const { name, source } = ruleSet;
    let created = false;
    const revisions = await this.commit([ruleSet], write, () => {
      this.checkName(name, write);
      created = !this.stored.get(name);
      return [this.planned(name, source, !!write.precondition)];
    });
    return { revision: revisions.find((made) => made.name === name)!, created };
  }

  async remove(name: string, write: Write): Promise<Revision> {
    const [revision] = await this.commit([], write, () => {
      this.checkPrecondition(name, write);
      if (this.stored.get(name)) return [this.planned(name, null, true)];
      throw this.engine.active.fixed.has(name)
        ? new NameTakenError(name, true)
        : new NotStoredError(name);
    });
    return revision!;
  }

  /** Saves an old revision's content anew. Going back to a deletion deletes. */
  async rollback(name: string, number: number, write: Write): Promise<Revision> {
    const old = await this.newest(name, number + 1);
    if (old?.revision !== number) throw new NotStoredError(name, number);
    if (old.ruleSet === null) return this.remove(name, write);
    return (await this.save(await this.loadOne(old.ruleSet, name), write)).revision;
  }

  /** Newest first. */
  async *history(name: string, range: HistoryRange = {}): AsyncGenerator<Revision> {
    await this.replica.refresh();
    if (isReserved(name)) return;
    try {
      yield* readHistory(this.replica.repository, name, range);
    } catch (error) {
      throw new StoreUnavailableError(error);
    }
  }

  async newest(name: string, before = Infinity): Promise<Revision | undefined> {
    for await (const revision of this.history(name, { before, limit: 1 })) return revision;
    return undefined;
  }

  private async loading<T>(
    spares: (draft: unknown, stored: unknown) => boolean,
    load: (options: DraftOptions) => Promise<T>,
  ): Promise<T> {
    const isUnchecked = (draft: LoadedRuleSet) => {
      const stored = this.stored.get(draft.name);
      const isSpared = spares(draft.source, stored?.source);
      if (isSpared) this.unchecked.set(draft, stored);
      else if (draft.lists.length > 0) this.listTypes.set(draft, this.typesOf(draft));
      return isSpared;
    };
    const { revision } = this.replica;
    try {
      return await load({ isUnchecked });
    } catch (error) {
      // The caller may have read the rule set from an instance that is ahead of this one.
      await this.replica.refresh().catch(() => undefined);
      if (this.replica.revision === revision) throw error;
      return load({ isUnchecked });
    }
  }

  /** If another writer has replaced what a draft was compared with, the draft is loaded anew. */
  private async checkIfOvertaken(ruleSets: readonly LoadedRuleSet[]): Promise<void> {
    const isOvertaken = (draft: LoadedRuleSet) =>
      this.unchecked.has(draft) && this.unchecked.get(draft) !== this.stored.get(draft.name);
    if (!(await mapInSlices(ruleSets, isOvertaken)).includes(true)) return;
    await this.checkAgain(ruleSets);
  }

  private async checkAgain(ruleSets: readonly LoadedRuleSet[]): Promise<LoadedRuleSet[]> {
    const sources = ruleSets.map(({ source }) => source);
    return this.load(sources.length === 1 ? sources[0] : sources);
  }

  private typesOf({ lists }: LoadedRuleSet): string {
    return lists.map((name) => this.engine.lists.get(name)?.type).join();
  }

  /** Plans a change for each rule set that differs from the stored one. */
  private async changed(
    ruleSets: readonly LoadedRuleSet[],
    write: Write,
    mustBeNew: boolean,
  ): Promise<Planned[]> {
    const changes = await mapInSlices(ruleSets, ({ name, source }) => {
      this.checkName(name, write);
      const stored = this.stored.get(name);
      if (isDeepStrictEqual(stored?.source, source)) return undefined;
      if (stored && mustBeNew) throw new NameTakenError(name, false);
      return this.planned(name, source, mustBeNew);
    });
    return changes.filter((change) => change !== undefined);
  }

  /** Call it in the same step as the checks that the change rests on. */
  private planned(name: string, ruleSet: Planned['ruleSet'], conditional: boolean): Planned {
    return { name, ruleSet, ifRevision: this.replica.revisionOf(name), conditional };
  }

  private checkName(name: string, write: Write): void {
    if (isReserved(name)) throw new ReservedNameError(name);
    if (this.engine.active.fixed.has(name)) throw new NameTakenError(name, true);
    this.checkPrecondition(name, write);
  }

  private checkPrecondition(name: string, { precondition }: Write): void {
    const revision = this.stored.get(name) ? this.replica.revisionOf(name) : 0;
    if (precondition && !precondition(revision)) throw new RevisionConflictError(name);
  }

  /** A mode that is missing or cannot be read has loaded as `enforce`. */
  private refuseEnforced(name: string, next: LoadedRuleSet | undefined): void {
    if (this.stored.get(name)?.mode === 'enforce')
      throw new EnforcedError(
        `The rule set ${quote(name)} is enforced, so only an admin can change or delete it`,
      );
    if (next?.mode === 'enforce')
      throw new EnforcedError(
        `The rule set ${quote(name)} would be enforced, so only an admin can save it`,
      );
  }

  /** Plans against the newest state, and plans again if another writer gets in between. */
  private async commit(
    given: readonly LoadedRuleSet[],
    write: Write,
    plan: () => Planned[] | Promise<Planned[]>,
  ): Promise<Revision[]> {
    const { replica } = this;
    const { active, limits } = this.engine;
    const entries = new Map<string, CompiledRuleSet>();
    const compile = (all: readonly LoadedRuleSet[]) =>
      mapInSlices(all, (ruleSet) => entries.set(ruleSet.name, compileRuleSet(ruleSet)));
    let ruleSets = given;
    await compile(ruleSets);
    let conflicts = 0;

    const attempt = async (count: number): Promise<Revision[] | typeof OVERTAKEN> => {
      await replica.sync();
      let growth = 0;
      const fences = new Map<string, RuleSetChange>();
      const changes = await mapInSlices(await plan(), (planned): RuleSetChange => {
        const { name, ruleSet, ifRevision, conditional } = planned;
        if (write.draftsOnly) this.refuseEnforced(name, entries.get(name)?.ruleSet);
        growth += Number(!!ruleSet) - Number(!!this.stored.get(name));
        for (const list of entries.get(name)?.ruleSet.lists ?? [])
          if (!fences.has(list)) fences.set(list, replica.fence(list));
        const change = { name, ruleSet: structuredClone(ruleSet) };
        const isFenced = conditional || write.draftsOnly || conflicts < FENCED_ATTEMPTS;
        return isFenced ? { ...change, ifRevision } : change;
      });
      if (changes.length === 0) return [];
      await this.checkIfOvertaken(ruleSets);
      const outdated = (await filterInSlices(ruleSets, (draft) => this.hasOtherLists(draft)))[0];
      if (outdated) {
        await compile((ruleSets = await this.checkAgain(ruleSets)));
        // At first, this instance may merely have been behind when it loaded the drafts.
        if (count > 1) throw new ListsChangedError(outdated.name);
        return OVERTAKEN;
      }
      if (growth > 0 && active.size + growth > limits.maxRuleSets)
        throw new InvalidRuleSetError([{ pointer: '', message: tooManyRuleSets(limits) }]);

      const all = [...fences.values(), ...changes];
      let revisions: Revision[];
      try {
        revisions = await inTime(replica.repository.commit(all, write.author), all.length);
      } catch (error) {
        if (!(error instanceof RevisionConflictError)) throw new StoreUnavailableError(error);
        if (!isReserved(error.ruleSet) && ++conflicts === ATTEMPTS) throw error;
        return OVERTAKEN;
      }
      await replica.applyOwn(revisions, entries);
      return revisions;
    };
    const usesLists = given.some(({ lists }) => lists.length > 0);
    return (usesLists ? this.queue : new WriteQueue()).run(attempt);
  }

  private hasOtherLists(draft: LoadedRuleSet): boolean {
    const checked = this.listTypes.get(draft);
    const isGone = (name: string) => !this.engine.lists.get(name);
    return checked !== undefined && (checked !== this.typesOf(draft) || draft.lists.some(isGone));
  }
}
