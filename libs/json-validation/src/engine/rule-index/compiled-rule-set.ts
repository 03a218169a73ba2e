import { closedBy } from '../../language/rule-sets/active-window.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { compile, SKIPPED, type FastPass } from '../compiler/compiler.js';

/**
 * A rule set that is ready to serve. Its rules never change; a new revision is a new one. It is its own
 * fast pass, because among thousands of rule sets each further object is a miss in the processor's cache.
 */
export interface CompiledRuleSet extends FastPass {
  readonly ruleSet: LoadedRuleSet;
  /** Fixed rule sets count up as they are added. Stored ones are all Infinity, and go by name. */
  readonly rank: number;
  /** For telemetry: the requests that it has cleared, and the number of the last one. */
  cleared: number;
  lastCleared: number;
}

/** A rule set that its fast pass could not clear, and the bits of the rules in question. */
export interface Uncleared {
  readonly compiled: CompiledRuleSet;
  readonly rules: number;
}

/** A rule set that may apply. `matched`: the index has found that its matchers are not false. */
export interface Candidate {
  readonly compiled: CompiledRuleSet;
  readonly matched: boolean;
}

export function compileRuleSet(ruleSet: LoadedRuleSet, rank = Infinity): CompiledRuleSet {
  const { window } = ruleSet;
  const pass = compile(ruleSet.compilable ?? ruleSet, ruleSet.mode === 'audit');
  const timed: FastPass = (evaluation, matched) =>
    closedBy(window, evaluation) ? SKIPPED : pass(evaluation, matched);
  return Object.assign(window ? timed : pass, {
    ruleSet,
    rank,
    cleared: 0,
    lastCleared: 0,
  });
}

export function compareNames(left: string, right: string): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

/** The order of violations. */
export function compareRuleSets(left: CompiledRuleSet, right: CompiledRuleSet): number {
  return left.rank === right.rank
    ? compareNames(left.ruleSet.name, right.ruleSet.name)
    : left.rank - right.rank;
}
