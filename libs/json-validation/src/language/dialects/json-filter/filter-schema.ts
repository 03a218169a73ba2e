import type { JsonObject } from '../../../base/json/json-value.js';
import { OPERATORS } from './operators.js';

const OPERAND = { $ref: '#/definitions/filterOperand' };

/** The JSON Schema definitions of the format, from the table that the parser reads. */
export function filterDefinitions(): Record<string, JsonObject> {
  const logic = (description: string) => ({
    description,
    type: 'array',
    items: { $ref: '#/definitions/filter' },
  });
  const properties: JsonObject = { and: logic('All must match'), or: logic('One must match') };
  for (const [key, { demand, takes }] of Object.entries(OPERATORS)) {
    const value =
      takes === 'list' ? { type: 'array', items: OPERAND } : takes ? { type: 'string' } : OPERAND;
    properties[key] = {
      description: `The field must ${demand} the value`,
      type: 'object',
      properties: { field: { description: 'A Jayway path', type: 'string', minLength: 1 }, value },
      required: ['field', 'value'],
    };
  }
  const anyCase = Object.keys(properties).map((key) =>
    key.replace(/./g, (letter) => `[${letter}${letter.toUpperCase()}]`),
  );
  return {
    filter: {
      description: 'A JSON-Filter: its first key names the operator, in any letter case',
      type: 'object',
      properties,
      // Some key must name an operator.
      not: {
        type: 'object',
        propertyNames: { not: { type: 'string', pattern: `^(?:${anyCase.join('|')})$` } },
      },
    },
    filterOperand: {
      anyOf: [
        { type: 'string' },
        { type: 'number' },
        { type: 'boolean' },
        { type: 'array', items: OPERAND },
      ],
    },
  };
}
