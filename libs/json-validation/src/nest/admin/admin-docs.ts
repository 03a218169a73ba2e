import { openApiRuleSet } from '../../rule-sets/rule-set-fields.js';
import { listOf, objectOf, TEXT, VIOLATION, type ApiRoute } from '../openapi.js';

const OBJECT = { type: 'object' };
const INTEGER = { type: 'integer' };
const BOOLEAN = { type: 'boolean' };
const RULE_SET = {
  description: 'GET /schema describes every field and component',
  ...openApiRuleSet(),
};
const ISSUES = listOf(objectOf({ pointer: TEXT, message: TEXT }));

const NAME = { name: 'name', in: 'path', required: true, schema: TEXT };
const IF_MATCH = { name: 'If-Match', in: 'header', required: false, schema: TEXT };
const query = (name: string, schema: object) => ({ name, in: 'query', required: false, schema });

const ALL = { 200: { description: 'The stored rule sets, by name', schema: listOf(RULE_SET) } };
const ONE = {
  200: { description: 'The rule set, with its revision as the ETag', schema: RULE_SET },
};
const MINIMAL = { 204: { description: 'Saved, with Prefer: return=minimal' } };
const INVALID = {
  400: {
    description: 'Faults; nothing was changed',
    schema: objectOf({ message: TEXT, issues: ISSUES }),
  },
};
const UNKNOWN = { 404: { description: 'No such rule set or revision' } };
const TAKEN = { 409: { description: 'The name is taken' } };
const STALE = { 412: { description: 'If-Match names another revision' } };

function guarded(route: ApiRoute): ApiRoute {
  const denied = {
    401: { description: 'The token is missing or wrong' },
    403: { description: 'The caller may not administer' },
  };
  return { ...route, responses: { ...route.responses, ...denied } };
}

export function schemaRoute(subject: string): ApiRoute {
  return {
    summary: `The JSON Schema of ${subject}`,
    responses: { 200: { description: 'Draft-07', schema: OBJECT } },
  };
}

/** The admin routes as an OpenAPI document shows them. */
export const DOCS = {
  list: guarded({
    summary: 'List the stored rule sets',
    parameters: [query('limit', INTEGER), query('after', TEXT)],
    responses: ALL,
  }),
  create: guarded({
    summary: 'Add one rule set or a list, all or nothing',
    body: { oneOf: [RULE_SET, listOf(RULE_SET)] },
    responses: { ...ALL, ...MINIMAL, ...INVALID, ...TAKEN },
  }),
  saveAll: guarded({
    summary: 'Save a list of rule sets, all or nothing',
    parameters: [query('prune', BOOLEAN)],
    body: listOf(RULE_SET),
    responses: { ...ALL, ...MINIMAL, ...INVALID, ...TAKEN },
  }),
  get: guarded({
    summary: 'Read a rule set',
    parameters: [NAME],
    responses: { ...ONE, ...UNKNOWN },
  }),
  save: guarded({
    summary: 'Add or replace a rule set',
    parameters: [NAME, IF_MATCH],
    body: RULE_SET,
    responses: { ...ONE, 201: ONE[200], ...INVALID, ...TAKEN, ...STALE },
  }),
  remove: guarded({
    summary: 'Delete a rule set',
    parameters: [NAME, IF_MATCH],
    responses: { 204: { description: 'Deleted' }, ...UNKNOWN, ...STALE },
  }),
  revisions: guarded({
    summary: 'List the revisions of a rule set',
    parameters: [NAME],
    responses: {
      200: {
        description: 'Newest first',
        schema: listOf(
          objectOf({
            revision: INTEGER,
            at: TEXT,
            author: { ...TEXT, nullable: true },
            ruleSet: { ...RULE_SET, nullable: true },
          }),
        ),
      },
      ...UNKNOWN,
    },
  }),
  rollback: guarded({
    summary: 'Save an earlier revision as a new one',
    parameters: [NAME, IF_MATCH],
    body: objectOf({ revision: INTEGER }),
    responses: { ...ONE, ...INVALID, ...UNKNOWN, ...STALE },
  }),
  check: guarded({
    summary: 'Explain a payload against the live rule sets or against drafts',
    body: objectOf({ payload: {}, context: {}, scopes: listOf(TEXT), ruleSets: listOf(RULE_SET) }, [
      'payload',
    ]),
    responses: {
      200: {
        description: 'The verdict and its explanation',
        schema: objectOf({
          valid: BOOLEAN,
          violations: listOf(VIOLATION),
          audited: listOf(VIOLATION),
          ruleSets: listOf(OBJECT),
        }),
      },
      ...INVALID,
    },
  }),
  status: guarded({
    summary: 'The state of this instance',
    responses: {
      200: {
        description: 'Its revision, its broken rule sets and its counters',
        schema: objectOf({
          revision: INTEGER,
          syncedAt: TEXT,
          stale: BOOLEAN,
          broken: listOf(objectOf({ name: TEXT, issues: ISSUES })),
          unusedScopes: listOf(TEXT),
          counters: OBJECT,
        }),
      },
    },
  }),
};
