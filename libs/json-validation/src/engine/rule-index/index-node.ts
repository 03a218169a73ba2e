// The index leads from a payload to the few rule sets whose matchers it may meet.
//
// It is a tree. A node holds rule sets that are tried for every payload that reaches it, and branches.
// A branch (branch.ts) reads one field of the payload, and looks its value up among child nodes:
//
//   root: [rule sets without a key]
//     $.tenant -> 'a': [A1, A2]
//                 'b': [B1]
//                   $.total -> 0 to 99: [B2] ...
//
// A new rule set goes down a branch that tests one of its keys (index-keys.ts), once for each value
// of that key. Otherwise it stays in the node. When BRANCH_AT rule sets in a node have the same key,
// the node branches on it. So the tree finds the selective fields by itself, and a change touches only
// the nodes on one rule set's way.
//
// Invariants:
// - A rule set is left out only if its matchers are false. Too many is harmless, since each fast pass
//   tests the matchers again.
// - In one node a rule set is either held or under exactly one branch. Where a payload takes several
//   children of a branch, repeats are dropped. So it meets a rule set at most once.
// - Each key is used at most once on the way down. A rule set whose matchers are all settled by the
//   keys on its way is therefore known to match, and its fast pass skips them.
// - No node or branch is empty.

import { scalarKey } from '../../base/json/json-value.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { PASSED, SKIPPED } from '../compiler/compiler.js';
import { Branch } from './branch.js';
import type { Candidate, CompiledRuleSet, Uncleared } from './compiled-rule-set.js';
import { countTests, indexKeysOf, type IndexKey } from './index-keys.js';
import { opensList } from './list-values.js';
import type { Hits } from './lookups/lookup.js';

/** This many rule sets must share a key before looking it up beats trying each of them. */
const BRANCH_AT = 3;
/** A rule set is filed under every combination of its values, up to this many. */
const MAX_COPIES = 64;
/** Keys of one rule set that are used, which bounds the depth of the tree. */
const MAX_KEYS = 16;

/** A child that would hold only one rule set, known to match, is that rule set. */
type Child = IndexNode | CompiledRuleSet;
type Keys = readonly IndexKey[];

export class IndexNode {
  private readonly ruleSets: CompiledRuleSet[] = [];
  private branches: Branch<Child>[] | undefined = undefined;
  /** The rule sets that could move into a branch, by the id of its key. Kept once there are enough. */
  private waiting: Map<string, Map<CompiledRuleSet, Keys>> | undefined = undefined;

  /** `used`: the ids of the keys looked up on the way here. */
  constructor(private readonly used: readonly string[] = []) {}

  get isEmpty(): boolean {
    return this.ruleSets.length === 0 && !this.branches;
  }

  /** Runs the fast pass of each rule set that may apply, and adds the rest to `uncleared`. */
  fastPass(
    evaluation: EvaluationContext,
    passed: CompiledRuleSet[] | undefined,
    uncleared: Uncleared[] | undefined,
  ): Uncleared[] | undefined {
    let found = uncleared;
    const { ruleSets, branches } = this;
    for (let i = 0; i < ruleSets.length; i++)
      found = fastPassOne(ruleSets[i]!, false, evaluation, passed, found);
    if (branches === undefined) return found;
    for (let i = 0; i < branches.length; i++) {
      const branch = branches[i]!;
      if (branch.direct === undefined) {
        found = fastPassHits(branch.find(evaluation), evaluation, passed, found);
        continue;
      }
      const child = branch.direct.get(scalarKey(branch.read(evaluation)));
      if (typeof child === 'function') found = fastPassOne(child, true, evaluation, passed, found);
      else if (child !== undefined) found = child.fastPass(evaluation, passed, found);
    }
    return found;
  }

  /** The rule sets whose fast pass `fastPass` would run, in that order. */
  candidates(evaluation: EvaluationContext): Candidate[] {
    const found = this.ruleSets.map((compiled) => ({ compiled, matched: false }));
    for (const branch of this.branches ?? [])
      for (const candidate of candidatesAmong(branch.find(evaluation), evaluation))
        found.push(candidate);
    return found;
  }

