// What `$context` holds on one handler.

import { isObject, type JsonObject } from '../../base/json/json-value.js';
import { ownShape } from './own-shape.js';
import { readShape } from './read-shape.js';
import { REQUEST_SCHEMA } from './request-schema.js';
import { OPEN, type Shape } from './shape.js';

/** What the host adds to `$context` on every handler. */
export interface HostContext {
  /** The JSON Schema of each fact, by name. */
  readonly facts: ReadonlyMap<string, JsonObject | undefined>;
  /** The source text of the `context` option, if there is one. */
  readonly source: string | undefined;
}

/** What `$context.request` is on one handler. */
export interface RequestFacts {
  /** Undefined under GraphQL. */
  readonly http?: {
    /** Undefined if it serves several, as `@All()` does. */
    readonly method: string | undefined;
    readonly patterns: readonly string[];
    readonly isPiped: boolean;
  };
}

const TEXT = { type: 'string' };
const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'];

/** Whether the `context` option is seen to give this member, which then wins over ours. */
export function hostGives({ source }: HostContext, name: string): boolean {
  const keys = source?.matchAll(/[{,]\s*["']?([\w$]+)["']?\s*(?=[:,}])/g) ?? [];
  return [...keys].some(([, key]) => key === name);
}

export function contextShape(host: HostContext, request: RequestFacts | undefined): Shape {
  const members = [...host.facts];
  if (request) members.push(['request', requestSchema(request)]);
  const properties = Object.fromEntries(
    members.map(([name, schema]) => [name, (!hostGives(host, name) && schema) || {}]),
  );
  // Each member is a schema of its own, from which its references count.
  return ownShape(
    { type: 'object', properties, additionalProperties: host.source !== undefined },
    (inner) => (isObject(inner) ? readShape(inner) : OPEN),
  );
}

function requestSchema({ http }: RequestFacts): JsonObject {
  const { headers, ip, user } = REQUEST_SCHEMA.properties;
  if (!http) return { properties: { headers, ip, user } };
  const { patterns, isPiped } = http;
  const method = http.method ? { enum: [...METHODS, http.method] } : TEXT;
  const names = patterns.flatMap(
    (pattern) => pattern.match(/(?<=[:*])[\p{ID_Continue}$]+/gu) ?? [],
  );
  // Each adapter has its own name, and its own type, for what a wildcard matches.
  const isOpen = patterns.some((pattern) => /[*("]/.test(pattern));
  const params = {
    type: 'object',
    properties: Object.fromEntries(names.map((name) => [name, isPiped || isOpen ? {} : TEXT])),
    additionalProperties: isOpen,
  };
  const query = {
    type: 'object',
    ...(!isPiped && { additionalProperties: { type: ['string', 'array', 'object'] } }),
  };
  return { properties: { ...REQUEST_SCHEMA.properties, method, params, query } };
}
