import { isNothing, isObject } from '../../../base/json/json-value.js';
import { countKeys, type EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import type { Truth } from '../../../base/runtime/truth.js';
import { check } from '../../conditions/check.js';
import { fieldComponent, flag } from './built-in.js';

function isNotEmpty(value: unknown, _: undefined, evaluation: EvaluationContext): Truth {
  if (typeof value === 'string') return value.length > 0;
  return Array.isArray(value) ? value.length > 0 : hasContent(value, evaluation);
}

function isNotBlank(value: unknown, _: undefined, evaluation: EvaluationContext): Truth {
  if (typeof value !== 'string') return isNotEmpty(value, _, evaluation);
  return evaluation.scan(value) ? /\P{White_Space}/u.test(value) : undefined;
}

function hasContent(value: unknown, evaluation: EvaluationContext): Truth {
  if (!isObject(value)) return !isNothing(value);
  const count = countKeys(value, evaluation);
  return count === undefined ? undefined : count > 0;
}

export const fieldNotEmpty = fieldComponent({
  name: 'field-not-empty',
  description: 'The value is present and is not null, "", [] or {}',
  fields: () => ({ trim: flag('A string of only white space is empty too') }),
  check: ({ trim }) =>
    check(trim ? isNotBlank : isNotEmpty, undefined, {
      isQuick: !trim,
      hints: () => ({ presence: true, isExhaustive: !trim }),
      describe: ({ path }) => `Field must not be empty: ${path}`,
    }),
});
