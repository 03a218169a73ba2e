import { cut } from '../../base/json/quote.js';
import type { Condition } from '../../language/conditions/condition.js';
import { allOf, goalOf, TRUE, type Goal } from './goal.js';
import { solve } from './solve.js';
import type { Variable } from './variable.js';

/** Of conditions that cannot all be true beside `given`: the first with which that is so. */
export function firstImpossible(
  conditions: readonly Condition[],
  given: Goal,
): { index: number; nothing: string } {
  const goals = conditions.map((condition) => goalOf(condition, TRUE));
  const upTo = (index: number) =>
    solve(allOf(given, { kind: 'all', parts: goals.slice(0, index + 1) }));
  let [low, high] = [0, goals.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (upTo(middle).kind === 'impossible') high = middle;
    else low = middle + 1;
  }
  const solution = upTo(low);
  return {
    index: low,
    nothing: nothingFor(solution.kind === 'impossible' ? solution.blamed : undefined),
  };
}

/** The subject of a sentence such as "... meets this rule". */
export function nothingFor(blamed: Variable | undefined): string {
  return blamed ? `no value of ${cut(blamed.text, 160)}` : 'no payload';
}
