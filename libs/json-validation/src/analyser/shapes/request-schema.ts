import type { JsonObject } from '../../base/json/json-value.js';

/** The JSON Schema of `$context.request`. Pipes may convert parameters, so those have no type here. */
export const REQUEST_SCHEMA = {
  type: 'object',
  description: 'The request itself. Under GraphQL it has only headers, ip and user.',
  properties: {
    method: { type: 'string', description: 'The HTTP method in upper case, such as POST' },
    route: { type: 'string', description: 'The pattern of the route, such as /orders/:id' },
    params: { type: 'object', description: 'The parameters of the route, by name' },
    query: { type: 'object', description: 'The parameters of the query string, by name' },
    headers: {
      type: 'object',
      description:
        'The headers, by their names in lower case, without authorization, proxy-authorization and cookie',
    },
    ip: { type: 'string', description: 'The IP address of the caller' },
    user: { description: 'The caller, as the guards have set it' },
  },
} as const satisfies JsonObject;
