// Describes a list for editors and for OpenAPI. `load-list.ts` does the checking.

import type { JsonObject } from '../../base/json/json-value.js';
import { LIST_TYPE_NAMES } from './list-types.js';

const VALUE = [{ type: 'string' }, { type: 'number' }];

export const ENTRY_SCHEMA: JsonObject = {
  anyOf: [
    ...VALUE,
    {
      type: 'object',
      properties: {
        value: { anyOf: VALUE },
        until: {
          type: 'string',
          description: 'An RFC 3339 date-time, from which the entry no longer counts',
        },
        note: { type: 'string' },
      },
      required: ['value'],
      additionalProperties: false,
    },
  ],
};

/** A list as a rule file may hold it. */
export const FILED_LIST_SCHEMA: JsonObject = {
  type: 'object',
  description: 'A set of values that rule sets share',
  properties: {
    $schema: { type: 'string', description: 'Where an editor finds this schema' },
    name: { type: 'string', description: 'A unique name', minLength: 1, maxLength: 100 },
    type: { type: 'string', enum: LIST_TYPE_NAMES, description: 'How values are compared' },
    description: { type: ['string', 'null'] },
    entries: {
      type: 'array',
      items: ENTRY_SCHEMA,
      description: 'Without these or a `file`, the entries are stored',
    },
    file: { type: 'string', description: 'A `.txt` or `.csv` file that holds the entries' },
    column: { type: 'string', description: 'The column of a `.csv` file that holds them' },
  },
  required: ['name', 'type'],
  additionalProperties: false,
  dependencies: { column: ['file'], file: { properties: { entries: false } } },
};
