// The index leads from a payload to the few rule sets whose matchers it may meet.
//
// It is a tree. A node holds rule sets that are tried for every payload that reaches it, and branches.
// A branch reads one path of the payload, and looks the value up in a map of child nodes:
//
//   root: [rule sets without a key]
//     $.tenant -> 'a': [A1, A2]
//                 'b': [B1]
//                   $.type -> 'order': [B2] ...
//
// A new rule set goes down a branch that tests one of its keys (index-keys.ts), once for each value
// of that key. Otherwise it stays in the node. When BRANCH_AT rule sets in a node have a key on the
// same path, the node branches on it. So the tree finds the selective paths by itself, and a change
// touches only the nodes on one rule set's way.
//
// Invariants:
// - A rule set is left out only if its matchers are false. Too many is harmless, since each fast pass
//   tests the matchers again.
// - In one node a rule set is either held or under exactly one branch, and a payload takes at most one
//   child of a branch. So it meets a rule set at most once.
// - Each key is used at most once on the way down. A rule set whose matchers are nothing but the keys
//   on its way is therefore known to match, and its fast pass skips them.
// - No node or branch is empty.

import { interned } from '../cache/interned.js';
import { compileReader, PASSED, SKIPPED } from '../compiler/compiler.js';
import { scalarKey } from '../json/json-value.js';
import type { EvaluationContext } from '../runtime/evaluation-context.js';
import type { Candidate, CompiledRuleSet, Uncleared } from './compiled-rule-set.js';
import { countTests, indexKeysOf, type IndexKey } from './index-keys.js';

/** This many rule sets must share a path before looking it up beats trying each of them. */
const BRANCH_AT = 3;
/** A rule set is filed under every combination of its values, up to this many. */
const MAX_COPIES = 64;
/** Keys of one rule set that are used, which bounds the depth of the tree. */
const MAX_KEYS = 16;

interface Branch {
  readonly id: string;
  readonly read: (evaluation: EvaluationContext) => unknown;
  readonly children: Map<unknown, IndexNode>;
  /** What requests look in: the same, but a child that is one rule set, fully matched, is that rule set. */
  readonly targets: Map<unknown, IndexNode | CompiledRuleSet>;
}

/** A rule set on its way down, with the keys that it has not used yet. */
interface Filing {
  readonly compiled: CompiledRuleSet;
  readonly keys: readonly IndexKey[];
  readonly copies: number;
}

export class IndexNode {
  private readonly ruleSets: CompiledRuleSet[] = [];
  private branches: Branch[] | undefined = undefined;
  /** The rule sets of this node that could move into a branch, by the id of its key. */
  private waiting: Map<string, Map<CompiledRuleSet, Filing>> | undefined = undefined;

