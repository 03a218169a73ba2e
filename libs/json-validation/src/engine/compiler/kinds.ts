// Sorts conditions by the way that code is written for them.

import {
  ignoresElement,
  partsOf,
  pathsOf,
  type Condition,
  type Elements,
  type Field,
  type Unique,
} from '../../language/conditions/condition.js';
import { MOST_LOOPS } from './path-code.js';
import { isTuned } from './tuned-tests.js';

/** The interpreter works out once what does not depend on the element, which beats repeating it here. */
export function isWorthHoisting(condition: Field | Unique | Elements): boolean {
  return (
    ignoresElement(condition) &&
    (condition.kind !== 'field' ||
      condition.path.many ||
      !condition.path.chain ||
      !(isTuned(condition.check) || condition.check.isQuick))
  );
}

/** Its paths are chains, so it can share reads and loops with its neighbours. */
export function isDirect(condition: Field | Elements): boolean {
  const { chain, steps } = condition.path;
  if (!chain || steps.filter(({ kind }) => kind === 'wildcard').length > MOST_LOOPS) return false;
  return condition.kind === 'field'
    ? pathsOf(condition).every((path) => path.chain)
    : !looksUp(condition);
}

/** Compiled loops know an element's value, and not its place. */
export function looksUp(condition: Condition): boolean {
  return (
    pathsOf(condition).some((path) => path.root === 'element' && path.looksUp) ||
    partsOf(condition).some(looksUp)
  );
}
