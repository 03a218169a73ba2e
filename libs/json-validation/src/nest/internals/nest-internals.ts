// All that the admin API and the list of handlers need from Nest beyond its documented API. The package tests run it on
// every supported major version.

import type { InjectionToken, Type } from '@nestjs/common';
import {
  ENHANCER_KEY_TO_SUBTYPE_MAP,
  MODULE_METADATA,
  MODULE_PATH,
  PARAMTYPES_METADATA,
  PROPERTY_DEPS_METADATA,
  SELF_DECLARED_DEPS_METADATA,
} from '@nestjs/common/constants.js';
import {
  ModuleRef,
  type AbstractHttpAdapter,
  type HttpAdapterHost,
  type ModulesContainer,
} from '@nestjs/core';
import { member } from '../../base/json/json-value.js';

/** One module as it exists in one application. */
export type NestModule = NonNullable<ReturnType<ModulesContainer['get']>>;

export function moduleOf(reference: ModuleRef, modules: ModulesContainer): NestModule {
  return [...modules.values()].find((module) => moduleRefOf(module) === reference)!;
}

export function moduleRefOf(module: NestModule): ModuleRef {
  return module.getProviderByKey<ModuleRef>(ModuleRef).instance;
}

/**
 * Decorates a controller that Nest has scanned but not yet made, since `forRootAsync` has its options
 * only by then. Gives the class that will be made, which a decorator may have replaced.
 */
export function decorateLate(
  module: NestModule,
  scanned: Type,
  decorators: ClassDecorator[],
): Type {
  const controller = Reflect.decorate(decorators, scanned) as Type;
  module.controllers.get(scanned)!.metatype = controller;
  // Nest has already looked for guards and the like, and skips an unregistered one without a word.
  for (const [key, subtype] of Object.entries(ENHANCER_KEY_TO_SUBTYPE_MAP)) {
    for (const enhancer of (Reflect.getMetadata(key, controller) ?? []) as unknown[])
      if (typeof enhancer === 'function') module.addInjectable(enhancer as Type, subtype, scanned);
  }
  return controller;
}

/** The prefix that the host's RouterModule gives a module. */
export function routerPathOf(
  { metatype }: NestModule,
  { applicationId }: ModulesContainer,
): string {
  return Reflect.getMetadata(MODULE_PATH + applicationId, metatype) ?? '';
}

/**
 * Calls back with the HTTP adapter before the host can add anything to it. A testing module gets its
 * adapter only when an application is made, and Nest announces that only since 11.1.4.
 */
export function withAdapter(
  host: HttpAdapterHost,
  use: (adapter: AbstractHttpAdapter) => void,
): void {
  if (host.httpAdapter) return use(host.httpAdapter);
  const inherited: object = Object.getPrototypeOf(host);
  Object.defineProperty(host, 'httpAdapter', {
    configurable: true,
    get: () => Reflect.get(inherited, 'httpAdapter', host),
    set(adapter: AbstractHttpAdapter | undefined) {
      Reflect.set(inherited, 'httpAdapter', adapter, host);
      if (adapter) use(adapter);
    },
  });
}

/** The tokens that a class asks to have injected. Nest cannot be asked without making an instance. */
export function dependenciesOf(type: Type): InjectionToken[] {
  const listed = <T>(key: string) => (Reflect.getMetadata(key, type) ?? []) as T[];
  const tokens = [...listed<InjectionToken>(PARAMTYPES_METADATA)];
  for (const { index, param } of listed<{ index: number; param: InjectionToken }>(
    SELF_DECLARED_DEPS_METADATA,
  ))
    tokens[index] = param;
  return [
    ...tokens,
    ...listed<{ type: InjectionToken }>(PROPERTY_DEPS_METADATA).map((one) => one.type),
  ].map(
    (token) => (member(token, 'forwardRef') as (() => InjectionToken) | undefined)?.() ?? token,
  );
}

/** Whether a provider of this module could inject the token. */
export function canInject(module: NestModule, token: InjectionToken): boolean {
  const visible = new Set(module.imports);
  for (const imported of visible) {
    if (imported.exports.has(token) && imported.hasProvider(token)) return true;
    for (const deeper of imported.imports)
      if (imported.exports.has(deeper.metatype)) visible.add(deeper);
  }
  return module.hasProvider(token);
}

/** The modules that name this one in their `imports`. A global module is also bound into all others. */
export function importersOf({ metatype }: NestModule, modules: ModulesContainer): NestModule[] {
  return [...modules.values()].filter((module) =>
    ((Reflect.getMetadata(MODULE_METADATA.IMPORTS, module.metatype) ?? []) as unknown[]).some(
      (imported) => member(imported, 'module') === metatype,
    ),
  );
}
