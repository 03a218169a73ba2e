import { quote } from '../../base/json/quote.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import type { Steps } from '../../base/text/steps.js';
import { overlap } from '../../language/rule-sets/active-window.js';
import { isInScope, type LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import type { Finding } from '../survey/warning.js';
import { nothingFor } from './first-impossible.js';
import { allOf } from './goal.js';
import { passing } from './never-passes.js';
import { gatesOf, isKeptOut, mayMeet } from './pairs.js';
import { solve } from './solve.js';
import { summaryOf, type Passable } from './summary.js';

/** Tests on witnesses, for all rule sets together. Each has its share, and then the search is given up. */
const EFFORT = 5_000_000;
const LEAST_SHARE = 200;
const PROOFS_FOR_ONE = 10;
/** For so few subjects, it pays to sift the other rule sets before summarising them. */
const FEW = 8;

/** `victim`: every payload that it applies to is refused, by it or by `culprit`. */
interface Conflict {
  readonly victim: LoadedRuleSet;
  readonly culprit: LoadedRuleSet;
  readonly nothing: string;
}

/** A conflict is reported on its victim or, if that is not among the subjects, on its culprit. */
export function* conflicts(
  subjects: readonly LoadedRuleSet[],
  beside: readonly LoadedRuleSet[],
): Steps<Map<LoadedRuleSet, Finding>> {
  const own = yield* passableOf(subjects, () => true);
  const others = yield* passableOf(
    beside,
    (other) => own.length > FEW || own.some(({ gate }) => !isKeptOut(other, gate)),
  );
  const findings = new Map<LoadedRuleSet, Finding>();
  const cure = 'Narrow the matchers or the scopes of one of them, or make their rules agree';
  for (const { victim, culprit, nothing } of yield* search(others, own)) {
    const message = `where ${quote(victim.name)} applies${inScopes(victim, culprit)}${inTime(victim, culprit)}, ${nothing} passes both it and this rule set, so all those payloads are refused. ${cure}`;
    findings.set(culprit, { pointer: '/rules', message });
  }
  for (const { victim, culprit, nothing } of yield* search(own, [...own, ...others])) {
    const message = `where this rule set applies${inScopes(victim, culprit)}${inTime(victim, culprit)}, ${nothing} passes both it and ${quote(culprit.name)}, so all those payloads are refused. ${cure}`;
    findings.set(victim, { pointer: '/rules', message });
  }
  return findings;
}

function* passableOf(
  ruleSets: readonly LoadedRuleSet[],
  matters: (ruleSet: LoadedRuleSet) => boolean,
): Steps<Passable[]> {
  const found: Passable[] = [];
  for (const [index, ruleSet] of ruleSets.entries()) {
    if (index % 1000 === 0) yield;
    if (ruleSet.mode !== 'enforce' || ruleSet.issues.length > 0 || !matters(ruleSet)) continue;
    const { passable } = summaryOf(ruleSet);
    if (passable) found.push(passable);
    yield;
  }
  return found;
}

function* search(victims: readonly Passable[], culprits: readonly Passable[]): Steps<Conflict[]> {
  const found: Conflict[] = [];
  const gates = yield* gatesOf(culprits);
  const limits = {
    ...DEFAULT_LIMITS,
    maxTotalVisits: Math.max(LEAST_SHARE, EFFORT / victims.length),
  };
  for (const { ruleSet: victim, witness } of victims) {
    const evaluation = new EvaluationContext(undefined, limits);
    let [looked, proofs] = [0, 0];
    for (const { ruleSet: culprit, escape } of gates(witness)) {
      if (++looked % 100 === 0) yield;
      if (!evaluation.charge(1) || proofs === PROOFS_FOR_ONE) break;
      if (
        culprit === victim ||
        !shareScope(victim, culprit) ||
        !overlap(victim.window, culprit.window) ||
        mayMeet(escape, witness, evaluation)
      )
        continue;
      proofs++;
      yield;
      const solution = solve(allOf(passing(victim), escape));
      if (solution.kind !== 'impossible') continue;
      found.push({ victim, culprit, nothing: nothingFor(solution.blamed) });
      break;
    }
    yield;
  }
  return found;
}

/** The two meet only on handlers with these scopes. Elsewhere the victim may well pass. */
function inScopes(victim: LoadedRuleSet, culprit: LoadedRuleSet): string {
  const shared =
    culprit.scopes.length === 0
      ? victim.scopes
      : culprit.scopes.filter((scope) => isInScope(victim, [scope]));
  if (shared.length === 0) return '';
  return ` in the scope ${shared
    .slice(0, 5)
    .map((scope) => quote(scope))
    .join(' or ')}`;
}

function inTime(victim: LoadedRuleSet, culprit: LoadedRuleSet): string {
  return (victim.window ?? culprit.window) ? ' while both are active' : '';
}

function shareScope(first: LoadedRuleSet, second: LoadedRuleSet): boolean {
  return second.scopes.length === 0 || isInScope(first, second.scopes);
}
