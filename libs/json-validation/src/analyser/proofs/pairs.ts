// Proving every pair of 10,000 rule sets would take hours. But a rule set that refuses all that another
// lets pass must refuse that one's witness, so it must apply to it. These functions find those few.

import { isContainer } from '../../base/json/json-value.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Steps } from '../../base/text/steps.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { accepts, type Goal } from './goal.js';
import { gateValue, type Passable } from './summary.js';
import { variableOf } from './variable.js';

/** Gives the rule sets whose gate may let a witness in. */
type Gates = (witness: Passable['witness']) => Iterable<Passable>;

/** Files each rule set under the variable of its gate that it shares with the fewest others. */
export function* gatesOf(all: readonly Passable[]): Steps<Gates> {
  const buckets = new Map<string, Map<unknown, { wanted: number; filed: Passable[] }>>();
  const bucket = (id: string, value: unknown) => {
    const byValue = buckets.get(id) ?? buckets.set(id, new Map()).get(id)!;
    return byValue.get(value) ?? byValue.set(value, { wanted: 0, filed: [] }).get(value)!;
  };
  for (const { gate } of all) {
    for (const [id, values] of gate) for (const value of values) bucket(id, value).wanted++;
    yield;
  }
  const ungated: Passable[] = [];
  for (const one of all) {
    const [best] = Array.from(one.gate, ([id, values]) => values.map((value) => bucket(id, value)))
      .map((own) => ({ own, crowd: own.reduce((sum, { wanted }) => sum + wanted, 0) }))
      .sort((a, b) => a.crowd - b.crowd);
    for (const filed of best?.own.map((own) => own.filed) ?? [ungated]) filed.push(one);
    yield;
  }
  // The search may be cut short, and the broadest rule sets are the likeliest.
  ungated.sort((a, b) => a.ruleSet.matchers.children.length - b.ruleSet.matchers.children.length);
  return function* (witness) {
    for (const [id, value] of witness) yield* buckets.get(id)?.get(gateValue(value))?.filed ?? [];
    yield* ungated;
  };
}

/** Whether the goal may be met with these values, and any for the other variables. */
export function mayMeet(
  goal: Goal,
  witness: Passable['witness'],
  evaluation: EvaluationContext,
): boolean {
  evaluation.charge(1);
  if (goal.kind !== 'value')
    return goal.parts[goal.kind === 'all' ? 'every' : 'some']((part) =>
      mayMeet(part, witness, evaluation),
    );
  const { id, holders } = goal.variable;
  if (witness.has(id)) return accepts(goal, witness.get(id), evaluation);
  const isMissing = holders.some(
    (holder) => witness.has(holder.id) && !isContainer(witness.get(holder.id)),
  );
  return !isMissing || accepts(goal, undefined, evaluation);
}

/** Whether one plain matcher shows that a rule set never applies together with the gate's. It needs no summary. */
export function isKeptOut({ matchers }: LoadedRuleSet, gate: Passable['gate']): boolean {
  return matchers.children.some((matcher) => {
    if (matcher.kind !== 'field' || !matcher.path.chain) return false;
    const { constraint } = matcher.check;
    if (
      constraint?.kind !== 'one-of' ||
      constraint.negated ||
      constraint.view ||
      constraint.needsValue
    )
      return false;
    const open = gate.get(variableOf(matcher.path)?.id ?? '');
    return (
      !!open &&
      open.length * constraint.values.length < 1000 &&
      !constraint.values.some((value) => open.includes(value))
    );
  });
}
