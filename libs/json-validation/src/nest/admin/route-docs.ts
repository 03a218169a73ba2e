// The OpenAPI description that follows from a route's declaration.

import type { z } from 'zod';
import type { JsonObject } from '../../base/json/json-value.js';
import { lazy } from '../../base/libraries/lazy.js';
import { zod, type Zod } from '../../base/libraries/libraries.js';
import { openApiRuleSet } from '../../language/rule-sets/rule-set-fields.js';
import { TEXT, VIOLATION, type ApiRoute } from '../host/openapi.js';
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
export const objectShape = () => describedAs({ type: 'object' }) as z.ZodType<object>;
export const violationsShape = (z: Zod) => z.array(describedAs(VIOLATION));
export const issuesShape = (z: Zod) =>
  z.array(z.object({ pointer: z.string(), message: z.string() }));

const DENIED = { 401: 'The token is missing or wrong', 403: 'The caller may not administer' };
const faults = (z: Zod) => z.object({ message: z.string(), issues: issuesShape(z) });

export function docsOf(route: Route): ApiRoute | undefined {
  const { summary, path, query, conditional, answer } = route;
  if (!summary) return undefined;
  const body = route.fields ?? route.body;
  const meanings = {
    ...((query ?? body) && { 400: 'Faults; nothing was changed' }),
    ...(!route.open && DENIED),
    ...(conditional && { 412: 'If-Match names another revision' }),
    ...route.responses,
  };
  const shapes: Record<string, typeof answer> = { 200: answer, 201: answer, 400: faults };
  return {
    summary,
    parameters: [
      ...(path.match(/(?<=:)\w+/g) ?? []).map((name) => parameter(name, 'path')),
      ...(conditional ? [parameter('If-Match', 'header')] : []),
      ...Object.entries<QueryParameter<unknown>>(query ?? {}).map(([name, { schema }]) =>
        parameter(name, 'query', schema),
      ),
    ],
    body: body && toOpenApi(body),
    responses: Object.fromEntries(
      Object.entries(meanings).map(([status, description]) => [
        status,
        { description, ...(shapes[status] && { schema: toOpenApi(shapes[status]) }) },
      ]),
    ),
  };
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
