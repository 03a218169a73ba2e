// A handler's parameters, with what each declares and the pipes that it passes.

import type { Type } from '@nestjs/common';
import {
  PARAMTYPES_METADATA,
  PIPES_METADATA,
  ROUTE_ARGS_METADATA,
} from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import { MetadataScanner } from '@nestjs/core';
import 'reflect-metadata';

export interface Parameter {
  /** `request`: it is given the request, or a custom decorator's part of it, and may read the body. */
  readonly takes: 'body' | 'query' | 'params' | 'request' | undefined;
  /** As in `@Body('x')`. */
  readonly member: string | undefined;
  /** As in `@Body({ schema })`. */
  readonly schema: object | undefined;
  /** The class that TypeScript noted for its type. */
  readonly design: unknown;
  /** Those of the controller, the method and the parameter, in that order. Each is a class or an instance. */
  readonly pipes: readonly object[];
}

interface Noted {
  readonly index: number;
  readonly data?: unknown;
  readonly schema?: object;
  readonly pipes?: object[];
  /** That of a custom decorator. */
  readonly factory?: unknown;
}

const TAKES: Record<string, Parameter['takes']> = {
  [RouteParamtypes.BODY]: 'body',
  [RouteParamtypes.QUERY]: 'query',
  [RouteParamtypes.PARAM]: 'params',
  [RouteParamtypes.REQUEST]: 'request',
  [RouteParamtypes.RAW_BODY]: 'request',
};

export function keyOf(type: Type, method: object): string {
  return (
    new MetadataScanner()
      .getAllMethodNames(type.prototype)
      .find((name) => type.prototype[name] === method) ?? (method as Type).name
  );
}

export function parametersOf(type: Type, method: object): Parameter[] {
  const key = keyOf(type, method);
  const noted: Record<string, Noted> = Reflect.getMetadata(ROUTE_ARGS_METADATA, type, key) ?? {};
  const types: unknown[] = Reflect.getMetadata(PARAMTYPES_METADATA, type.prototype, key) ?? [];
  const shared = [type, method].flatMap(
    (one): object[] => Reflect.getMetadata(PIPES_METADATA, one) ?? [],
  );
  return Object.entries(noted)
    .sort(([, one], [, other]) => one.index - other.index)
    .map(([id, { index, data, schema, pipes = [], factory }]) => ({
      takes: /\bbody\b/.test(String(factory)) ? 'request' : TAKES[id.split(':')[0]!],
      member: typeof data === 'string' && data !== '' ? data : undefined,
      schema,
      design: types[index],
      pipes: [...shared, ...pipes],
    }));
}
