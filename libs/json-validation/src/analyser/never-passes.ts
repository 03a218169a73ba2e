import type { LoadedRuleSet } from '../rule-sets/load-rule-set.js';
import { firstImpossible } from './proofs/first-impossible.js';
import { allOf, goalOf, NOT_FALSE, TRUE, type Goal } from './proofs/goal.js';
import { solve } from './proofs/solve.js';
import type { Finding } from './warning.js';

/** The rule set applies, and its rules hold. */
export function passing({ matchers, rules }: LoadedRuleSet): Goal {
  return allOf(goalOf(matchers, NOT_FALSE), goalOf(rules, TRUE));
}

/** For a rule set whose `passing` is impossible. */
export function neverPasses({ matchers, rules }: LoadedRuleSet): Finding {
  const isOwnFault = solve(goalOf(rules, TRUE)).kind === 'impossible';
  const { index, nothing } = firstImpossible(
    rules.children,
    isOwnFault ? allOf() : goalOf(matchers, NOT_FALSE),
  );
  const others = [
    ...(index > 0 ? ['the rules before it'] : []),
    ...(isOwnFault ? [] : ['the matchers']),
  ];
  return {
    pointer: `/rules/${index}`,
    message: `${nothing} meets ${['this rule', ...others].join(' and ')}, so every payload that the rule set applies to fails it. Put alternatives in \`field-in\` or \`any-of\`. To refuse them all on purpose, add \`ignoreWarnings: [never-passes]\``,
  };
}
