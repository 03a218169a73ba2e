import type { JsonObject } from '../../../base/json/json-value.js';
import { required, unchecked, variantSchema } from './fields.js';
import { OPERATORS } from './operators.js';
import { PRE_OPERATIONS } from './pre-operations.js';
import { COMPOSITES, leafFields } from './read-expression.js';

/** The JSON Schema definitions of the format, from the tables that the parser reads. */
export function expressionDefinitions(): Record<string, JsonObject> {
  const children = required(
    unchecked({
      description: 'The rules to combine',
      type: 'array',
      items: { $ref: '#/definitions/expression' },
    }),
  );
  const composites = Object.keys(COMPOSITES).map((name) =>
    variantSchema('type', name, { children }),
  );
  const leaves = Object.entries(OPERATORS).map(([name, operator]) =>
    variantSchema('type', name, { ...leafFields(operator), ...operator.fields }),
  );
  const preOperations = Object.entries(PRE_OPERATIONS).map(([name, { fields }]) =>
    variantSchema('operation', name, fields),
  );
  return {
    expression: {
      description: 'A rule in the json-rules format',
      oneOf: [...composites, ...leaves],
    },
    preoperation: {
      description: 'Changes the value before the operator sees it',
      oneOf: [{ type: 'null' }, ...preOperations],
    },
  };
}
