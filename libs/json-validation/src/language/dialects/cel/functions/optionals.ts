// CEL's functions on optional values. Those that may leave an argument unevaluated are macros.

import { isList } from '../../../../base/json/json-value.js';
import type { EvaluationContext } from '../../../../base/runtime/evaluation-context.js';
import { access, MISSING } from '../operators.js';
import {
  affordsList,
  elementOf,
  isMap,
  LIMIT,
  numericOf,
  Optional,
  sizeOfMap,
  Time,
  wrongTypes,
} from '../values.js';
import { define } from './define.js';

function isZero(value: unknown, evaluation: EvaluationContext): boolean {
  if (isMap(value)) return sizeOfMap(value, evaluation) === 0;
  if (value instanceof Time) return value.type === 'duration' && value.nanos === 0n;
  if (value instanceof Optional) return value.value === undefined;
  return isList(value)
    ? value.length === 0
    : value === null || value === false || value === '' || Number(numericOf(value)) === 0;
}

function unwrap(evaluation: EvaluationContext, list: readonly unknown[]): unknown {
  if (!affordsList(list.length, evaluation)) return LIMIT;
  const wrong = list.findIndex((element) => !(element instanceof Optional));
  if (wrong >= 0) return wrongTypes(elementOf(list, wrong));
  return (list as Optional[]).map(({ value }) => value).filter((value) => value !== undefined);
}

export const OPTIONALS = [
  define(
    'optional.of(any) -> optional<T>',
    'An optional that holds the value.',
    (_, value: unknown) => new Optional(value),
  ),
  define(
    'optional.ofNonZeroValue(any) -> optional<T>',
    'The same, but empty for null, false, 0 and anything empty.',
    (evaluation, value: unknown) =>
      isZero(value, evaluation) ? Optional.NONE : new Optional(value),
  ),
  define('optional.none() -> optional', 'An empty optional.', () => Optional.NONE),
  define(
    'optional<T>.hasValue() -> bool',
    'Whether it holds a value.',
    (_, { value }: Optional) => value !== undefined,
  ),
  define(
    'optional<T>.value() -> E',
    'Its value, or an error if it is empty.',
    (_, { value }: Optional) => (value === undefined ? MISSING : value),
  ),
  define(
    'list.first() -> optional<E>',
    'The first element, as an optional.',
    (_, list: unknown[]) => access(list, 0, true),
  ),
  define('list.last() -> optional<E>', 'The last element, as an optional.', (_, list: unknown[]) =>
    access(list, list.length - 1, true),
  ),
  define('optional.unwrap(list) -> list', 'The values that a list of optionals holds.', unwrap),
  define('list.unwrapOpt() -> list', 'The same.', unwrap),
];
