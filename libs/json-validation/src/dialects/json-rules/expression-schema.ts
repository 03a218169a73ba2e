import type { JsonObject } from '../../json/json-value.js';
import { CALENDAR_FIELDS } from './calendar.js';
import { OPERATORS } from './operators.js';
import { PRE_OPERATIONS } from './pre-operations.js';
import { COMPOSITES } from './read-expression.js';

const flag = (description: string) => ({ description, enum: [true, false, 'true', 'false', null] });
const numeric = (description: string) => ({
  description,
  anyOf: [{ type: 'number' }, { type: 'string' }],
});
const orNull = (description: string, type: string) => ({ description, type: [type, 'null'] });

const FIELDS: Record<string, JsonObject> = {
  value: { description: 'The operand, or its path with `extractValueFromPath`' },
  extractValueFromPath: flag('Read the operand from the payload'),
  ignoreCase: flag('Ignore the case of letters'),
  values: orNull('The list of operands', 'array'),
  valuesPath: orNull('The path of the list, with `extractValues`', 'string'),
  extractValues: flag('Read the list from the payload'),
  lowerBound: numeric('The lower bound'),
  upperBound: numeric('The upper bound'),
  includeLowerBound: flag('Default true'),
  includeUpperBound: flag('Default false'),
  operand: numeric('The second number'),
  beginIndex: numeric('The first UTF-16 unit'),
  endIndex: numeric('The unit after the last; -1 for the end'),
  suppressExceptions: flag('Give "" where the slice fails'),
  zoneOffSet: orNull('Z, ±h, ±hh, ±hhmm or ±hh:mm; default UTC', 'string'),
  pattern: orNull('A SimpleDateFormat pattern; default ISO 8601', 'string'),
};

function variant(
  tag: string,
  name: string,
  properties: JsonObject,
  required: readonly string[],
): JsonObject {
  return {
    type: 'object',
    properties: { [tag]: { const: name }, ...properties },
    required: [tag, ...required],
    additionalProperties: false,
  };
}

const pick = (names: readonly string[]) =>
  Object.fromEntries(names.map((name) => [name, FIELDS[name]]));

/** The JSON Schema definitions of the format, from the tables that the parser reads. */
export function expressionDefinitions(): Record<string, JsonObject> {
  const calendarField = {
    description: 'The calendar field to read',
    enum: Object.keys(CALENDAR_FIELDS),
  };
  const preOperations = Object.entries(PRE_OPERATIONS).map(([name, { fields, required }]) =>
    variant(
      'operation',
      name,
      { ...pick(fields), ...(fields.includes('zoneOffSet') && { operand: calendarField }) },
      required,
    ),
  );
  const children = {
    description: 'The rules to combine',
    type: 'array',
    items: { $ref: '#/definitions/expression' },
  };
  const common = {
    path: { description: 'A Jayway path', type: 'string', minLength: 1 },
    preoperation: { $ref: '#/definitions/preoperation' },
    defaultResult: flag('The result when the path is missing'),
  };
  const leaves = Object.entries(OPERATORS).map(([name, { fields }]) => {
    const operands = name.endsWith('empty')
      ? []
      : fields.filter((field) => /^(?:value|(?:low|upp)erBound)$/.test(field));
    return variant('type', name, { ...common, ...pick(fields) }, ['path', ...operands]);
  });
  return {
    expression: {
      description: 'A rule in the json-rules format',
      oneOf: [
        ...Object.keys(COMPOSITES).map((name) => variant('type', name, { children }, ['children'])),
        ...leaves,
      ],
    },
    preoperation: {
      description: 'Changes the value before the operator sees it',
      oneOf: [{ type: 'null' }, ...preOperations],
    },
  };
}
