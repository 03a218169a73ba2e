// The JSON Schemas. They hold no rule set, so editors may read them without `auth`.

import type { Role } from '../../../language/components/decorators.js';
import { roleSchema, ruleSetSchema } from '../../../language/rule-sets/json-schema.js';
import type { AdminServices } from '../admin-services.js';
import { json } from '../reply.js';
import { objectShape } from '../route-docs.js';
import { route } from '../route.js';

export const schemaRoutes = {
  schema: route('GET /schema', schemaOf()),
  matchers: route('GET /schema/matchers', schemaOf('matcher')),
  /** The Spring engine's spelling. */
  matcher: route('GET /schema/matcher', { ...schemaOf('matcher'), summary: undefined }),
  rules: route('GET /schema/rules', schemaOf('rule')),
};

function schemaOf(role?: Role) {
  return {
    summary: `The JSON Schema of a ${role ?? 'rule set'}`,
    needs: 'nothing',
    answer: objectShape,
    responses: { 200: 'Draft-07' },
    handle: (_: unknown, { engine: { registry } }: AdminServices) =>
      json(role ? roleSchema(registry, role) : ruleSetSchema(registry)),
  } as const;
}
