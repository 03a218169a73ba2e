// CEL's sets extension, which reads lists without regard to order and repeats.

import { isContainer } from '../../../../base/json/json-value.js';
import { CEL_COST } from '../../../../base/runtime/costs.js';
import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { celIn, identityOf } from '../comparison.js';
import { elementOf, LIMIT, type CelError } from '../values.js';
import { define } from './define.js';

type List = readonly unknown[];

function identitiesIn(list: List, evaluation: EvaluationContext): Set<string> | undefined {
  if (!evaluation.spend(list.length * CEL_COST.setMember)) return undefined;
  const identities = new Set<string>();
  for (let i = 0; i < list.length; i++) {
    const identity = identityOf(elementOf(list, i), evaluation);
    if (identity === undefined) return undefined;
    identities.add(identity);
  }
  return identities;
}

/** Whether each of `sought` is in the list (`wanted` is true), or each is not. */
function each(
  sought: List,
  wanted: boolean,
  list: List,
  evaluation: EvaluationContext,
): boolean | CelError {
  let identities: Set<string> | undefined;
  const isIn = (value: unknown): unknown => {
    if (!evaluation.spend(CEL_COST.setMember)) return LIMIT;
    if (!isContainer(value)) return celIn(value, list, evaluation);
    // `in` is quick only for scalars, and would compare each map with each.
    identities ??= identitiesIn(list, evaluation);
    const identity = identities && identityOf(value, evaluation);
    return identity === undefined ? LIMIT : identities!.has(identity);
  };
  for (let i = 0; i < sought.length; i++) {
    const found = isIn(elementOf(sought, i));
    if (found !== wanted) return typeof found === 'boolean' ? false : LIMIT;
  }
  return true;
}

export const SETS = [
  define(
    'sets.contains(list, list) -> bool',
    'Whether the first has every element of the second.',
    (evaluation, list: List, other: List) => each(other, true, list, evaluation),
  ),
  define(
    'sets.intersects(list, list) -> bool',
    'Whether they share an element.',
    (evaluation, list: List, other: List) => {
      const areApart = each(other, false, list, evaluation);
      return typeof areApart === 'boolean' ? !areApart : areApart;
    },
  ),
  define(
    'sets.equivalent(list, list) -> bool',
    'Whether each has every element of the other.',
    (evaluation, list: List, other: List) => {
      const contains = each(other, true, list, evaluation);
      return contains === true ? each(list, true, other, evaluation) : contains;
    },
  ),
];
