import { check, IS_PRESENT } from '../../conditions/check.js';
import { endsInMany } from '../../paths/path.js';
import { fieldComponent } from './built-in.js';

const isAbsent = (value: unknown) => value === undefined;

export const fieldExists = fieldComponent({
  name: 'field-exists',
  description:
    'The value is present, even as null. A path that ends in a many-valued step finds something',
  fields: () => ({}),
  check: () => ({ ...IS_PRESENT, describe: ({ path }) => `Field must exist: ${path}` }),
  quantifier: ({ jsonPath, optional }) => (endsInMany(jsonPath) && !optional ? 'some' : undefined),
});

export const fieldAbsent = fieldComponent({
  name: 'field-absent',
  description:
    'The value is missing; null is not. A path that ends in a many-valued step finds nothing',
  fields: () => ({}),
  check: () =>
    check(isAbsent, undefined, {
      isQuick: true,
      hints: () => ({ presence: false, isExhaustive: true }),
      describe: ({ path }) => `Field must be absent: ${path}`,
    }),
  quantifier: ({ jsonPath }) => (endsInMany(jsonPath) ? 'every' : undefined),
});
