// The OpenAPI description that follows from a route's declaration.

import type { z } from 'zod';
import type { JsonObject } from '../../base/json/json-value.js';
import { lazy } from '../../base/libraries/lazy.js';
import { zod, type Zod } from '../../base/libraries/libraries.js';
import { LIST_TYPE_NAMES } from '../../language/lists/list-types.js';
import { openApiRuleSet } from '../../language/rule-sets/rule-set-fields.js';
import { RESPONSES, TEXT, VIOLATION } from '../host/openapi.js';
import type { AdminRole } from '../options/roles.js';
import type { QueryParameter } from './query-parameters.js';
import type { Route } from './route.js';

/** Takes any value, and stands in the document as this schema. */
const describedAs = (openApi: JsonObject) => zod().unknown().meta({ openApi });

export const ruleSetShape = lazy(() =>
  describedAs({
    description: 'GET /schema describes every field and component',
    ...openApiRuleSet(),
  }),
);
/** Zod would take too long over a million entries, so their loader checks them. */
export const entriesShape = () =>
  describedAs({
    type: 'array',
    items: {
      oneOf: [
        TEXT,
        { type: 'number' },
        {
          type: 'object',
          required: ['value'],
          properties: {
            value: { oneOf: [TEXT, { type: 'number' }] },
            until: { ...TEXT, format: 'date-time' },
            note: TEXT,
          },
        },
      ],
    },
  });
export const listShape = (z: Zod) =>
  z.object({
    name: z.string(),
    type: z.enum(LIST_TYPE_NAMES),
    description: z.string().optional(),
    entries: entriesShape().optional(),
  });
export const listPatchShape = (z: Zod) =>
  z.object({ add: entriesShape().optional(), remove: entriesShape().optional() });
export const draftListsShape = (z: Zod) =>
  z.array(
    describedAs(
      toOpenApi(() => z.union([listShape(z), listPatchShape(z).extend({ name: z.string() })])),
    ),
  );
export const objectShape = () => describedAs({ type: 'object' }) as z.ZodType<object>;
export const violationsShape = (z: Zod) => z.array(describedAs(VIOLATION));
export const issuesShape = (z: Zod) =>
  z.array(z.object({ pointer: z.string(), message: z.string() }));

const SECURITY = 'swagger/apiSecurity';
const FORBIDDEN: Record<AdminRole, string> = {
  viewer: 'The caller may not administer',
  author:
    'The caller is neither an admin nor an author, or is an author and the write touches what is enforced; nothing was changed',
  admin: 'The caller is no admin; nothing was changed',
};
const faults = (z: Zod) => z.object({ message: z.string(), issues: issuesShape(z) });

/** Writes the metadata that @nestjs/swagger's decorators would. */
export function describeRoute(handler: object, route: Route): void {
  const define = (key: string, metadata: unknown) => Reflect.defineMetadata(key, metadata, handler);
  const { summary, path, query, conditional, answer, needs } = route;
  if (!summary) return define('swagger/apiExcludeEndpoint', { disable: true });
  const body = route.fields ?? route.body;
  const meanings = {
    ...((query ?? body) && { 400: 'Faults; nothing was changed' }),
    ...(needs !== 'nothing' && { 401: 'The token is missing or wrong', 403: FORBIDDEN[needs] }),
    ...(conditional && { 412: 'If-Match names another revision' }),
    ...route.responses,
  };
  const shapes: Record<string, typeof answer> = { 200: answer, 201: answer, 400: faults };
  define('swagger/apiOperation', { summary });
  define('swagger/apiParameters', [
    ...(path.match(/(?<=:)\w+/g) ?? []).map((name) => parameter(name, 'path')),
    ...(conditional ? [parameter('If-Match', 'header')] : []),
    ...Object.entries<QueryParameter<unknown>>(query ?? {}).map(([name, { schema }]) =>
      parameter(name, 'query', schema),
    ),
    ...(body ? [{ in: 'body', required: true, type: String, schema: toOpenApi(body) }] : []),
  ]);
  const responses = Object.entries(meanings).map(([status, description]) => [
    status,
    { description, ...(shapes[status] && { schema: toOpenApi(shapes[status]) }) },
  ]);
  define(RESPONSES, Object.fromEntries(responses));
}

/**
 * Says that a controller's routes need a bearer token, unless the host has named a scheme. Only the
 * host's `DocumentBuilder` can define one, and `bearer` is what its `addBearerAuth()` calls it.
 */
export function describeBearerAuth(controller: object): void {
  if (!Reflect.hasMetadata(SECURITY, controller))
    Reflect.defineMetadata(SECURITY, [{ bearer: [] }], controller);
}

function parameter(name: string, place: string, schema: JsonObject = TEXT): JsonObject {
  return { name, in: place, required: place === 'path', schema };
}

function toOpenApi(shape: (z: Zod) => z.ZodType): JsonObject {
  return zod().toJSONSchema(shape(zod()), {
    target: 'openapi-3.0',
    io: 'input',
    override({ jsonSchema }) {
      Object.assign(jsonSchema, jsonSchema.openApi);
      delete jsonSchema.openApi;
      // zod spells out the range of safe integers, which says nothing about the route.
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    },
  });
}
