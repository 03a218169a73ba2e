import { check } from '../../conditions/check.js';
import { NO_LANDMARKS } from '../../conditions/constraint.js';
import { endsInMany } from '../../paths/path.js';
import { fieldComponent } from './built-in.js';

const isPresent = (value: unknown) => value !== undefined;
const isAbsent = (value: unknown) => value === undefined;

export const fieldExists = fieldComponent({
  name: 'field-exists',
  description:
    'The value is present, even as null. A path that ends in a many-valued step finds something',
  fields: () => ({}),
  check: () =>
    check(isPresent, undefined, {
      isQuick: true,
      landmarks: NO_LANDMARKS,
      hints: () => ({ presence: true }),
      describe: ({ path }) => `Field must exist: ${path}`,
    }),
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
      landmarks: NO_LANDMARKS,
      hints: () => ({ presence: false }),
      describe: ({ path }) => `Field must be absent: ${path}`,
    }),
  quantifier: ({ jsonPath }) => (endsInMany(jsonPath) ? 'every' : undefined),
});
