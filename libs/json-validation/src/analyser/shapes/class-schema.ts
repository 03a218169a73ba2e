// The JSON Schema of a DTO class. It names members and their types, and leaves out which are required,
// since a default in the class makes any of them optional for the client.

import { setMember, type JsonObject } from '../../base/json/json-value.js';
import { membersOf, type Class, type Side } from './class-members.js';
import { memberSchema } from './member-schema.js';

interface Definition {
  readonly name: string;
  schema: JsonObject;
  /** Each place that refers to it. */
  readonly uses: JsonObject[];
}

/** Undefined if the class shows no members. `isDto` tells the host's classes from the language's. */
export function classSchema(
  root: Class,
  isDto: (type: unknown) => boolean,
  side: Side,
): JsonObject | undefined {
  const definitions = new Map<Class, Definition>();

  const objectSchema = (type: Class): JsonObject => {
    // It decides by itself what rules see of it.
    if (side === 'output' && 'toJSON' in type.prototype) return {};
    const { members, isOpen, alsoRead } = membersOf(type, side);
    const properties: JsonObject = {};
    for (const member of members) {
      const schema = memberSchema(member, nested);
      for (const name of member.names) setMember(properties, name, schema);
    }
    for (const name of alsoRead)
      if (!Object.hasOwn(properties, name)) setMember(properties, name, {});
    return { type: 'object', properties, ...(isOpen && { additionalProperties: true }) };
  };

  const nested = (type: Class, isValidated: boolean): JsonObject => {
    if (type === root) return { $ref: '#' };
    let definition = definitions.get(type);
    if (!definition) {
      // A class without decorators, such as Decimal or ObjectId, is often sent as text.
      if (!isDto(type) || !(isValidated || membersOf(type, side).isDecorated)) return {};
      const name = `${type.name.replace(/\W/g, '')}_${definitions.size + 1}`;
      definitions.set(type, (definition = { name, schema: {}, uses: [] }));
      definition.schema = objectSchema(type);
    }
    const use = { $ref: `#/definitions/${definition.name}` };
    definition.uses.push(use);
    return use;
  };

  const schema = objectSchema(root);
  if (Object.keys(schema.properties ?? {}).length === 0) return undefined;
  const shared: JsonObject = {};
  for (const { name, schema: own, uses } of definitions.values()) {
    // A class that is used once reads better in its place.
    if (uses.length > 1) shared[name] = own;
    else delete Object.assign(uses[0]!, own).$ref;
  }
  return Object.keys(shared).length > 0 ? { ...schema, definitions: shared } : schema;
}
