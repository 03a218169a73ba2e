// What is proved about one rule set alone. A loaded rule set never changes, so this is worked out once.

import { isList } from '../../base/json/json-value.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import type { Warning } from '../survey/warning.js';
import { FALSE, goalOf, NOT_FALSE, TRUE, type Goal } from './goal.js';
import { neverApplies } from './never-applies.js';
import { neverPasses, passing } from './never-passes.js';
import { FILLED_LIST, FILLED_OBJECT } from './samples.js';
import { narrow, solve, type Domains } from './solve.js';

/** A rule set that can be passed. */
export interface Passable {
  readonly ruleSet: LoadedRuleSet;
  /** Values with which it applies and is passed. Variables that it leaves free are not there. */
  readonly witness: ReadonlyMap<string, unknown>;
  /** It applies only if each of these variables has one of these few values. */
  readonly gate: ReadonlyMap<string, readonly unknown[]>;
  /** It does not refuse the payload. */
  readonly escape: Goal;
}

interface Summary {
  readonly warning?: Omit<Warning, 'ruleSet'>;
  readonly passable?: Passable;
}

const summaries = new WeakMap<LoadedRuleSet, Summary>();

export function summaryOf(ruleSet: LoadedRuleSet): Summary {
  let summary = summaries.get(ruleSet);
  if (!summary) summaries.set(ruleSet, (summary = summarise(ruleSet)));
  return summary;
}

function summarise(ruleSet: LoadedRuleSet): Summary {
  const idle = neverApplies(ruleSet);
  if (idle) return { warning: { code: 'never-applies', ...idle } };
  const solution = solve(passing(ruleSet));
  if (solution.kind === 'impossible')
    return { warning: { code: 'never-passes', ...neverPasses(ruleSet) } };
  if (solution.kind === 'unknown') return {};
  const escape: Goal = {
    kind: 'any',
    parts: [goalOf(ruleSet.matchers, FALSE), goalOf(ruleSet.rules, TRUE)],
  };
  return {
    passable: { ruleSet, witness: witnessOf(solution.domains), gate: gateOf(ruleSet), escape },
  };
}

function witnessOf(domains: Domains): Map<string, unknown> {
  const witness = new Map<string, unknown>();
  for (const [id, { variable, values }] of domains) {
    witness.set(id, values[0]);
    for (const holder of values[0] === undefined ? [] : variable.holders)
      if (!domains.has(holder.id))
        witness.set(holder.id, holder.isList ? FILLED_LIST : FILLED_OBJECT);
  }
  return witness;
}

function gateOf({ matchers }: LoadedRuleSet): Passable['gate'] {
  const goal = goalOf(matchers, NOT_FALSE);
  const boundaries = new Set<unknown>([undefined, null, true, false, '']);
  const collect = (part: Goal): void => {
    if (part.kind !== 'value') return part.parts.forEach(collect);
    for (const value of part.boundaries.values) boundaries.add(value);
  };
  collect(goal);
  const gate = new Map<string, unknown[]>();
  for (const [id, { values }] of narrow(goal) ?? []) {
    const opened = values.map(gateValue);
    // Any other sample stands for many values.
    if (opened.every((value) => boundaries.has(value))) gate.set(id, [...new Set(opened)]);
  }
  return gate;
}

/** JSON-Filter takes a list of one scalar for the scalar. */
export function gateValue(sample: unknown): unknown {
  return isList(sample) && sample !== FILLED_LIST && sample.length === 1 ? sample[0] : sample;
}
