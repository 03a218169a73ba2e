import type { z } from 'zod';
import type { JsonObject } from '../../base/json/json-value.js';
import { zod, zodToJsonSchema } from '../../base/libraries/libraries.js';

/** What a zod 3 or zod 4 schema accepts, as JSON Schema draft-07. */
export function zodJsonSchema(schema: object): JsonObject {
  // Each converter fails on the other version's schemas, and one of them does so silently.
  if ('_zod' in schema) {
    const options = { target: 'draft-07', io: 'input', unrepresentable: 'any' } as const;
    return zod().toJSONSchema(schema as unknown as z.ZodType, options);
  }
  const convert = zodToJsonSchema().zodToJsonSchema as (
    schema: unknown,
    options: object,
  ) => JsonObject;
  return convert(schema, { pipeStrategy: 'input' });
}
