// Says in a few words how a handler is reached, from the metadata that Nest itself routes by.

import { RequestMethod, type Type } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA, VERSION_METADATA } from '@nestjs/common/constants.js';
import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { RoutePathFactory } from '@nestjs/core/router/route-path-factory.js';
import { isObject, member } from '../../base/json/json-value.js';
import { routerPathOf } from '../internals/nest-internals.js';
import { golevelupOptions } from '../transports/golevelup.transport.js';

/** Nest's `PatternHandler.EVENT`, whose package is optional. */
const EVENT_HANDLER = 2;

export function isResolver(method: object): boolean {
  return ['resolver_type', 'resolve_property', 'resolve_reference'].some((key) =>
    Reflect.hasMetadata(`graphql:${key}`, method),
  );
}

/** Such as `POST /orders`, `Mutation createOrder` or `EVENT order.created`. Several are parted by commas. */
export function routeOf(
  type: Type,
  method: object,
  key: string,
  config: ApplicationConfig,
  modules: ModulesContainer,
): string {
  const read = (name: string): unknown => Reflect.getMetadata(name, method);
  const each = (kind: string, patterns: unknown) =>
    [patterns].flat().map((pattern) => `${kind} ${patternText(pattern)}`);
  const routes = (): string[] => {
    const http = httpRouteOf(type, method, config, modules);
    if (http) return each(http.verb, http.patterns);
    if (read('websockets:message_mapping')) return each('WS', read('message'));
    const rabbit = golevelupOptions(method);
    if (rabbit)
      return each('MESSAGE', member(rabbit, 'routingKey') ?? member(rabbit, 'queue') ?? key);
    if (!isResolver(method)) {
      const isEvent = read('microservices:handler_type') === EVENT_HANDLER;
      return each(isEvent ? 'EVENT' : 'MESSAGE', read('microservices:pattern') ?? key);
    }
    const parent = read('graphql:resolver_type');
    return each(
      typeof parent === 'string' ? parent : 'Field',
      read('graphql:resolver_name') ?? key,
    );
  };
  return [...new Set(routes())].join(', ');
}

function patternText(pattern: unknown): string {
  if (!isObject(pattern) || pattern instanceof RegExp) return String(pattern);
  const { service, rpc } = pattern;
  return typeof service === 'string' && typeof rpc === 'string'
    ? `${service}.${rpc}`
    : JSON.stringify(pattern);
}

/** Undefined unless it is a handler of HTTP. */
export function httpRouteOf(
  type: Type,
  method: object,
  config: ApplicationConfig,
  modules: ModulesContainer,
): { verb: string; patterns: string[] } | undefined {
  if (Reflect.getMetadata(PATH_METADATA, method) === undefined) return undefined;
  const verb = Reflect.getMetadata(METHOD_METADATA, method) as RequestMethod;
  const pathsOf = (target: object): string[] => [Reflect.getMetadata(PATH_METADATA, target)].flat();
  const versioningOptions = config.getVersioning();
  const shared = {
    globalPrefix: config.getGlobalPrefix(),
    versioningOptions,
    controllerVersion:
      Reflect.getMetadata(VERSION_METADATA, type) ?? versioningOptions?.defaultVersion,
    methodVersion: Reflect.getMetadata(VERSION_METADATA, method),
  };
  const factory = new RoutePathFactory(config);
  const patterns = [...modules.values()]
    .filter(({ controllers }) => controllers.has(type))
    .map((module) => routerPathOf(module, modules))
    .flatMap((modulePath) =>
      pathsOf(type).flatMap((ctrlPath) =>
        pathsOf(method).flatMap((methodPath) =>
          factory.create({ ...shared, modulePath, ctrlPath, methodPath }, verb),
        ),
      ),
    );
  return { verb: RequestMethod[verb], patterns: [...new Set(patterns)] };
}
