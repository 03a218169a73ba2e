// Reads what a handler declares about its body: a DTO class, a zod schema, a Standard Schema or a
// JSON Schema.

import { isList, isObject, type JsonObject } from '../../base/json/json-value.js';
import { pointerTokens, readToken } from '../../base/json/pointer.js';
import { zodJsonSchema } from '../../language/components/zod-json-schema.js';
import type { Class, Side } from './class-members.js';
import { classSchema } from './class-schema.js';
import { zodInputSchema, zodOutputSchema } from './zod-schemas.js';

interface StandardSchema {
  readonly '~standard'?: { readonly jsonSchema?: Record<Side, (options: object) => JsonObject> };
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

/** A zod or Standard Schema, given by itself or in a class that holds it, as those of nestjs-zod do. */
export function heldSchemaOf(given: unknown): object | undefined {
  const held: unknown = typeof given === 'function' && Reflect.get(given, 'schema');
  return [held, given]
    .map((one) => Object(one) as object)
    .find((one) => '~standard' in one || ('_def' in one && 'safeParse' in one));
}

function schemaReader(side: Side, fromZod: typeof zodJsonSchema) {
  const schemas = new WeakMap<object, JsonObject | undefined>();
  return (declared: object): JsonObject | undefined => {
    if (!schemas.has(declared))
      schemas.set(declared, toJsonSchema(declared, fromZod, side) ?? dtoSchema(declared, side));
    return schemas.get(declared);
  };
}

/**
 * The JSON Schema of what a client may send, before any pipe has converted it. It is the same object
 * each time, and undefined if it cannot be had.
 */
export const sentSchemaOf = schemaReader('input', zodInputSchema);

/** Like `sentSchemaOf`, for what rules see of the value that a pipe or a fact gives. */
export const outputSchemaOf = schemaReader('output', zodOutputSchema);

function dtoSchema(declared: object, side: Side): JsonObject | undefined {
  // A class that holds a schema is not described by its members.
  const isPlain = (type: unknown) => isDtoClass(type) && !heldSchemaOf(type);
  try {
    return isPlain(declared) ? classSchema(declared as Class, isPlain, side) : undefined;
  } catch {
    // Decorators hold functions of the host's, such as `() => Item`, and any of them may throw.
    return undefined;
  }
}

/** The JSON Schema of anything but a plain class. Undefined if it cannot be had. */
function toJsonSchema(
  declared: object,
  fromZod = zodJsonSchema,
  side: Side = 'input',
): JsonObject | undefined {
  // nestjs-zod makes a class that holds its schema.
  const schema: unknown =
    (typeof declared === 'function' && Reflect.get(declared, 'schema')) || declared;
  if (!isObject(schema) && typeof schema !== 'function') return undefined;
  try {
    if ('_zod' in schema || ('_def' in schema && 'safeParse' in schema)) return fromZod(schema);
    const standard = (schema as StandardSchema)['~standard'];
    if (standard) return standard.jsonSchema?.[side]({ target: 'draft-07' });
    return isObject(schema) && schema === declared ? schema : undefined;
  } catch {
    // A schema that has no JSON Schema still validates for the host.
    return undefined;
  }
}

/** Whether the body is declared to be an object, and never a list. Undefined if it does not say. */
export function declaresObject(declared: object): boolean | undefined {
  const schema = toJsonSchema(declared);
  if (!schema) return '~standard' in declared ? undefined : isDtoClass(declared);
  const types = typesOf(schema, schema);
  return !!types?.includes('object') && !types.includes('array');
}

/** The JSON types that a schema allows. Undefined for any. */
function typesOf(schema: unknown, root: JsonObject, depth = 0): unknown[] | undefined {
  if (!isObject(schema) || depth > 16) return undefined;
  const below = (parts: unknown) =>
    (isList(parts) ? parts : []).map((part) => typesOf(part, root, depth + 1));
  const either = (parts: unknown) => {
    const branches = below(parts);
    return branches.length > 0 && !branches.includes(undefined) ? branches.flat() : undefined;
  };
  const { type, properties, $ref } = schema;
  const target =
    typeof $ref === 'string' ? [pointerTokens($ref.slice(1)).reduce<unknown>(readToken, root)] : [];
  const [first, ...others] = [
    type ? [type].flat() : properties ? ['object'] : undefined,
    either(schema.anyOf),
    either(schema.oneOf),
    ...below(schema.allOf),
    ...below(target),
  ].filter((types) => types !== undefined);
  return first?.filter((one) => others.every((types) => types.includes(one)));
}
