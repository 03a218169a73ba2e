// What a zod 3 or zod 4 schema does to one value of what it parses. JSON Schema cannot say that, so
// this reads zod's own definitions.

import { isList, isObject, member, type JsonObject } from '../../base/json/json-value.js';
import { defaultOf, transformOf, type Keys, type PipeChange } from './pipe-change.js';

const MAX_DEPTH = 16;
/** The members of a definition that hold schemas for the same value. */
const WRAPPED = ['innerType', 'schema', 'in', 'out', 'left', 'right', 'options'];
const TIDYING = ['trim', 'toLowerCase', 'toUpperCase'];
const BY = 'the zod schema';

function definitionOf(schema: unknown): JsonObject | undefined {
  const { _zod: core, _def: old } = Object(schema) as { _zod?: JsonObject; _def?: unknown };
  return [core?.def, old].find(isObject);
}

export const isZod = (schema: unknown) => definitionOf(schema) !== undefined;

export function zodChanges(schema: unknown, keys: Keys, depth = 0): PipeChange[] {
  const definition = definitionOf(schema);
  if (!definition || depth > MAX_DEPTH) return [];
  const { typeName, type, getter, shape } = definition;
  // Where zod 4 has its kind, zod 3 has the schema of an array's elements, or of a branded value.
  const kind = typeof typeName === 'string' ? typeName.slice(3).toLowerCase() : String(type);
  const wrapped = WRAPPED.flatMap((name) => definition[name]);
  if (kind === 'branded') wrapped.push(type);
  if (typeof getter === 'function') wrapped.push(getter());
  const changes = [
    ...ownChanges(definition, kind, keys),
    ...wrapped.flatMap((inner) => zodChanges(inner, keys, depth + 1)),
  ];
  const [key, ...below] = keys;
  if (key === undefined) return changes;
  const named =
    key === null ? undefined : member(typeof shape === 'function' ? shape() : shape, key);
  const inner =
    kind === 'array'
      ? key === null && (definition.element ?? type)
      : (named ?? definition.valueType ?? definition.catchall);
  return [...changes, ...zodChanges(inner, below)];
}

function ownChanges(definition: JsonObject, kind: string, below: Keys): PipeChange[] {
  const { coerce, checks, effect, transform, defaultValue: given } = definition;
  if (kind === 'default' || kind === 'prefault')
    return defaultOf(BY, typeof given === 'function' ? given() : given, below);
  if (kind === 'catch')
    return [...defaultOf(BY, undefined, below), ...transformOf(`\`catch()\` in ${BY}`, '', below)];
  const functions = [
    transform,
    member(effect, 'transform'),
    ...(isList(checks) ? checks : []).map((check) => {
      const name = String(member(check, 'kind'));
      return TIDYING.includes(name) ? `${name}()` : definitionOf(check)?.tx;
    }),
  ].filter(Boolean);
  const changes = functions.length > 0 ? transformOf(BY, functions.join('\n'), below) : [];
  const to = kind === 'bigint' ? 'number' : (kind as 'number' | 'string' | 'boolean' | 'date');
  if (coerce === true && below.length === 0)
    changes.push({ kind: 'converts', by: '`z.coerce`', to, takesAnything: true });
  return changes;
}
