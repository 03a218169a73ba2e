import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import type { Finding } from '../survey/warning.js';
import { firstImpossible } from './first-impossible.js';
import { allOf, goalOf, NOT_FALSE, TRUE } from './goal.js';
import { solve } from './solve.js';

export function neverApplies({ matchers }: LoadedRuleSet): Finding | undefined {
  if (solve(goalOf(matchers, TRUE)).kind !== 'impossible') return undefined;
  const { index, nothing } = firstImpossible(matchers.children, allOf());
  const effect =
    solve(goalOf(matchers, NOT_FALSE)).kind === 'impossible'
      ? 'never applies'
      : 'applies only where a matcher is undecidable, as with a value of the wrong type';
  return {
    pointer: `/matchers/${index}`,
    message: `${nothing} meets this matcher${index > 0 ? ' and those before it' : ''}, so the rule set ${effect}. All matchers must hold together; put alternatives in \`field-in\` or \`any-of\``,
  };
}