  add(compiled: CompiledRuleSet, keys = keysOfRuleSet(compiled)): void {
    const offered = this.offered(keys);
    const usable = this.branches?.filter((branch) => offered.some(({ id }) => id === branch.id));
    const widest = usable?.sort((a, b) => b.lookup.size - a.lookup.size)[0];
    if (widest) return descend(widest, compiled, keys);

    if (this.ruleSets.push(compiled) < BRANCH_AT) return;
    for (const one of this.waiting ? [compiled] : this.ruleSets)
      this.wait(one, one === compiled ? keys : keysOfRuleSet(one));
    const ripe = offered.filter(({ id }) => this.waiting!.get(id)!.size >= BRANCH_AT);
    const [best] = ripe.sort((a, b) => this.selectivity(b) - this.selectivity(a));
    if (best) this.branchOn(best, compiled.ruleSet.mode === 'audit');
  }

  remove(compiled: CompiledRuleSet, keys = keysOfRuleSet(compiled)): void {
    if (this.release(compiled, keys)) return;
    for (const { id, lookup } of this.branches ?? []) {
      for (const value of keys.find((key) => key.id === id)?.values ?? []) {
        const child = lookup.get(value);
        if (child === compiled) lookup.delete(value);
        if (!(child instanceof IndexNode)) continue;
        child.remove(compiled, keys);
        if (child.isEmpty) lookup.delete(value);
        else lookup.set(value, child.simplified());
      }
    }
    this.branches = this.branches?.filter(({ lookup }) => lookup.size > 0);
    if (this.branches?.length === 0) this.branches = undefined;
  }

  /** What stands for this node in its parent's branch. */
  simplified(): Child {
    const only = this.ruleSets.length === 1 && !this.branches ? this.ruleSets[0] : undefined;
    return only && isSettled(only, this.used) ? only : this;
  }

  /** The keys by which a rule set may go further down from here. */
  private offered(keys: Keys): Keys {
    let copies = 1;
    for (const { id, values } of keys) if (this.used.includes(id)) copies *= values.length;
    const open = keys.filter(
      ({ id, values }) =>
        !this.used.includes(id) &&
        (copies === 1 || values.length === 1 || copies * values.length <= MAX_COPIES),
    );
    if (open.length < 2) return open;
    const least = Math.min(...open.map(spreadOf));
    return open.filter((key) => spreadOf(key) === least);
  }

  private wait(compiled: CompiledRuleSet, keys: Keys): void {
    const waiting = (this.waiting ??= new Map());
    for (const { id } of this.offered(keys))
      waiting.set(id, (waiting.get(id) ?? new Map()).set(compiled, keys));
  }

  /** 1 if no two of the rule sets here share a value. In a tie, fewer values are better. */
  private selectivity({ id }: IndexKey): number {
    const values = [...this.waiting!.get(id)!.values()]
      .flatMap((keys) => keys.find((key) => key.id === id)!.values)
      .map((value) => (typeof value === 'object' ? JSON.stringify(value) : value));
    return new Set(values).size / values.length - values.length / 1e9;
  }

  private branchOn(key: IndexKey, isAudited: boolean): void {
    const branch = new Branch<Child>(key, this.used, isAudited);
    (this.branches ??= []).push(branch);
    for (const [compiled, keys] of Array.from(this.waiting!.get(key.id)!)) {
      this.release(compiled, keys);
      descend(branch, compiled, keys);
    }
  }

  /** Takes a rule set out of this node itself, if it is there. */
  private release(compiled: CompiledRuleSet, keys: Keys): boolean {
    const position = this.ruleSets.lastIndexOf(compiled);
    if (position === -1) return false;
    this.ruleSets[position] = this.ruleSets.at(-1)!;
    this.ruleSets.pop();
    if (this.ruleSets.length < BRANCH_AT) this.waiting = undefined;
    for (const { id } of keys) {
      const others = this.waiting?.get(id);
      if (others?.delete(compiled) && others.size === 0) this.waiting!.delete(id);
    }
    return true;
  }
}

