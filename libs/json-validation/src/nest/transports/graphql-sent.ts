// A field's arguments in the schema's terms, for `graphqlArguments: 'sent'`. They are read from the
// query, because @nestjs/graphql may have renamed those that the resolver gets. Variables reach us
// parsed, so literals are parsed too and both are written back in the same way: a client must not
// be able to change what rules see by moving a value into a variable.

import { isDeepStrictEqual } from 'node:util';
import { asJson } from '../../base/json/as-json.js';
import { isList, isObject, setMember, type JsonObject } from '../../base/json/json-value.js';
import {
  isKind,
  type InputType,
  type Member,
  type MemberNode,
  type ResolveInfo,
  type ScalarType,
  type ValueNode,
  type Variables,
} from './graphql-types.js';

export function sentArguments(info: ResolveInfo | undefined): JsonObject {
  const field = info?.parentType?.getFields()[info.fieldName];
  // Nodes that are merged into one field must have the same arguments.
  const node = info?.fieldNodes?.[0];
  if (!field || !node)
    throw new Error("graphqlArguments: 'sent' needs GraphQL's `info`, which this resolver lacks");
  return fromMemberNodes(node.arguments ?? [], field.args, variablesOf(info));
}

function variablesOf({ schema, fragments, variableValues }: ResolveInfo): Variables {
  // graphql-js 17 has this method on its scalars, and keeps the values one level down.
  if (!('coerceInputValue' in schema.getType('Boolean'))) return variableValues;
  // Its experimental fragment variables are not in `info`, so rules would miss their values.
  if (Object.values(fragments).some(({ variableDefinitions }) => variableDefinitions?.length))
    throw new Error("graphqlArguments: 'sent' cannot read a query whose fragments have arguments");
  return variableValues.coerced as Variables;
}

function fromMemberNodes(
  nodes: readonly MemberNode[],
  members: readonly Member[],
  variables: Variables,
): JsonObject {
  return objectOf(members, (member) => {
    const node = nodes.find(({ name }) => name.value === member.name);
    const given = node && fromNode(node.value, member.type, variables);
    return given === undefined ? defaultOf(member) : given;
  });
}

function defaultOf({ type, defaultValue, default: declared }: Member): unknown {
  if (!declared) return fromParsed(defaultValue, type);
  return declared.literal ? fromNode(declared.literal, type, {}) : asJson(declared.value);
}

/** Undefined for a variable that was given no value. */
function fromNode(node: ValueNode, type: InputType, variables: Variables): unknown {
  if (node.kind === 'Variable') return fromParsed(own(variables, node.name.value), type);
  if (node.kind === 'NullValue') return null;
  if (isKind(type, 'GraphQLNonNull')) return fromNode(node, type.ofType, variables);
  if (isKind(type, 'GraphQLList')) {
    const elements = node.kind === 'ListValue' ? node.values : [node];
    return elements.map((element) => fromNode(element, type.ofType, variables) ?? null);
  }
  if (isKind(type, 'GraphQLInputObjectType')) {
    // GraphQL has checked the query, so the node is an object.
    const { fields } = node as Extract<ValueNode, { kind: 'ObjectValue' }>;
    return fromMemberNodes(fields, Object.values(type.getFields()), variables);
  }
  return fromParsed(type.parseLiteral(node, variables), type);
}

function fromParsed(value: unknown, type: InputType): unknown {
  if (value === undefined || value === null) return value;
  if (isKind(type, 'GraphQLNonNull')) return fromParsed(value, type.ofType);
  if (isKind(type, 'GraphQLList')) {
    const elements = isList(value) ? value : [value];
    return elements.map((element) => fromParsed(element, type.ofType) ?? null);
  }
  if (isKind(type, 'GraphQLInputObjectType')) {
    const members = Object.values(type.getFields());
    return objectOf(members, (member) => fromParsed(own(value, member.name), member.type));
  }
  if (isKind(type, 'GraphQLEnumType'))
    return type.getValues().find((entry) => entry.value === value)?.name ?? asJson(value);
  return asJson(serialized(value, type));
}

/** A `serialize` that rounds or masks would hide from rules a part of what the resolver gets. */
function serialized(value: unknown, scalar: ScalarType): unknown {
  try {
    const written = scalar.serialize(value);
    const isWhole = written === value || isDeepStrictEqual(scalar.parseValue(written), value);
    return isWhole ? written : value;
  } catch {
    // A scalar that is only for input, such as Upload.
    return value;
  }
}

function objectOf(members: readonly Member[], valueOf: (member: Member) => unknown): JsonObject {
  const object: JsonObject = {};
  for (const member of members) {
    const value = valueOf(member);
    if (value !== undefined) setMember(object, member.name, value);
  }
  return object;
}

function own(object: unknown, key: string): unknown {
  return isObject(object) && Object.hasOwn(object, key) ? object[key] : undefined;
}
