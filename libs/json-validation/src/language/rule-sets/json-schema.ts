// Joins the rule set's own fields and every component's definition into one JSON Schema.

import { isList, isObject, type JsonObject } from '../../base/json/json-value.js';
import { escapeToken } from '../../base/json/pointer.js';
import type { Component } from '../components/component.js';
import { ROLES, type Role } from '../components/decorators.js';
import type { Registry } from '../components/registry.js';
import { branchesOf } from '../components/unknown-fields.js';
import { CEL_FUNCTIONS } from '../dialects/cel/functions/index.js';
import { MACROS } from '../dialects/cel/macros.js';
import { filterDefinitions } from '../dialects/json-filter/filter-schema.js';
import { expressionDefinitions } from '../dialects/json-rules/expression-schema.js';
import { FILED_LIST_SCHEMA } from '../lists/list-schema.js';
import { ruleSetDefinition } from './rule-set-fields.js';
import { getsMessages, MESSAGES_SCHEMA } from './translations.js';

const DRAFT = 'http://json-schema.org/draft-07/schema#';
const UNIONS = { matcher: 'matcher', rule: 'rules' };
const RULE_FIELDS = {
  message: {
    type: 'string',
    minLength: 1,
    description:
      'Replaces the default message; `{path}`, `{value}` and fields such as `{max}` are filled in',
  },
  code: { type: 'string', minLength: 1, description: 'Copied into each violation' },
};

const reference = (name: string) => ({
  $ref: `#/definitions/${encodeURIComponent(escapeToken(name))}`,
});

/** The self-contained schema of what a rule file holds: a rule set, a shared list, or an array of them. */
export function ruleSetSchema(registry: Registry): JsonObject {
  const body = rewrite(ruleSetDefinition().schema, (schema) => adapt(schema, ''));
  const documents = [reference('ruleSet'), reference('sharedList')];
  return {
    $schema: DRAFT,
    title: 'JSON validation rule set schema',
    anyOf: [...documents, { type: 'array', items: { anyOf: documents } }],
    definitions: {
      ruleSet: body,
      sharedList: FILED_LIST_SCHEMA,
      celFunction: celFunctions(),
      ...allDefinitions(registry),
    },
  };
}

/** Nothing refers to this definition. It tells an editor what to offer inside an expression. */
function celFunctions(): JsonObject {
  return {
    description: 'The signature of a function that a CEL expression can call',
    anyOf: [...MACROS, ...CEL_FUNCTIONS].map(({ signature, description }) => ({
      const: signature,
      description,
    })),
  };
}

/** The schema of one matcher or rule. `definitions` lists those alone; `$defs` holds what they use. */
export function roleSchema(registry: Registry, role: Role): JsonObject {
  const own = new Set([UNIONS[role], ...registry.all(role).map(({ id }) => id)]);
  const ownReferences = new Set([...own].map((name) => reference(name).$ref));
  const all = Object.entries(allDefinitions(registry));
  const needed =
    role === 'rule'
      ? all
      : all.filter(([name]) => name !== UNIONS.rule && registry.get(name)?.role !== 'rule');
  const part = (wanted: boolean) =>
    Object.fromEntries(needed.filter(([name]) => own.has(name) === wanted));
  const schema = {
    $schema: DRAFT,
    title: `JSON validation ${role}s schema`,
    allOf: [reference(UNIONS[role])],
    definitions: part(true),
    $defs: part(false),
  };
  return rewrite(schema, (node) =>
    typeof node.$ref === 'string' && !ownReferences.has(node.$ref)
      ? { ...node, $ref: node.$ref.replace('#/definitions/', '#/$defs/') }
      : node,
  );
}

function allDefinitions(registry: Registry): JsonObject {
  const definitions: JsonObject = {};
  for (const role of ROLES) {
    const components = registry.all(role);
    definitions[UNIONS[role]] = { oneOf: components.map(({ id }) => reference(id)) };
    for (const component of components) Object.assign(definitions, definitionsOf(component));
  }
  return { ...definitions, ...expressionDefinitions(), ...filterDefinitions() };
}

