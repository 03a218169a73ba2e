// Finds in a rule set's matchers the keys under which the index can file it.

import type { Condition } from '../conditions/condition.js';
import type { OneOf } from '../conditions/constraint.js';
import { chainKey, type Path } from '../paths/path.js';

/** The matchers are false unless the value at `path` is one of `values`. */
export interface IndexKey extends Pick<OneOf, 'values' | 'view'> {
  /** The same for keys that read the same value. */
  readonly id: string;
  readonly path: Path;
}

/** What a payload must have for a matcher not to be false. */
export function indexKeysOf(condition: Condition): IndexKey[] {
  if (condition.kind === 'all') {
    const keys = condition.children
      .flatMap(indexKeysOf)
      .sort((a, b) => b.values.length - a.values.length);
    // Of two keys on one path, either would do; the narrower comes last, and stays.
    return [...new Map(keys.map((key) => [key.id, key])).values()];
  }
  if (condition.kind === 'any') {
    const [first = [], ...others] = condition.children.map(indexKeysOf);
    return first.flatMap((key) => {
      const twins = others.map((keys) => keys.find(({ id }) => id === key.id));
      return twins.includes(undefined)
        ? []
        : { ...key, values: [...new Set([key, ...twins].flatMap((twin) => twin!.values))] };
    });
  }
  if (condition.kind !== 'field') return [];
  if (condition.check.outline) return indexKeysOf(condition.check.outline);
  const {
    path,
    check: { constraint },
  } = condition;
  if (constraint?.kind !== 'one-of' || constraint.negated || path.many || !path.chain) return [];
  // Where a missing value is undecidable, the rule set applies without it.
  const values = constraint.needsValue ? [...constraint.values, undefined] : constraint.values;
  const id = chainKey(`${path.root === 'context'} ${!!constraint.view}`, path.steps);
  return [{ id, path, view: constraint.view, values: [...new Set(values)] }];
}

/** How many fields a plain conjunction tests. When that many of its keys are met, it is not false. */
export function countTests(condition: Condition): number {
  if (condition.kind === 'field' && condition.check.outline)
    return countTests(condition.check.outline);
  if (condition.kind !== 'all') return condition.kind === 'field' ? 1 : Infinity;
  return condition.children.reduce((sum, child) => sum + countTests(child), 0);
}
