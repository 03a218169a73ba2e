import { RequestMethod } from '@nestjs/common';
import { HTTP_CODE_METADATA, METHOD_METADATA } from '@nestjs/common/constants.js';
import type { JsonObject } from '../../base/json/json-value.js';
import type { Handler } from '../handlers/explorer.js';
import type { Settings } from '../options/settings.js';

// This writes the metadata that @nestjs/swagger's decorators write, so nothing needs that package.
const RESPONSES = 'swagger/apiResponse';
const SECURITY = 'swagger/apiSecurity';

export const TEXT = { type: 'string' };
const objectOf = (properties: JsonObject, required = Object.keys(properties)) => ({
  type: 'object',
  properties,
  required,
});

export const VIOLATION = objectOf(
  { ruleSet: TEXT, rule: TEXT, path: TEXT, pointer: TEXT, message: TEXT, code: TEXT },
  ['ruleSet', 'rule', 'path', 'pointer', 'message'],
);
const REFUSAL = objectOf({
  message: TEXT,
  ruleSet: objectOf({ name: TEXT, description: TEXT }, ['name']),
  violations: { type: 'array', items: VIOLATION },
});

export interface ApiRoute {
  readonly summary: string;
  readonly parameters: readonly JsonObject[];
  readonly body: JsonObject | undefined;
  readonly responses: JsonObject;
}

/** Describes a route of ours, or else leaves it out of the document. */
export function describeRoute(handler: object, route: ApiRoute | undefined): void {
  const define = (key: string, metadata: unknown) => Reflect.defineMetadata(key, metadata, handler);
  if (!route) return define('swagger/apiExcludeEndpoint', { disable: true });
  const body = route.body ? [{ in: 'body', required: true, type: String, schema: route.body }] : [];
  define('swagger/apiOperation', { summary: route.summary });
  define('swagger/apiParameters', [...route.parameters, ...body]);
  define(RESPONSES, route.responses);
}

/**
 * Says that a controller's routes need a bearer token, unless the host has named a scheme. Only the
 * host's `DocumentBuilder` can define one, and `bearer` is what its `addBearerAuth()` calls it.
 */
export function describeBearerAuth(controller: object): void {
  if (!Reflect.hasMetadata(SECURITY, controller))
    Reflect.defineMetadata(SECURITY, [{ bearer: [] }], controller);
}

/** Puts a controller's routes under one heading. */
export function Tagged(): ClassDecorator {
  return (target) => Reflect.defineMetadata('swagger/apiUseTags', ['JSON validation'], target);
}

/** What the host itself has said of a route. Applications in one process share their handlers. */
const hostResponses = new WeakMap<object, JsonObject>();

/** Adds the refusal to each decorated route, and keeps what the host has said of it. */
export function describeRefusals(
  handlers: readonly Handler[],
  { status, exceptionFactory }: Settings,
): void {
  for (const { method } of handlers.filter(({ kind }) => kind === 'http')) {
    const isPost = Reflect.getMetadata(METHOD_METADATA, method) === RequestMethod.POST;
    // Swagger adds the success response only to a route that describes none at all.
    const success: number = Reflect.getMetadata(HTTP_CODE_METADATA, method) ?? (isPost ? 201 : 200);
    const existing: JsonObject = hostResponses.get(method) ??
      Reflect.getMetadata(RESPONSES, method) ?? { [success]: { description: '' } };
    hostResponses.set(method, existing);
    const ours = {
      [status]: {
        description: 'The body breaks a rule set',
        ...(!exceptionFactory && { schema: REFUSAL }),
      },
      415: { description: 'The body was not parsed as JSON' },
    };
    Reflect.defineMetadata(RESPONSES, { ...ours, ...existing }, method);
  }
}
