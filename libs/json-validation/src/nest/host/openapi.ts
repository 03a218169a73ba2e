import { RequestMethod } from '@nestjs/common';
import { HTTP_CODE_METADATA, METHOD_METADATA } from '@nestjs/common/constants.js';
import type { JsonObject } from '../../base/json/json-value.js';
import type { Handler } from '../handlers/explorer.js';
import type { Settings } from '../options/settings.js';

// This writes the metadata that @nestjs/swagger's decorators write, so nothing needs that package.
export const RESPONSES = 'swagger/apiResponse';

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
        // The document is made before any rule set is loaded, and rule sets change afterwards.
        description: 'The body breaks a rule set. One that has its own `status` answers with that',
        ...(!exceptionFactory && { schema: REFUSAL }),
      },
      415: { description: 'The body was not parsed as JSON' },
    };
    Reflect.defineMetadata(RESPONSES, { ...ours, ...existing }, method);
  }
}