function definitionsOf({ id, role, description, definition }: Component): JsonObject {
  const { schema } = definition;
  const { message, code } = RULE_FIELDS;
  const messages = !getsMessages(definition) && { messages: MESSAGES_SCHEMA };
  // The definition's own references lead into a copy of it, which lacks the fields added here.
  const inner = `${id}.definition`;
  const adapted = (part: JsonObject) => rewrite(part, (node) => adapt(node, reference(inner).$ref));
  const complete = (branch: JsonObject): JsonObject => {
    const { definitions: _, properties, required, ...rest } = adapted(branch);
    return {
      ...rest,
      type: 'object',
      properties: Object.assign(
        { id: {} },
        properties,
        role === 'rule' && { message, ...messages, code, ...(properties as JsonObject) },
        { id: { const: id } },
      ),
      required: [...new Set(['id', ...(isList(required) ? required : [])])],
    };
  };
  let branches = branchesOf(schema, schema);
  if (schema.allOf) branches = [merge(branches)];
  const whole =
    branches.length === 1
      ? complete(branches[0]!)
      : { ...complete({}), anyOf: branches.map(complete) };
  const refersToItself = JSON.stringify(schema).includes('"$ref":"#');
  return { [id]: { ...whole, description }, ...(refersToItself && { [inner]: adapted(schema) }) };
}

function merge(parts: readonly JsonObject[]): JsonObject {
  return {
    properties: Object.assign({}, ...parts.map(({ properties }) => properties)),
    required: parts.flatMap(({ required }) => required ?? []),
  };
}

/** Fits one node of a converter's output into the whole schema. */
function adapt(node: JsonObject, home: string): JsonObject {
  const { $schema: _draft, $id: _uri, id: _name, children, dialect, ...schema } = node;
  if (typeof schema.$ref === 'string' && schema.$ref.startsWith('#'))
    schema.$ref = home + schema.$ref.slice(1);
  if (children === 'matcher' || children === 'rule') schema.items = reference(UNIONS[children]);
  // ajv's strict mode complains of a list of types, unless the second is null.
  if (
    isList(schema.type) &&
    !schema.anyOf &&
    schema.type.filter((type) => type !== 'null').length > 1
  ) {
    schema.anyOf = schema.type.map((type) => ({ type }));
    delete schema.type;
  }
  // It also wants a required member to be declared beside the demand.
  if (isList(schema.required) && !schema.properties && !schema.type)
    return { ...schema, properties: Object.fromEntries(schema.required.map((name) => [name, {}])) };
  if (typeof dialect === 'string') schema.allOf = [reference(dialect)];
  if (schema.properties && schema.additionalProperties === undefined)
    schema.additionalProperties = false;
  return schema;
}

const SCHEMA_MAPS = ['properties', 'definitions', '$defs', 'patternProperties'];
const SUBSCHEMAS = [
  'items',
  'additionalItems',
  'additionalProperties',
  'propertyNames',
  'not',
  'allOf',
  'anyOf',
  'oneOf',
];

/** Applies `change` to every subschema, innermost first. */
function rewrite(schema: JsonObject, change: (node: JsonObject) => JsonObject): JsonObject {
  const visit = (part: unknown): unknown =>
    isList(part) ? part.map(visit) : isObject(part) ? rewrite(part, change) : part;
  const node = { ...schema };
  for (const [key, part] of Object.entries(schema)) {
    if (SUBSCHEMAS.includes(key)) node[key] = visit(part);
    else if (SCHEMA_MAPS.includes(key) && isObject(part)) {
      node[key] = Object.fromEntries(
        Object.entries(part).map(([name, child]) => [name, visit(child)]),
      );
    }
  }
  return change(node);
}
