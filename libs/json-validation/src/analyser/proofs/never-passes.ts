import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import type { Finding } from '../survey/warning.js';
import { firstImpossible } from './first-impossible.js';
import { allOf, goalOf, NOT_FALSE, TRUE, type Goal } from './goal.js';
import { solve } from './solve.js';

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
