import { ALL_IN_DOUBT } from '../compiler/emitter.js';
import { isInScope } from '../rule-sets/load-rule-set.js';
import type { Walk } from '../runtime/evaluation-context.js';
import { compareEntries, type Doubt, type Entry } from './compiled-rule-set.js';
import { IndexNode } from './index-node.js';

export type Shelf = 'fixed' | 'stored';

/**
 * The rule sets in force. Every change is compiled aside and takes effect in one synchronous step,
 * and a check picks its rule sets before it awaits anything, so none ever sees half a change.
 */
export class Snapshot {
  readonly fixed = new Map<string, Entry>();
  readonly stored = new Map<string, Entry>();
  private readonly unscoped = new IndexNode();
  private readonly scoped = new Map<string, IndexNode>();

  get size(): number {
    return this.fixed.size + this.stored.size;
  }

  /** Scopes that some rule set in force names. */
  get scopes(): string[] {
    return [...this.scoped.keys()];
  }

  entries(): Entry[] {
    return [...this.fixed.values(), ...this.stored.values()].sort(compareEntries);
  }

  /** Replaces, adds or, without an entry, removes a rule set. */
  set(shelf: Shelf, name: string, entry: Entry | undefined): void {
    const entries = this[shelf];
    const old = entries.get(name);
    if (entry) for (const root of this.rootsOf(entry)) root.add(entry);
    if (old) for (const root of this.rootsOf(old)) root.remove(old);
    for (const scope of old?.ruleSet.scopes ?? [])
      if (this.scoped.get(scope)?.isEmpty) this.scoped.delete(scope);
    if (entry) entries.set(name, entry);
    else entries.delete(name);
  }

  /** The rule sets that the compiled code could not clear. One may be listed for each of its scopes. */
  screen(
    walk: Walk,
    scopes: readonly string[] | undefined,
    passed: Entry[] | undefined,
  ): Doubt[] | undefined {
    try {
      const doubts = this.unscoped.screen(walk, passed, undefined);
      return scopes === undefined ? doubts : this.screenScoped(walk, scopes, passed, doubts);
    } catch {
      // A getter in the payload threw, maybe an inherited one. The interpreter reads with more care.
      passed?.splice(0);
      return this.doubtAll(scopes);
    }
  }

  private doubtAll(scopes: readonly string[] | undefined): Doubt[] {
    return this.entries()
      .filter(({ ruleSet }) => ruleSet.mode !== 'off' && isInScope(ruleSet, scopes))
      .map((entry) => ({ entry, rules: ALL_IN_DOUBT }));
  }

  private screenScoped(
    walk: Walk,
    scopes: readonly string[],
    passed: Entry[] | undefined,
    doubts: Doubt[] | undefined,
  ): Doubt[] | undefined {
    let found = doubts;
    for (const scope of scopes)
      found = this.scoped.get(scope)?.screen(walk, passed, found) ?? found;
    return found;
  }

  private rootsOf({ ruleSet: { mode, scopes } }: Entry): IndexNode[] {
    if (mode === 'off') return [];
    if (scopes.length === 0) return [this.unscoped];
    return scopes.map((scope) => {
      if (!this.scoped.has(scope)) this.scoped.set(scope, new IndexNode());
      return this.scoped.get(scope)!;
    });
  }
}
