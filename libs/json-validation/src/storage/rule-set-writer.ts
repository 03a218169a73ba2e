// Writes to the repository. A write is planned against the newest state, and planned again if another
// writer gets in between.

import { isDeepStrictEqual } from 'node:util';
import { InvalidRuleSetError } from '../base/issues/issue.js';
import { mapInSlices } from '../base/runtime/slices.js';
import { compileRuleSet, type CompiledRuleSet } from '../engine/rule-index/compiled-rule-set.js';
import { tooManyRuleSets, type Engine } from '../engine/validator/engine.js';
import { loadDraft, loadDrafts, type DraftOptions } from '../engine/validator/load-drafts.js';
import type { LoadedRuleSet } from '../language/rule-sets/load-rule-set.js';
import { readHistory, type HistoryRange } from './history.js';
import type { Replica } from './replica.js';
import { RevisionConflictError, type Revision, type RuleSetChange } from './rule-set.repository.js';
import { NameTakenError, NotStoredError, StoreUnavailableError } from './store-errors.js';
import { inTime } from './timeouts.js';
import { isUncheckedInList, onlyLowersMode } from './unchecked-writes.js';

export interface Write {
  readonly author?: string | undefined;
  /** Gets the rule set's revision, or 0 if there is none, and says whether to go ahead. */
  readonly precondition?: ((revision: number) => boolean) | undefined;
}

/** Tries of a write whose plan another writer keeps overtaking. */
const ATTEMPTS = 10;
/**
 * Tries on which even an unconditional write names the revisions that it replaces. Whatever the
 * repository, a write that was given up on then cannot land on top of a later one. The remaining
 * tries go without, so that writers of one name cannot starve each other.
 */
const FENCED_ATTEMPTS = 3;

/** A change, with the revision of its name that it was planned against. */
interface Planned extends Required<RuleSetChange> {
  /** Whether it must not be made at any other revision. */
  readonly conditional: boolean;
}

/** Every change to the stored rule sets, from code or over REST, goes through these checks. */
export class RuleSetWriter {
  /** The drafts that were spared their checks, each with the stored rule set that it owes that to. */
  private readonly unchecked = new WeakMap<LoadedRuleSet, LoadedRuleSet | undefined>();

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
  create(ruleSets: readonly LoadedRuleSet[], write: Write): Promise<Revision[]> {
    return this.commit(ruleSets, write, () => this.changed(ruleSets, write, true));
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
      const revisions = await this.commit(ruleSets, write, plan);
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
    const [revision] = await this.commit([ruleSet], write, () => {
      this.checkName(name, write);
      created = !this.stored.get(name);
      return [this.planned(name, source, !!write.precondition)];
    });
    return { revision: revision!, created };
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
    const sources = ruleSets.map(({ source }) => source);
    await this.load(sources.length === 1 ? sources[0] : sources);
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
    if (this.engine.active.fixed.has(name)) throw new NameTakenError(name, true);
    this.checkPrecondition(name, write);
  }

  private checkPrecondition(name: string, { precondition }: Write): void {
    const revision = this.stored.get(name) ? this.replica.revisionOf(name) : 0;
    if (precondition && !precondition(revision)) throw new RevisionConflictError(name);
  }

  /** Plans against the newest state, and plans again if another writer gets in between. */
  private async commit(
    ruleSets: readonly LoadedRuleSet[],
    write: Write,
    plan: () => Planned[] | Promise<Planned[]>,
  ): Promise<Revision[]> {
    const { replica } = this;
    const { active, limits } = this.engine;
    const entries = new Map<string, CompiledRuleSet>();
    await mapInSlices(ruleSets, (ruleSet) => entries.set(ruleSet.name, compileRuleSet(ruleSet)));
    for (let attempt = 1; ; attempt++) {
      await replica.sync();
      let growth = 0;
      const changes = await mapInSlices(await plan(), (planned): RuleSetChange => {
        const { name, ruleSet, ifRevision, conditional } = planned;
        growth += Number(!!ruleSet) - Number(!!this.stored.get(name));
        const change = { name, ruleSet: structuredClone(ruleSet) };
        return conditional || attempt <= FENCED_ATTEMPTS ? { ...change, ifRevision } : change;
      });
      if (changes.length === 0) return [];
      await this.checkIfOvertaken(ruleSets);
      if (growth > 0 && active.size + growth > limits.maxRuleSets)
        throw new InvalidRuleSetError([{ pointer: '', message: tooManyRuleSets(limits) }]);

      let revisions: Revision[];
      try {
        revisions = await inTime(replica.repository.commit(changes, write.author), changes.length);
      } catch (error) {
        if (!(error instanceof RevisionConflictError)) throw new StoreUnavailableError(error);
        if (attempt === ATTEMPTS) throw error;
        continue;
      }
      await replica.applyOwn(revisions, entries);
      return revisions;
    }
  }
}
