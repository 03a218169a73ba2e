// What a schema or a DTO class does to one value of what it is given.

import { isObject } from '../../base/json/json-value.js';
import { classChanges } from './class-changes.js';
import type { Class } from './class-members.js';
import { heldSchemaOf, isDtoClass, outputSchemaOf, sentSchemaOf } from './declared-schema.js';
import type { Keys, PipeChange } from './pipe-change.js';
import { schemaAt } from './schema-at.js';
import { isZod, zodChanges } from './zod-changes.js';

/** `isImplicit`: class-transformer converts by TypeScript's types. */
export function changesOf(declared: object, keys: Keys, isImplicit = false): PipeChange[] {
  const schema = heldSchemaOf(declared);
  try {
    if (schema) return isZod(schema) ? zodChanges(schema, keys) : standardChanges(schema, keys);
    return isDtoClass(declared) ? classChanges(declared as Class, keys, isImplicit) : [];
  } catch {
    // Schemas and decorators hold functions of the host's, and any of them may throw.
    return [];
  }
}

/** Other libraries show only what their two JSON Schemas do: a default, or another type. */
function standardChanges(schema: object, keys: Keys): PipeChange[] {
  const steps = keys.map((name) =>
    name === null ? ({ kind: 'wildcard' } as const) : ({ kind: 'name', name } as const),
  );
  const [sent, piped] = [sentSchemaOf(schema), outputSchemaOf(schema)].map(
    (root) => root && schemaAt(root, steps),
  );
  const by = 'the schema';
  if (!isObject(sent)) return [];
  const changes: PipeChange[] =
    'default' in sent ? [{ kind: 'defaults', by, value: sent.default }] : [];
  if (piped && String(sent.type) !== String(piped.type))
    changes.push({ kind: 'transforms', by, source: '' });
  return changes;
}
