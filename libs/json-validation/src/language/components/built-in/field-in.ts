import { isList, isNothing, scalarText } from '../../../base/json/json-value.js';
import { describeType } from '../../../base/json/quote.js';
import type { Zod } from '../../../base/libraries/libraries.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { not, type Truth } from '../../../base/runtime/truth.js';
import {
  exactly,
  inAnyCase,
  membersOf,
  ValueList,
  type Expansion,
} from '../../../base/runtime/value-list.js';
import { check, type Check, type Failure } from '../../conditions/check.js';
import { LIST_TYPES } from '../../lists/list-types.js';
import { isInList } from '../../lists/list-uses.js';
import type { Path } from '../../paths/path.js';
import type { LoadContext } from '../component.js';
import { anyCase, fieldComponent, literalEquality, singlePath } from './built-in.js';

const fields = (z: Zod) => ({
  values: z.array(z.unknown()).describe('The values to compare with').optional(),
  valuesPath: singlePath('Where the array of values is'),
  list: z.string().describe('The name of a shared list').optional(),
  ignoreCase: anyCase(),
});

/** `list` is the rule's own list, or says how to read the one in the payload. */
function isIn(
  value: unknown,
  list: ValueList | Expansion,
  evaluation: EvaluationContext,
  operand: unknown,
): Truth {
  if (value === undefined) return false;
  if (list instanceof ValueList) return list.has(value, evaluation);
  return isList(operand) ? membersOf(operand, evaluation, list).has(value, evaluation) : undefined;
}

const isNotIn: typeof isIn = (value, list, evaluation, operand) =>
  not(isIn(value, list, evaluation, operand));

function membership(
  {
    values,
    valuesPath,
    ignoreCase,
  }: { values?: unknown[]; valuesPath?: Path; ignoreCase?: boolean },
  negated: boolean,
  demand: (failure: Failure) => string,
): Check {
  const describe = (failure: Failure) => {
    if (!valuesPath || failure.value === undefined || isList(failure.operand))
      return demand(failure);
    return `${failure.path} cannot be checked: ${valuesPath.text} is ${isNothing(failure.operand) ? 'missing' : 'not an array'}`;
  };
  const list = values ? new ValueList(values, ignoreCase) : ignoreCase ? inAnyCase : exactly;
  return check(negated ? isNotIn : isIn, list, {
    describe,
    operandPath: valuesPath,
    hints: () => ({ operandField: 'valuesPath', operand: 'list' }),
    ...(values && literalEquality('values', values, negated, ignoreCase)),
  });
}

const isNotInList: typeof isInList = (value, list, evaluation) =>
  not(isInList(value, list, evaluation));

/** It has no constraint, since the entries change, and its words tell nothing of the list. */
function listMembership(
  name: string,
  negated: boolean,
  { fields, issues, lists }: LoadContext,
): Check | undefined {
  const list = issues.at('list').catching(() => lists.use(name));
  if (fields.ignoreCase !== undefined)
    return issues
      .at('ignoreCase')
      .add('does not go with `list`, whose type says how values are compared; `text` ignores case');
  if (!list) return undefined;
  const { holds, noun } = LIST_TYPES[list.type];
  return check(negated ? isNotInList : isInList, list, {
    listFields: ['list'],
    hints: () => ({ types: [holds] }),
    describe({ path, truth, but }) {
      if (truth === undefined) return `Value of ${path} must be ${noun}${but}`;
      return negated
        ? `Value of ${path} is not allowed`
        : `Value of ${path} must be one of the allowed values${but}`;
    },
  });
}

export const fieldIn = fieldComponent({
  name: 'field-in',
  description: 'The value is one of `values`, of the array at `valuesPath`, or of a shared `list`',
  fields,
  either: ['values', 'valuesPath', 'list'],
  check: (definition, loading) =>
    definition.list !== undefined
      ? listMembership(definition.list, false, loading)
      : membership(definition, false, ({ path, value, but, hidden, expected }) => {
          const { values = [], valuesPath } = definition;
          const list = valuesPath?.text ?? expected(values) ?? 'the allowed values';
          const text = hidden ? undefined : scalarText(value);
          const alike =
            text !== undefined && values.slice(0, 100).some((one) => scalarText(one) === text);
          return `Value of ${path} must be one of ${list}${but}${alike ? ` (${describeType(value)})` : ''}`;
        }),
});

export const fieldNotIn = fieldComponent({
  name: 'field-not-in',
  description:
    'The value is missing, or is none of `values`, of the array at `valuesPath`, or of a shared `list`',
  fields,
  either: ['values', 'valuesPath', 'list'],
  check: (definition, loading) =>
    definition.list !== undefined
      ? listMembership(definition.list, true, loading)
      : membership(definition, true, ({ path, quoted, hidden }) =>
          hidden ? `Value of ${path} is not allowed` : `Value of ${path} must not be ${quoted}`,
        ),
});
