// The JSON Schemas. They hold no rule set, so editors may read them without `auth`.

import { roleSchema, ruleSetSchema } from '../../../language/rule-sets/json-schema.js';
import { json } from '../reply.js';
import { objectShape } from '../route-docs.js';
import { route } from '../route.js';

const SCHEMA = {
  open: true,
  answer: objectShape,
  responses: { 200: 'Draft-07' },
} as const;

export const schemaRoutes = {
  schema: route('GET /schema', {
    ...SCHEMA,
    summary: 'The JSON Schema of a rule set',
    handle: (_, { engine }) => json(ruleSetSchema(engine.registry)),
  }),

  matchers: route('GET /schema/matchers', {
    ...SCHEMA,
    summary: 'The JSON Schema of a matcher',
    handle: (_, { engine }) => json(roleSchema(engine.registry, 'matcher')),
  }),

  /** The Spring engine's spelling. */
  matcher: route('GET /schema/matcher', {
    ...SCHEMA,
    handle: (_, { engine }) => json(roleSchema(engine.registry, 'matcher')),
  }),

  rules: route('GET /schema/rules', {
    ...SCHEMA,
    summary: 'The JSON Schema of a rule',
    handle: (_, { engine }) => json(roleSchema(engine.registry, 'rule')),
  }),
};
