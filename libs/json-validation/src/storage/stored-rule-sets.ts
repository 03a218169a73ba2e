import { describeIssue } from '../base/issues/issue.js';
import { mapInSlices } from '../base/runtime/slices.js';
import {
  compareNames,
  compileRuleSet,
  type CompiledRuleSet,
} from '../engine/rule-index/compiled-rule-set.js';
import type { Engine } from '../engine/validator/engine.js';
import type { ListType } from '../language/lists/list.js';
import type { ListOverlay } from '../language/lists/lists.js';
import type { LoadedRuleSet } from '../language/rule-sets/load-rule-set.js';
import type { RuleSetChange, StorageLog } from './rule-set.repository.js';
import { sortInSlices } from './sort-in-slices.js';

/** The rule sets of this instance's own write, which it need not load again. */
export type Prepared = ReadonlyMap<string, CompiledRuleSet>;

/** The stored rule sets that are in force on this instance. It knows nothing of where they come from. */
export class StoredRuleSets {
  private sorted: Promise<LoadedRuleSet[]> | undefined;
  /** Of the lists that the rule sets were loaded against, by name. */
  private listTypes = new Map<string, ListType>();

  constructor(
    readonly engine: Engine,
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

  /**
   * Compiles in slices, then brings all into force and calls `onChange` in one step. `lists` come into
   * force in that step too. Calls must not overlap.
   */
  async apply(
    changes: readonly RuleSetChange[],
    onChange: () => void,
    prepared?: Prepared,
    lists?: ListOverlay,
  ): Promise<void> {
    const all = [...this.engine.lists.all(), ...(lists?.values() ?? [])];
    const types = new Map(all.map(({ name, type }) => [name, type]));
    const entries = new Map<string, CompiledRuleSet | undefined>();
    await mapInSlices(changes, (change) => {
      const own = prepared?.get(change.name);
      // One that was switched off while broken may have got its list since.
      const isCurrent = own && !(own.ruleSet.issues.length > 0 && own.ruleSet.lists.length > 0);
      entries.set(change.name, isCurrent ? own : this.compile(change, lists));
    });
    // A rule set that was broken for want of a list heals when the list appears.
    const isNew = (list: string) => types.get(list) !== this.listTypes.get(list);
    if ([...types.keys()].some(isNew)) {
      await mapInSlices([...this.engine.active.stored], ([name, { ruleSet }]) => {
        if (!entries.has(name) && ruleSet.lists.some(isNew))
          entries.set(name, this.compile({ name, ruleSet: ruleSet.source }, lists));
      });
    }
    await this.engine.active.changeStored(entries, () => {
      if (entries.size > 0) this.sorted = undefined;
      this.listTypes = types;
      onChange();
    });
  }

  private compile(
    { name, ruleSet }: RuleSetChange,
    lists: ListOverlay | undefined,
  ): CompiledRuleSet | undefined {
    if (ruleSet === null) return undefined;
    const loaded = this.engine.load(ruleSet, name, { lists });
    const [issue] = loaded.issues;
    if (issue)
      this.log.error(
        `Stored rule set \`${name}\` is broken here, and follows its onError: ${describeIssue(issue)}`,
      );
    return compileRuleSet(loaded);
  }
}
