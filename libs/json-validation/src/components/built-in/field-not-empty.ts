import { check } from '../../conditions/check.js';
import { isNothing, isObject, keysOf } from '../../json/json-value.js';
import type { Truth } from '../../json/truth.js';
import type { Walk } from '../../json/walk.js';
import { fieldComponent } from './built-in.js';

function isNotEmpty(value: unknown, _: undefined, walk: Walk): Truth {
  if (typeof value === 'string') return value.length > 0;
  return Array.isArray(value) ? value.length > 0 : hasContent(value, walk);
}

function hasContent(value: unknown, walk: Walk): Truth {
  if (!isObject(value)) return !isNothing(value);
  const count = walk.exhausted ? 0 : keysOf(value).length;
  return walk.spend(count) ? count > 0 : undefined;
}

export const fieldNotEmpty = fieldComponent({
  name: 'field-not-empty',
  description: 'The value is present and is not null, "", [] or {}',
  fields: {},
  check: () =>
    check(isNotEmpty, undefined, { describe: ({ path }) => `Field must not be empty: ${path}` }),
});
