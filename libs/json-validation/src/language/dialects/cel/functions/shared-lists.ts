import { SyntaxFault } from '../../../../base/issues/issue.js';
import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { LIST_TYPES } from '../../../lists/list-types.js';
import { entriesOf, isInList, type ListReference } from '../../../lists/list-uses.js';
import { CelError, LIMIT, numericOf, Optional, Parsed } from '../values.js';
import { define, type CelFunction } from './define.js';

function lookUp(given: unknown, list: ListReference, evaluation: EvaluationContext): unknown {
  const value = given instanceof Optional ? given.value : given;
  const plain = value instanceof Parsed ? value.text : (numericOf(value) ?? value);
  const truth = isInList(plain, list, evaluation);
  if (truth !== undefined) return truth;
  if (evaluation.exhausted) return LIMIT;
  return new CelError(
    entriesOf(list, evaluation)
      ? `needs ${LIST_TYPES[list.type].noun}`
      : 'needs a list that is not available',
  );
}

export const IN_LIST: CelFunction = {
  ...define(
    'inList(any, string) -> bool',
    'Whether the value is in the [shared list](lists.md) of that name. A missing one is not.',
    () => new CelError('needs the name of a list'),
  ),
  bind([, name], lists) {
    if (typeof name !== 'string')
      throw new SyntaxFault("write the list's name out, as in `inList(body.email, 'Blocked')`");
    const list = lists.use(name);
    return { list, run: (evaluation, [value]) => lookUp(value, list, evaluation) };
  },
};
