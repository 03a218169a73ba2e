// The parts that the admin routes' OpenAPI descriptions share.

import { openApiRuleSet } from '../../language/rule-sets/rule-set-fields.js';
import { listOf, objectOf, TEXT } from '../host/openapi.js';

export const OBJECT = { type: 'object' };
export const INTEGER = { type: 'integer' };
export const BOOLEAN = { type: 'boolean' };
export const ISSUES = listOf(objectOf({ pointer: TEXT, message: TEXT }));

export const ruleSetDocs = () => ({
  description: 'GET /schema describes every field and component',
  ...openApiRuleSet(),
});

export function inQuery(name: string, schema: object) {
  return { name, in: 'query', required: false, schema };
}

export const INVALID = {
  400: {
    description: 'Faults; nothing was changed',
    schema: objectOf({ message: TEXT, issues: ISSUES }),
  },
};

export const DENIED = {
  401: { description: 'The token is missing or wrong' },
  403: { description: 'The caller may not administer' },
};
