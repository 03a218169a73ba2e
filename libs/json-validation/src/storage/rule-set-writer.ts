// Writes to the repository. A write is planned against the newest state, and planned again if another
// writer gets in between.

import { isDeepStrictEqual } from 'node:util';
import { InvalidRuleSetError } from '../issues/issue.js';
import { compileRuleSet } from '../rule-index/compiled-rule-set.js';
import type { LoadedRuleSet } from '../rule-sets/load-rule-set.js';
import { mapInSlices } from '../runtime/slices.js';
import { tooManyRuleSets, type Engine } from '../validator/engine.js';
import { loadDraft, loadDrafts, type DraftOptions } from '../validator/load-drafts.js';
import type { Replica } from './replica.js';
import { RevisionConflictError, type Revision, type RuleSetChange } from './rule-set.repository.js';
import { inTime, NameTakenError, NotStoredError, StoreUnavailableError } from './store-errors.js';

export interface Write {
  readonly author?: string | undefined;
  /** Gets the rule set's revision, or 0 if there is none, and says whether to go ahead. */
  readonly precondition?: ((revision: number) => boolean) | undefined;
}

/** Tries of a write whose plan another writer keeps overtaking. */
const ATTEMPTS = 10;

/** Every change to the stored rule sets, from code or over REST, goes through these checks. */
export class RuleSetWriter {
  constructor(
    private readonly engine: Engine,
    private readonly replica: Replica,
  ) {}

  load(given: unknown, options?: DraftOptions): Promise<LoadedRuleSet[]> {
    return loadDrafts(given, this.engine, options);
  }

  loadOne(given: unknown, expectedName?: string): Promise<LoadedRuleSet> {
    return loadDraft(given, this.engine, expectedName);
  }

  /** Adds new rule sets. One that is already stored, just as given, is no change. */
  create(ruleSets: readonly LoadedRuleSet[], write: Write): Promise<Revision[]> {
    return this.commit(ruleSets, write, () =>
      this.changed(ruleSets).map((change) => {
        if (this.replica.get(change.name)) throw new NameTakenError(change.name, false);
        return { ...change, ifRevision: this.replica.revisionOf(change.name) };
      }),
    );
  }

  /** Saves the rule sets that differ from the stored ones; `prune` deletes all that are not given. */
  async saveAll(ruleSets: readonly LoadedRuleSet[], prune: boolean, write: Write): Promise<void> {
    const kept = new Set(ruleSets.map(({ name }) => name));
    let plannedAt = 0;
    const plan = () => {
      plannedAt = this.replica.revision;
      const others = prune ? this.replica.list().filter(({ name }) => !kept.has(name)) : [];
      return [...this.changed(ruleSets), ...others.map(({ name }) => ({ name, ruleSet: null }))];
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
      created = !this.replica.get(name);
      return [
        { name, ruleSet: source, ifRevision: write.precondition && this.replica.revisionOf(name) },
      ];
    });
    return { revision: revision!, created };
  }

  async remove(name: string, write: Write): Promise<Revision> {
    const [revision] = await this.commit([], write, () => {
      this.checkPrecondition(name, write);
      if (this.replica.get(name))
        return [{ name, ruleSet: null, ifRevision: this.replica.revisionOf(name) }];
      throw this.engine.active.fixed.has(name)
        ? new NameTakenError(name, true)
        : new NotStoredError(name);
    });
    return revision!;
  }

  /** Saves an old revision's content anew. Going back to a deletion deletes. */
  async rollback(name: string, number: number, write: Write): Promise<Revision> {
    const old = (await this.history(name)).find(({ revision }) => revision === number);
    if (!old) throw new NotStoredError(name, number);
    if (old.ruleSet === null) return this.remove(name, write);
    return (await this.save(await this.loadOne(old.ruleSet, name), write)).revision;
  }

  async history(name: string): Promise<Revision[]> {
    await this.replica.refresh();
    try {
      return (await inTime(this.replica.repository.history(name))).toSorted(
        (a, b) => b.revision - a.revision,
      );
    } catch (error) {
      throw new StoreUnavailableError(error);
    }
  }

  private changed(ruleSets: readonly LoadedRuleSet[]): RuleSetChange[] {
    return ruleSets
      .filter(({ name, source }) => !isDeepStrictEqual(this.replica.get(name)?.source, source))
      .map(({ name, source }) => ({ name, ruleSet: source }));
  }

  private checkPrecondition(name: string, { precondition }: Write): void {
    const revision = this.replica.get(name) ? this.replica.revisionOf(name) : 0;
    if (precondition && !precondition(revision)) throw new RevisionConflictError(name);
  }

  /** Plans against the newest state, and plans again if another writer gets in between. */
  private async commit(
    ruleSets: readonly LoadedRuleSet[],
    write: Write,
    plan: () => RuleSetChange[],
  ): Promise<Revision[]> {
    const { replica } = this;
    const { active, limits } = this.engine;
    const entries = new Map(
      await mapInSlices(ruleSets, (ruleSet) => [ruleSet.name, compileRuleSet(ruleSet)] as const),
    );
    for (let attempt = 1; ; attempt++) {
      await replica.sync();
      for (const { name } of ruleSets) {
        if (active.fixed.has(name)) throw new NameTakenError(name, true);
        this.checkPrecondition(name, write);
      }
      const changes = plan();
      if (changes.length === 0) return [];
      const growth = changes.reduce(
        (sum, { name, ruleSet }) => sum + Number(!!ruleSet) - Number(!!replica.get(name)),
        0,
      );
      if (growth > 0 && active.size + growth > limits.maxRuleSets) throw this.tooMany();

      let revisions: Revision[];
      try {
        revisions = await inTime(
          replica.repository.commit(structuredClone(changes), write.author),
          changes.length,
        );
      } catch (error) {
        if (!(error instanceof RevisionConflictError)) throw new StoreUnavailableError(error);
        if (attempt === ATTEMPTS) throw error;
        continue;
      }
      await replica.applyOwn(revisions, entries);
      return revisions;
    }
  }

  private tooMany(): InvalidRuleSetError {
    return new InvalidRuleSetError([{ pointer: '', message: tooManyRuleSets(this.engine.limits) }]);
  }
}
