// What goes into a zod schema, and what comes out of it, as JSON Schema draft-07.

import type { z } from 'zod';
import { member, type JsonObject } from '../../base/json/json-value.js';
import { zod, zodToJsonSchema } from '../../base/libraries/libraries.js';

/**
 * Both of zod's converters describe a value that is coerced, preprocessed or caught by what comes out,
 * but a client may send anything there. Takes the definition of a zod 3 or a zod 4 schema.
 */
function takesAnything(definition: object): boolean {
  const { coerce, type, typeName, effect, in: first } = definition as JsonObject;
  return (
    coerce === true ||
    type === 'catch' ||
    typeName === 'ZodCatch' ||
    member(effect, 'type') === 'preprocess' ||
    (type === 'pipe' && (first as z.core.$ZodType)._zod.def.type === 'transform')
  );
}

/** What a client may send for a zod 3 or zod 4 schema. */
export function zodInputSchema(schema: object): JsonObject {
  if ('_zod' in schema) {
    return zod().toJSONSchema(schema as unknown as z.ZodType, {
      target: 'draft-07',
      io: 'input',
      unrepresentable: 'any',
      override({ zodSchema, jsonSchema }) {
        if (takesAnything(zodSchema._zod.def))
          for (const key of Object.keys(jsonSchema)) delete jsonSchema[key];
      },
    });
  }
  const { zodToJsonSchema: convert, ignoreOverride } = zodToJsonSchema();
  return (convert as (schema: unknown, options: object) => JsonObject)(schema, {
    pipeStrategy: 'input',
    override: (definition: object) => (takesAnything(definition) ? {} : ignoreOverride),
  });
}

/** What rules see of the types that JSON lacks. */
const SEEN_AS: Record<string, string> = {
  date: 'string',
  bigint: 'integer',
  set: 'array',
  map: 'object',
};

/** What rules see of the result of a zod 3 or zod 4 schema. */
export function zodOutputSchema(schema: object): JsonObject {
  if ('_zod' in schema) {
    return zod().toJSONSchema(schema as unknown as z.ZodType, {
      target: 'draft-07',
      io: 'output',
      unrepresentable: 'any',
      override({ zodSchema, jsonSchema }) {
        const type = SEEN_AS[zodSchema._zod.def.type];
        if (type) Object.assign(jsonSchema, { type });
      },
    });
  }
  const { zodToJsonSchema: convert, ignoreOverride } = zodToJsonSchema();
  return (convert as (schema: unknown, options: object) => JsonObject)(schema, {
    pipeStrategy: 'output',
    mapStrategy: 'record',
    override: ({ effect }: JsonObject) =>
      member(effect, 'type') === 'transform' ? {} : ignoreOverride,
  });
}
