import { RuleSetValidator } from 'nestjs-json-validation/core';

/** The lists that generated conditions name. They hold some of the generated values. */
export const LISTS = [
  { name: 'words', type: 'text', entries: ['A', { value: 'ab', until: '2020-01-01T00:00:00Z' }] },
  { name: 'codes', type: 'exact-text', entries: ['a', '1', ''] },
  { name: 'numbers', type: 'number', entries: [0, { value: 2.5, until: '2999-01-01T00:00:00Z' }] },
  { name: 'hosts', type: 'domain', entries: ['a', 'true'] },
  { name: 'networks', type: 'ip', entries: ['192.0.2.0/24'] },
];

export function validatorWithLists(options = {}, lists = LISTS) {
  const validator = new RuleSetValidator(options);
  for (const list of lists) validator.addList(list);
  return validator;
}
