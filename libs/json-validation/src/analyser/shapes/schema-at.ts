// Follows the `at` option down the JSON Schema of a body, to that of the documents which are checked.

import { isList, isObject, member, type JsonObject } from '../../base/json/json-value.js';
import { pointerTokens, readToken } from '../../base/json/pointer.js';
import type { Step } from '../../language/paths/path.js';

const MAX_DEPTH = 16;

/** Undefined unless the schema says what stands there. */
export function schemaAt(root: JsonObject, steps: readonly Step[]): JsonObject | undefined {
  if (steps.length === 0) return root;
  let found: unknown[] = [root];
  for (const step of steps)
    found = [...new Set(found.flatMap((schema) => below(schema, step, root)))];
  if (found.length === 0 || !found.every(isObject)) return undefined;
  const schema = found.length === 1 ? found[0]! : { anyOf: found };
  if (!JSON.stringify(schema).includes('"$ref"')) return schema;
  // References count from the body's schema, so that comes along.
  return movedTo('/definitions/body', { ...schema, definitions: { body: root } });
}

/** A copy of a schema, whose references count from a place in another. */
export function movedTo(pointer: string, schema: JsonObject): JsonObject {
  return JSON.parse(JSON.stringify(schema), (key, value) =>
    key === '$ref' && typeof value === 'string' && /^#(?:\/|$)/.test(value)
      ? `#${pointer}${value.slice(1)}`
      : value,
  ) as JsonObject;
}

/** The schemas that a step can lead to, with undefined for one that is not known. */
function below(schema: unknown, step: Step, root: JsonObject, depth = 0): unknown[] {
  if (!isObject(schema) || depth > MAX_DEPTH) return [undefined];
  const { $ref, anyOf, oneOf, allOf, type, properties, items, additionalProperties } = schema;
  const others = [anyOf, oneOf, allOf].filter(isList).flat();
  if (typeof $ref === 'string')
    others.push(/^#(?:\/|$)/.test($ref) && pointerTokens($ref).reduce<unknown>(readToken, root));
  const found = others.flatMap((other) => below(other, step, root, depth + 1));
  if (others.length > 0 && !properties && !items && !additionalProperties) return found;
  if (schema.patternProperties || schema.prefixItems) return [undefined];

  const types = [type ?? (properties ? 'object' : items ? 'array' : undefined)].flat();
  if (types.includes(undefined) || step.kind === 'search' || step.kind === 'compute')
    return [undefined];
  if (types.includes('array') && step.kind !== 'name') found.push(items);
  if (types.includes('object') && step.kind !== 'index') {
    const declared = isObject(properties) ? properties : undefined;
    const named =
      step.kind === 'wildcard'
        ? Object.values(declared ?? {})
        : [member(declared, step.name)].filter((one) => one !== undefined);
    found.push(...named);
    const reachesOthers = step.kind === 'wildcard' || named.length === 0;
    if (reachesOthers && (additionalProperties || !declared)) found.push(additionalProperties);
  }
  return found;
}
