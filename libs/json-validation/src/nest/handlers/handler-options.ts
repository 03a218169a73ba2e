// What its decorators and its parameters come to for one handler.

import type { Type } from '@nestjs/common';
import { PARAMTYPES_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import { MetadataScanner } from '@nestjs/core';
import 'reflect-metadata';
import { declaresObject, isDtoClass, sentSchemaOf } from '../../analyser/shapes/declared-schema.js';
import { schemaAt } from '../../analyser/shapes/schema-at.js';
import type { JsonObject } from '../../base/json/json-value.js';
import type { Placement } from '../../engine/evaluation/documents.js';
import { decoratorOptionsOf, type DecoratorOptions } from '../options/decorator-options.js';
import { isResolver } from './handler-route.js';

export type HandlerOptions = DecoratorOptions & Placement;

export function handlerOptionsOf(type: Type, method: object): HandlerOptions {
  const options = decoratorOptionsOf(type, method);
  const answers = declarationsOf(type, method, options).map(declaresObject);
  return {
    ...options,
    expectsObject: !options.at && !!answers.find((answer) => answer !== undefined),
  };
}

/** The JSON Schema of the documents that a handler's rules see. Undefined if it is not known. */
export function documentSchemaOf(type: Type, method: object): JsonObject | undefined {
  const { schema, at } = decoratorOptionsOf(type, method);
  if (schema) return sentSchemaOf(schema);
  // `@Args()` is noted as `@Body()` is, but GraphQL has its own names and its own list of fields.
  if (isResolver(method)) return undefined;
  const steps = at?.steps ?? [];
  const first = steps[0]?.kind === 'name' ? steps[0].name : undefined;
  const parameters = bodyParametersOf(type, method);
  const part = first ? parameters.find(({ member }) => member === first) : undefined;
  // Beside other parameters, the one for the whole body need not declare all of it.
  const whole = parameters.length === 1 && !parameters[0]!.member ? parameters[0] : undefined;
  const declared = (part ?? whole)?.declarations.map(sentSchemaOf).find(Boolean);
  return declared && schemaAt(declared, part ? steps.slice(1) : steps);
}

export function keyOf(type: Type, method: object): string {
  return (
    new MetadataScanner()
      .getAllMethodNames(type.prototype)
      .find((name) => type.prototype[name] === method) ?? (method as Type).name
  );
}

/** The `schema` option, then what the parameter that takes the whole body declares. */
function declarationsOf(type: Type, method: object, { schema }: DecoratorOptions): object[] {
  const declared = bodyParametersOf(type, method).flatMap(({ member, declarations }) =>
    member ? [] : declarations,
  );
  return schema ? [schema, ...declared] : declared;
}

/** Each `@Body()` or `@Body(member)`, with its schema and then its DTO class. */
function bodyParametersOf(
  type: Type,
  method: object,
): { member: unknown; declarations: object[] }[] {
  const key = keyOf(type, method);
  const parameters: Record<string, { index: number; data?: unknown; schema?: object }> =
    Reflect.getMetadata(ROUTE_ARGS_METADATA, type, key) ?? {};
  const types: object[] = Reflect.getMetadata(PARAMTYPES_METADATA, type.prototype, key) ?? [];
  return Object.entries(parameters)
    .filter(([id]) => id.startsWith(`${RouteParamtypes.BODY}:`))
    .map(([, { index, data, schema }]) => ({
      member: data,
      declarations: [schema, isDtoClass(types[index]) ? types[index] : undefined].filter(
        (declared) => declared !== undefined,
      ),
    }));
}