/** A node is made for each value of a key, so nothing that is done for a node may go over the matchers. */
const filings = new WeakMap<CompiledRuleSet, { keys: Keys; tests: number }>();

function filingOf(compiled: CompiledRuleSet): { keys: Keys; tests: number } {
  let filing = filings.get(compiled);
  if (!filing) {
    const { compilable, mode } = compiled.ruleSet;
    const { matchers } = compilable ?? compiled.ruleSet;
    let keys = indexKeysOf(matchers, mode === 'audit');
    if (keys.length > MAX_KEYS)
      keys = keys.sort((a, b) => spreadOf(b) - spreadOf(a)).slice(-MAX_KEYS);
    filings.set(compiled, (filing = { keys, tests: countTests(matchers) }));
  }
  return filing;
}

export function keysOfRuleSet(compiled: CompiledRuleSet): Keys {
  return filingOf(compiled).keys;
}

/** Keys that can send a payload down many children come last: a few for a list, any number for spans. */
function spreadOf({ lookup, steps }: IndexKey): number {
  return lookup === 'interval' ? 2 : lookup === 'prefix' || steps.some(opensList) ? 1 : 0;
}

function isSettled(compiled: CompiledRuleSet, used: readonly string[]): boolean {
  const { keys, tests } = filingOf(compiled);
  return (
    tests === keys.reduce((sum, { id, settles }) => sum + (used.includes(id) ? settles : 0), 0)
  );
}

function descend({ id, used, lookup }: Branch<Child>, compiled: CompiledRuleSet, keys: Keys): void {
  const isMatch = isSettled(compiled, used);
  for (const value of keys.find((key) => key.id === id)!.values) {
    const child = lookup.get(value);
    if (child instanceof IndexNode) child.add(compiled, keys);
    else if (!child && isMatch) lookup.set(value, compiled);
    else {
      const node = new IndexNode(used);
      // Its keys are all used up, so it has none to offer.
      if (child) node.add(child, []);
      node.add(compiled, keys);
      lookup.set(value, node);
    }
  }
}

function candidatesAmong(
  { targets, areMet }: Hits<Child>,
  evaluation: EvaluationContext,
): Candidate[] {
  const found = new Map<CompiledRuleSet, Candidate>();
  for (const child of targets) {
    const below =
      typeof child === 'function'
        ? [{ compiled: child, matched: true }]
        : child.candidates(evaluation);
    for (const { compiled, matched } of below)
      if (!found.has(compiled)) found.set(compiled, { compiled, matched: matched && areMet });
  }
  return [...found.values()];
}

function fastPassHits(
  hits: Hits<Child>,
  evaluation: EvaluationContext,
  passed: CompiledRuleSet[] | undefined,
  uncleared: Uncleared[] | undefined,
): Uncleared[] | undefined {
  const { targets, areMet } = hits;
  let found = uncleared;
  if (targets.every(isRuleSet)) {
    for (let i = 0; i < targets.length; i++)
      found = fastPassOne(targets[i]!, areMet, evaluation, passed, found);
  } else if (targets.length === 1 && areMet) {
    found = (targets[0] as IndexNode).fastPass(evaluation, passed, found);
  } else {
    // Two nodes may hold the same rule set.
    for (const { compiled, matched } of candidatesAmong(hits, evaluation))
      found = fastPassOne(compiled, matched, evaluation, passed, found);
  }
  return found;
}

const isRuleSet = (child: Child): child is CompiledRuleSet => typeof child === 'function';

function fastPassOne(
  compiled: CompiledRuleSet,
  matched: boolean,
  evaluation: EvaluationContext,
  passed: CompiledRuleSet[] | undefined,
  uncleared: Uncleared[] | undefined,
): Uncleared[] | undefined {
  const rules = compiled(evaluation, matched);
  if (rules === PASSED) passed?.push(compiled);
  else if (rules !== SKIPPED) return withUncleared(uncleared, { compiled, rules });
  return uncleared;
}

function withUncleared(uncleared: Uncleared[] = [], one: Uncleared): Uncleared[] {
  uncleared.push(one);
  return uncleared;
}
