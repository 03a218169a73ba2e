import { InvalidRuleSetError, JsonMatcher, JsonRule } from 'nestjs-json-validation/core';
import { validatorWithLists } from './lists.js';

export const rule = (name, jsonPath, fields = {}) => ({
  id: `field-${name}-rule`,
  jsonPath,
  ...fields,
});
export const matcher = (name, jsonPath, fields = {}) => ({
  id: `field-${name}-matcher`,
  jsonPath,
  ...fields,
});

export const EXAMPLE = {
  name: 'Example RuleSet',
  description: 'Test validation',
  matchers: [
    matcher('equals', '$.type', { value: 'example' }),
    matcher('equals', '$.id', { value: 2 }),
  ],
  rules: [rule('equals', '$.name', { value: 'Example Name' }), rule('not-empty', '$.author')],
};
export const GOOD = { id: 2, type: 'example', name: 'Example Name', author: 'user' };
export const BAD = { ...GOOD, name: 'Foobar' };

const message = 'Value of $.name must be `Example Name`, but is `Foobar`';
export const REFUSAL = {
  message,
  ruleSet: { name: 'Example RuleSet', description: 'Test validation' },
  violations: [
    {
      ruleSet: 'Example RuleSet',
      rule: 'field-equals-rule',
      path: '$.name',
      pointer: '/name',
      message,
    },
  ],
};

/** A rule set that refuses every body without `field`. */
export const requiring = (name, field = 'ok', more = {}) => ({
  name,
  rules: [rule('exists', `$.${field}`)],
  ...more,
});

export const TRANSLATED = {
  name: 'Translated',
  status: 409,
  rules: [
    rule('exists', '$.ok', { message: '{path} is missing', messages: { de: '{path} fehlt' } }),
  ],
};

export function validatorOf(ruleSet, options = {}) {
  const validator = validatorWithLists(options);
  for (const one of [ruleSet].flat()) validator.addRuleSet({ name: 'test', ...one });
  return validator;
}

/** The faults that `load` throws. */
export function faultsOf(load) {
  try {
    load();
    return [];
  } catch (error) {
    if (error instanceof InvalidRuleSetError) return error.issues;
    throw error;
  }
}

/** A custom matcher or rule, as the id says. */
export function componentOf(id, method, definition?) {
  @(id.endsWith('matcher') ? JsonMatcher({ id, definition }) : JsonRule({ id, definition }))
  class Custom {
    matches = method;
    apply = method;
  }
  return new Custom();
}
