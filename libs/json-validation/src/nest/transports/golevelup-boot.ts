// @golevelup/nestjs-rabbitmq has Nest look for a handler's module by its class. Where Nest finds none,
// as Nest 11 does for a controller, it drops the handler's interceptors without a word.

import type { Type } from '@nestjs/common';
import { MetadataScanner, type ExternalContextCreator, type ModulesContainer } from '@nestjs/core';
import { ownOptions } from '../handler-options.js';
import { golevelupOptions } from './golevelup.transport.js';

export function refuseUncheckedSubscribers(
  modules: ModulesContainer,
  contexts: ExternalContextCreator,
): void {
  const scanner = new MetadataScanner();
  for (const { controllers, providers } of modules.values()) {
    for (const { instance } of [...controllers.values(), ...providers.values()]) {
      const type = (instance as object | null | undefined)?.constructor as Type | undefined;
      if (!type?.prototype) continue;
      const key = scanner.getAllMethodNames(type.prototype).find((name) => {
        const method = (type.prototype as Record<string, object>)[name]!;
        return (ownOptions(type) ?? ownOptions(method)) && golevelupOptions(method);
      });
      if (key && !contexts.getContextModuleKey(type)) {
        throw new Error(
          `@ValidateJsonContent() would never run on ${type.name}.${key}, because Nest cannot find its module. ` +
            `List the class itself among a module's providers`,
        );
      }
    }
  }
}
