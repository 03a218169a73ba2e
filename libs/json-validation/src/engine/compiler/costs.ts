import { SIXTEENTHS } from '../../base/runtime/costs.js';
import { isGroup, pathsOf, type Condition } from '../../language/conditions/condition.js';
import { isTuned } from './tuned-tests.js';

/**
 * What generated code takes to test a condition once, in sixteenths of a visit. Loops inside it and
 * tests that do more than look at one value pay for that themselves.
 */
export function costOf(condition: Condition): number {
  if (isGroup(condition)) return condition.children.reduce((sum, child) => sum + costOf(child), 1);
  if (condition.kind === 'custom') return 1;
  const steps = condition.path.steps.length >> 1;
  if (condition.kind !== 'field') return steps + SIXTEENTHS.list;
  const { check } = condition;
  if (check.expression?.code) return costOf(check.expression.code());
  return (
    steps +
    pathsOf(condition)
      .slice(1)
      .reduce((sum, path) => sum + (path.steps.length >> 1), 0) +
    (isTuned(check) || check.isQuick ? SIXTEENTHS.quickTest : SIXTEENTHS.test)
  );
}
