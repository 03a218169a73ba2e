// What `@ValidateJsonContent()` notes on classes and methods, and what that comes to for one handler.

import 'reflect-metadata';
import type { Type } from '@nestjs/common';
import { PARAMTYPES_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import { MetadataScanner } from '@nestjs/core';
import type { Path } from '../paths/path.js';
import { declaresObject, isDtoClass } from '../shapes/declared-schema.js';

/** Set on each decorated class and method, even if it has no options. */
export const OPTIONS = 'json-validation:options';

export interface DecoratorOptions {
  readonly scopes: readonly string[];
  readonly at?: Path | undefined;
  readonly bodyless?: 'skip' | 'check' | undefined;
  readonly schema?: object | undefined;
}

export interface HandlerOptions extends DecoratorOptions {
  /** The body is declared to be an object, so each element of a list is checked as well. */
  readonly expectsObject: boolean;
}

export function ownOptions(target: object): DecoratorOptions | undefined {
  return Reflect.getMetadata(OPTIONS, target) as DecoratorOptions | undefined;
}

/** Scopes add up. Of any other option, the inner one wins. */
export function joinOptions(
  outer: DecoratorOptions | undefined,
  inner: DecoratorOptions | undefined,
): DecoratorOptions {
  return {
    scopes: [...new Set([...(outer?.scopes ?? []), ...(inner?.scopes ?? [])])],
    at: inner?.at ?? outer?.at,
    bodyless: inner?.bodyless ?? outer?.bodyless,
    schema: inner?.schema ?? outer?.schema,
  };
}

export function handlerOptionsOf(type: Type, method: object): HandlerOptions {
  const options = joinOptions(ownOptions(type), ownOptions(method));
  const answers = declarationsOf(type, method, options).map(declaresObject);
  return {
    ...options,
    expectsObject: !options.at && !!answers.find((answer) => answer !== undefined),
  };
}

/** The `schema` option, then the schema and the DTO class of the parameter that takes the whole body. */
function declarationsOf(type: Type, method: object, options: { schema?: object }): object[] {
  const key =
    new MetadataScanner()
      .getAllMethodNames(type.prototype)
      .find((name) => type.prototype[name] === method) ?? (method as Type).name;
  const parameters: Record<string, { index: number; data?: unknown; schema?: object }> =
    Reflect.getMetadata(ROUTE_ARGS_METADATA, type, key) ?? {};
  const types: object[] = Reflect.getMetadata(PARAMTYPES_METADATA, type.prototype, key) ?? [];
  const declared = Object.entries(parameters)
    .filter(([id, { data }]) => id.startsWith(`${RouteParamtypes.BODY}:`) && !data)
    .flatMap(([, { index, schema }]) => [
      schema,
      isDtoClass(types[index]) ? types[index] : undefined,
    ]);
  return [options.schema, ...declared].filter((schema) => schema !== undefined);
}

/** Whether the decorator was written on the method that `prototype[key]` is, whatever became of it. */
export function wasDecorated(prototype: object | null, key: string): boolean {
  if (!prototype) return false;
  return Object.hasOwn(prototype, key)
    ? Reflect.hasOwnMetadata(OPTIONS, prototype, key)
    : wasDecorated(Object.getPrototypeOf(prototype), key);
}
