import { describeIssue } from '../base/issues/issue.js';
import { mapInSlices } from '../base/runtime/slices.js';
import {
  compareNames,
  compileRuleSet,
  type CompiledRuleSet,
} from '../engine/rule-index/compiled-rule-set.js';
import type { Engine } from '../engine/validator/engine.js';
import type { LoadedRuleSet } from '../language/rule-sets/load-rule-set.js';
import type { RuleSetChange, StorageLog } from './rule-set.repository.js';
import { sortInSlices } from './sort-in-slices.js';

/** The rule sets of this instance's own write, which it need not load again. */
export type Prepared = ReadonlyMap<string, CompiledRuleSet>;

/** The stored rule sets that are in force on this instance. It knows nothing of where they come from. */
export class StoredRuleSets {
  private sorted: Promise<LoadedRuleSet[]> | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly log: StorageLog,
  ) {}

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

  /** Compiles in slices, then brings all into force and calls `onChange` in one step. Calls must not overlap. */
  async apply(
    changes: readonly RuleSetChange[],
    onChange: () => void,
    prepared?: Prepared,
  ): Promise<void> {
    const entries = new Map<string, CompiledRuleSet | undefined>();
    await mapInSlices(changes, (change) =>
      entries.set(change.name, prepared ? prepared.get(change.name) : this.compile(change)),
    );
    await this.engine.active.changeStored(entries, () => {
      if (entries.size > 0) this.sorted = undefined;
      onChange();
    });
  }

  private compile({ name, ruleSet }: RuleSetChange): CompiledRuleSet | undefined {
    if (ruleSet === null) return undefined;
    const loaded = this.engine.load(ruleSet, name);
    const [issue] = loaded.issues;
    if (issue)
      this.log.error(
        `Stored rule set \`${name}\` is broken here, and follows its onError: ${describeIssue(issue)}`,
      );
    return compileRuleSet(loaded);
  }
}
