import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { Slices } from '../../base/runtime/slices.js';
import { isInScope } from '../../language/rule-sets/load-rule-set.js';
import { NONE_CLEARED } from '../compiler/emitter.js';
import { ContextReader } from '../context/context-reader.js';
import {
  compareRuleSets,
  type Candidate,
  type CompiledRuleSet,
  type Uncleared,
} from './compiled-rule-set.js';
import { IndexNode, keysOfRuleSet } from './index-node.js';

type Origin = 'fixed' | 'stored';

/** Places in the index that one step may touch, which takes some milliseconds. */
const PLACES_IN_A_STEP = 5000;

/** Roughly how many places in the index it takes to add or remove a rule set. */
function placesOf(compiled: CompiledRuleSet): number {
  const values = keysOfRuleSet(compiled).reduce((sum, key) => sum + key.values.length, 0);
  return Math.max(1, compiled.ruleSet.scopes.length) * (20 + 4 * values);
}

/**
 * The rule sets in force. Every change is compiled aside and takes effect in one synchronous step,
 * and a check picks its rule sets before it awaits anything, so none ever sees half a change.
 */
export class ActiveRuleSets {
  readonly fixed = new Map<string, CompiledRuleSet>();
  stored = new Map<string, CompiledRuleSet>();
  /** Counts up with every change. */
  version = 0;
  private unscoped = new IndexNode();
  private scoped = new Map<string, IndexNode>();
  /** What a large change is building. Fixed rule sets can change meanwhile, and it must keep up. */
  private successor: ActiveRuleSets | undefined;

  constructor(public contextReader = new ContextReader()) {}

  get size(): number {
    return this.fixed.size + this.stored.size;
  }

  /** Scopes that some rule set in force names. */
  get scopes(): string[] {
    return [...this.scoped.keys()];
  }

  entries(): CompiledRuleSet[] {
    return [...this.fixed.values(), ...this.stored.values()].sort(compareRuleSets);
  }

  /** Replaces, adds or, without `compiled`, removes a rule set. */
  set(origin: Origin, name: string, compiled: CompiledRuleSet | undefined): void {
    const entries = this[origin];
    const old = entries.get(name);
    if (compiled) for (const root of this.rootsOf(compiled)) root.add(compiled);
    if (old) for (const root of this.rootsOf(old)) root.remove(old);
    for (const scope of old?.ruleSet.scopes ?? [])
      if (this.scoped.get(scope)?.isEmpty) this.scoped.delete(scope);
    if (compiled) this.contextReader.note(compiled.ruleSet, 1);
    if (old) this.contextReader.note(old.ruleSet, -1);
    if (compiled) entries.set(name, compiled);
    else entries.delete(name);
    this.version++;
    this.successor?.set(origin, name, compiled);
  }

  /**
   * Like `set`, for any number of stored rule sets in one step, in which `onChange` is called too.
   * A large change builds a new index in slices, and swaps it in. Calls must not overlap.
   */
  async changeStored(
    changes: ReadonlyMap<string, CompiledRuleSet | undefined>,
    onChange: () => void,
  ): Promise<void> {
    if (this.fitsInAStep(changes)) {
      for (const [name, compiled] of changes) this.set('stored', name, compiled);
      return onChange();
    }
    const slices = new Slices();
    const next = (this.successor = new ActiveRuleSets(this.contextReader.blank()));
    try {
      for (const [name, compiled] of this.fixed) {
        if (!next.fixed.has(name)) next.set('fixed', name, compiled);
        await slices.pause();
      }
      for (const [name, compiled] of this.stored) {
        await slices.pause();
        if (!changes.has(name)) next.set('stored', name, compiled);
      }
      for (const [name, compiled] of changes) {
        await slices.pause();
        next.set('stored', name, compiled);
      }
    } finally {
      this.successor = undefined;
    }
    this.stored = next.stored;
    this.contextReader = next.contextReader;
    this.unscoped = next.unscoped;
    this.scoped = next.scoped;
    this.version++;
    onChange();
  }

  private fitsInAStep(changes: ReadonlyMap<string, CompiledRuleSet | undefined>): boolean {
    if (changes.size <= 1) return true;
    let places = 0;
    for (const [name, compiled] of changes) {
      for (const one of [compiled, this.stored.get(name)]) places += one ? placesOf(one) : 1;
      if (places > PLACES_IN_A_STEP) return false;
    }
    return true;
  }

  /** The rule sets that the compiled code could not clear. One may be listed for each of its scopes. */
  fastPass(
    evaluation: EvaluationContext,
    scopes: readonly string[] | undefined,
    passed: CompiledRuleSet[] | undefined,
  ): Uncleared[] | undefined {
    try {
      const uncleared = this.unscoped.fastPass(evaluation, passed, undefined);
      return scopes === undefined
        ? uncleared
        : this.fastPassScoped(evaluation, scopes, passed, uncleared);
    } catch {
      // A getter in the payload threw, maybe an inherited one. The interpreter reads with more care.
      passed?.splice(0);
      return this.clearNone(scopes);
    }
  }

  /** The rule sets that `fastPass` would run, in that order. */
  candidates(evaluation: EvaluationContext, scopes: readonly string[] = []): Candidate[] {
    try {
      return [this.unscoped, ...scopes.map((scope) => this.scoped.get(scope))].flatMap(
        (root) => root?.candidates(evaluation) ?? [],
      );
    } catch {
      return this.clearNone(scopes).map(({ compiled }) => ({ compiled, matched: false }));
    }
  }

  private clearNone(scopes: readonly string[] | undefined): Uncleared[] {
    return this.entries()
      .filter(({ ruleSet }) => ruleSet.mode !== 'off' && isInScope(ruleSet, scopes))
      .map((compiled) => ({ compiled, rules: NONE_CLEARED }));
  }

  private fastPassScoped(
    evaluation: EvaluationContext,
    scopes: readonly string[],
    passed: CompiledRuleSet[] | undefined,
    uncleared: Uncleared[] | undefined,
  ): Uncleared[] | undefined {
    let found = uncleared;
    for (const scope of scopes)
      found = this.scoped.get(scope)?.fastPass(evaluation, passed, found) ?? found;
    return found;
  }

  private rootsOf({ ruleSet: { mode, scopes } }: CompiledRuleSet): IndexNode[] {
    if (mode === 'off') return [];
    if (scopes.length === 0) return [this.unscoped];
    return scopes.map((scope) => {
      if (!this.scoped.has(scope)) this.scoped.set(scope, new IndexNode());
      return this.scoped.get(scope)!;
    });
  }
}
