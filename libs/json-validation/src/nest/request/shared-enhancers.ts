// Nest looks for an interceptor or filter in the module of the handler's class, and leaves it out in
// silence if it is not there. Depending on its version, it puts none there for a provider given by
// `useClass`, `useFactory` or `useValue`. So we put ours in every module. Nest has no public API for
// that, and test/package/graphql-hosts.spec.ts tries it on each version.

import type { Type } from '@nestjs/common';
import type { ExternalContextCreator, ModulesContainer } from '@nestjs/core';
import { RefusalFilter } from '../transports/refusal.filter.js';
import { ClassInterceptor, HandlerInterceptor } from './validation.interceptor.js';

/** What `@ValidateJsonContent()` binds. */
const ENHANCERS = new Map<Type, 'interceptor' | 'filter'>([
  [HandlerInterceptor, 'interceptor'],
  [ClassInterceptor, 'interceptor'],
  [RefusalFilter, 'filter'],
]);

/**
 * Call it from the constructor of `provider`, one of ours. Nest builds a module's enhancers after
 * its providers, and connects gateways before any lifecycle hook runs.
 */
export function shareEnhancers(
  provider: Type,
  modules: ModulesContainer,
  contexts: ExternalContextCreator,
): void {
  const [ownKey, own] = [...modules].find(([, module]) => module.hasProvider(provider))!;
  // Ours is global, so these are all but Nest's internal module, which could not build them.
  const hosts = [...modules.values()].filter(({ imports }) => imports.has(own));
  for (const [enhancer, kind] of ENHANCERS) {
    own.addInjectable(enhancer, kind);
    const wrapper = own.injectables.get(enhancer)!;
    for (const { injectables } of hosts)
      if (!injectables.has(enhancer)) injectables.set(enhancer, wrapper);
  }

  // An older Nest finds a resolver's module only if the resolver's class is also its token.
  const moduleKeyOf = contexts.getContextModuleKey.bind(contexts);
  contexts.getContextModuleKey = (type) => moduleKeyOf(type) || ownKey;
}