  /** `depth`: the keys looked up on the way here. */
  constructor(private readonly depth = 0) {}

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
      const target = branch.targets.get(scalarKey(branch.read(evaluation)));
      if (typeof target === 'function')
        found = fastPassOne(target, true, evaluation, passed, found);
      else if (target !== undefined) found = target.fastPass(evaluation, passed, found);
    }
    return found;
  }

  /** The rule sets whose fast pass `fastPass` would run, in that order. */
  candidates(evaluation: EvaluationContext): Candidate[] {
    const below = (this.branches ?? []).flatMap(({ targets, read }) => {
      const target = targets.get(scalarKey(read(evaluation)));
      return typeof target === 'function'
        ? { compiled: target, matched: true }
        : (target?.candidates(evaluation) ?? []);
    });
    return [...this.ruleSets.map((compiled) => ({ compiled, matched: false })), ...below];
  }

  add(compiled: CompiledRuleSet): void {
    this.file({
      compiled,
      keys: indexKeysOf(compiled.ruleSet.matchers).slice(-MAX_KEYS),
      copies: 1,
    });
  }

  remove(
    compiled: CompiledRuleSet,
    keys: readonly IndexKey[] = indexKeysOf(compiled.ruleSet.matchers),
  ): void {
    if (this.release(compiled, keys)) return;
    for (const branch of this.branches ?? []) {
      for (const value of keys.find(({ id }) => id === branch.id)?.values ?? []) {
        const child = branch.children.get(value);
        child?.remove(compiled, keys);
        if (child) this.publish(branch, value, child);
      }
    }
    this.branches = this.branches?.filter(({ children }) => children.size > 0);
    if (this.branches?.length === 0) this.branches = undefined;
  }

  private file({ compiled, keys: offered, copies }: Filing): void {
    const keys = offered.filter(
      ({ values }) => copies === 1 || values.length <= 1 || copies * values.length <= MAX_COPIES,
    );
    const filing = { compiled, keys, copies };
    const usable = this.branches?.filter((branch) => keys.some(({ id }) => id === branch.id));
    const widest = usable?.sort((a, b) => b.children.size - a.children.size)[0];
    if (widest) return this.descend(widest, filing);

    this.ruleSets.push(compiled);
    for (const { id } of keys) {
      const filings = (this.waiting ??= new Map()).get(id) ?? new Map<CompiledRuleSet, Filing>();
      this.waiting.set(id, filings.set(compiled, filing));
    }
    const ripe = keys.filter(({ id }) => this.waiting!.get(id)!.size >= BRANCH_AT);
    const [best] = ripe.sort((a, b) => this.selectivity(b) - this.selectivity(a));
    if (best) this.branchOn(best);
  }

  /** 1 if no two of the rule sets here share a value. In a tie, fewer values are better. */
  private selectivity({ id }: IndexKey): number {
    const values = [...this.waiting!.get(id)!.values()].flatMap(
      ({ keys }) => keys.find((key) => key.id === id)!.values,
    );
    return new Set(values).size / Math.max(1, values.length) - values.length / 1e9;
  }

  private branchOn({ id, path, view }: IndexKey): void {
    const read = compileReader(path);
    const branch: Branch = {
      id,
      read: view ? (evaluation) => view(read(evaluation)) : read,
      children: new Map(),
      targets: new Map(),
    };
    (this.branches ??= []).push(branch);
    for (const filing of Array.from(this.waiting!.get(id)!.values())) {
      this.release(filing.compiled, filing.keys);
      this.descend(branch, filing);
    }
  }

  /** Takes a rule set out of this node itself, if it is there. */
  private release(compiled: CompiledRuleSet, keys: readonly IndexKey[]): boolean {
    const position = this.ruleSets.lastIndexOf(compiled);
    if (position === -1) return false;
    this.ruleSets[position] = this.ruleSets.at(-1)!;
    this.ruleSets.pop();
    for (const { id } of keys) {
      const filings = this.waiting?.get(id);
      if (filings?.delete(compiled) && filings.size === 0) this.waiting!.delete(id);
    }
    if (this.waiting?.size === 0) this.waiting = undefined;
    return true;
  }

  private descend(branch: Branch, { compiled, keys, copies }: Filing): void {
    const { values } = keys.find(({ id }) => id === branch.id)!;
    const filing = {
      compiled,
      keys: keys.filter(({ id }) => id !== branch.id),
      copies: copies * values.length,
    };
    for (const value of values) {
      const child = branch.children.get(value) ?? new IndexNode(this.depth + 1);
      child.file(filing);
      this.publish(branch, typeof value === 'string' ? interned(value) : value, child);
    }
  }

  /** Brings a branch's maps up to date with one of its children. */
  private publish({ children, targets }: Branch, value: unknown, child: IndexNode): void {
    if (child.isEmpty) {
      children.delete(value);
      targets.delete(value);
    } else {
      children.set(value, child);
      const only = child.ruleSets.length === 1 && !child.branches ? child.ruleSets[0] : undefined;
      targets.set(value, only && countTests(only.ruleSet.matchers) === child.depth ? only : child);
    }
  }
}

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
