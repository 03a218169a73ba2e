import { check } from '../../conditions/check.js';
import { isList, isNothing, isObject, keysOf } from '../../json/json-value.js';
import type { Truth } from '../../json/truth.js';
import type { Walk } from '../../json/walk.js';
import { fieldComponent } from './built-in.js';

function isNotEmpty(value: unknown, _: undefined, walk: Walk): Truth {
  return typeof value === 'string' ? value.length > 0 : hasContent(value, walk);
}

function hasContent(value: unknown, walk: Walk): Truth {
  if (isList(value)) return value.length > 0;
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
