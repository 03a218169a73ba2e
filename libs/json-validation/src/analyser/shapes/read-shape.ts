// Reads a JSON Schema, of any draft or from OpenAPI, as a shape. Each schema object is read once.

import { isList, isObject, type JsonObject } from '../../base/json/json-value.js';
import { pointerTokens, readToken } from '../../base/json/pointer.js';
import { ownShape } from './own-shape.js';
import { ANYTHING, intersection, MAX_SHAPE_SIZE, OPEN, union, type Shape } from './shape.js';

/** Of references and combinations, with no member or element between them. */
const MAX_DEPTH = 64;
/** These can declare members in ways that are not followed. */
const UNREAD = ['then', 'else', 'dependencies', 'dependentSchemas', '$dynamicRef', '$recursiveRef'];
const NULL = ownShape({ type: 'null' }, () => OPEN);

const readers = new WeakMap<JsonObject, SchemaReader>();

export function readShape(schema: JsonObject): Shape {
  return readerOf(schema).read(schema);
}

function readerOf(root: JsonObject): SchemaReader {
  let reader = readers.get(root);
  if (!reader) readers.set(root, (reader = new SchemaReader(root)));
  return reader;
}

class SchemaReader {
  private readonly shapes = new Map<JsonObject, Shape>();

  constructor(private readonly root: JsonObject) {}

  read(schema: unknown, depth = 0): Shape {
    if (schema === undefined || schema === true) return OPEN;
    if (!isObject(schema) || depth > MAX_DEPTH) return ANYTHING;
    // The references inside a schema with an `$id` start from it.
    if (schema !== this.root && typeof schema.$id === 'string' && !schema.$id.startsWith('#'))
      return readerOf(schema).read(schema, depth + 1);
    let shape = this.shapes.get(schema);
    if (!shape) {
      // This is what a schema finds that is a part of itself.
      this.shapes.set(schema, ANYTHING);
      this.shapes.set(schema, (shape = this.combine(schema, depth + 1)));
    }
    return shape;
  }

  private combine(schema: JsonObject, depth: number): Shape {
    const { $ref, allOf, anyOf, oneOf } = schema;
    const each = (list: unknown) =>
      isList(list) && list.length > 0 && list.length < MAX_SHAPE_SIZE
        ? list.map((part) => this.read(part, depth))
        : [ANYTHING];
    const parts = [ownShape(schema, (inner) => this.read(inner))];
    if ($ref !== undefined) parts.push(this.read(this.resolve($ref) ?? false, depth));
    if (allOf !== undefined) parts.push(...each(allOf));
    for (const list of [anyOf, oneOf]) if (list !== undefined) parts.push(union(each(list)));
    const hasSubtypes = schema.discriminator && !anyOf && !oneOf;
    if (hasSubtypes || schema.unevaluatedProperties || UNREAD.some((keyword) => keyword in schema))
      parts.push(ANYTHING);
    const shape = intersection(parts);
    return schema.nullable === true ? union([shape, NULL]) : shape;
  }

  private resolve(reference: unknown): unknown {
    if (typeof reference !== 'string' || !/^#(?:\/|$)/.test(reference)) return undefined;
    try {
      const tokens = pointerTokens(decodeURIComponent(reference.slice(1)));
      return tokens.reduce<unknown>(readToken, this.root);
    } catch {
      // It has a `%` that starts no escape.
      return undefined;
    }
  }
}
