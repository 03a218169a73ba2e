import { isWhole, typeOf } from '../../../base/json/json-value.js';
import { describeType } from '../../../base/json/quote.js';
import { check } from '../../conditions/check.js';
import { fieldComponent } from './built-in.js';

const TYPES = ['string', 'number', 'integer', 'boolean', 'object', 'array', 'null'] as const;
export type JsonType = (typeof TYPES)[number];

function hasType(value: unknown, types: readonly string[]): boolean {
  return types.includes(typeOf(value)) || (isWhole(value) && types.includes('integer'));
}

export const fieldType = fieldComponent({
  name: 'field-type',
  description: 'The value has this JSON type, or one of these',
  fields: (z) => ({
    type: z
      .union(
        [z.enum(TYPES), z.array(z.enum(TYPES)).min(1)],
        `must be one of ${TYPES.join(', ')}, or a list of them`,
      )
      .describe('One type or a list'),
  }),
  check({ type }) {
    const types = [type].flat();
    return check(hasType, types, {
      hints: () => ({
        operandField: 'type',
        types: types.map((one) => (one === 'integer' ? 'number' : one)),
        isTypeTest: true,
        isExhaustive: true,
      }),
      describe: ({ path, value, hidden, but }) =>
        `Value of ${path} must be of type ${types.join(' or ')}${value === undefined || hidden ? but : `, but is ${describeType(value)}`}`,
    });
  },
});
