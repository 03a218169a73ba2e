// Reads what a handler declares about its body: a DTO class, a zod schema, a Standard Schema or a
// JSON Schema.

import { branchesOf } from '../components/unknown-fields.js';
import { zodJsonSchema } from '../components/zod-json-schema.js';
import { isObject, type JsonObject } from '../json/json-value.js';

interface StandardSchema {
  readonly '~standard'?: { readonly jsonSchema?: { input(options: object): JsonObject } };
}

/** What TypeScript notes as a parameter's type where it is no class of the host's. */
const BUILT_IN_TYPES: unknown[] = [
  Object,
  Array,
  String,
  Number,
  Boolean,
  Function,
  Date,
  Promise,
  Buffer,
];

export function isDtoClass(type: unknown): boolean {
  return (
    typeof type === 'function' &&
    !BUILT_IN_TYPES.includes(type) &&
    !(type.prototype instanceof Array)
  );
}

/** The JSON Schema of anything but a plain class. Undefined if it cannot be had. */
export function toJsonSchema(declared: object): JsonObject | undefined {
  // nestjs-zod makes a class that holds its schema.
  const schema: unknown =
    (typeof declared === 'function' && Reflect.get(declared, 'schema')) || declared;
  if (!isObject(schema) && typeof schema !== 'function') return undefined;
  try {
    if ('_zod' in schema || ('_def' in schema && 'safeParse' in schema))
      return zodJsonSchema(schema);
    const standard = (schema as StandardSchema)['~standard'];
    if (standard) return standard.jsonSchema?.input({ target: 'draft-07' });
    return isObject(schema) ? schema : undefined;
  } catch {
    // A schema that has no JSON Schema still validates for the host.
    return undefined;
  }
}

/** Whether the body is declared to be an object, and never a list. */
export function declaresObject(declared: object): boolean {
  const schema = toJsonSchema(declared);
  if (!schema) return isDtoClass(declared) && !('~standard' in declared);
  const types = branchesOf(schema, schema).flatMap(
    ({ type, properties }) => type ?? (properties ? 'object' : 'array'),
  );
  return types.includes('object') && !types.includes('array');
}
