// Finds or builds the guards in `auth.guards`, and asks them.

import type { CanActivate, ExecutionContext, Type } from '@nestjs/common';
import { ContextIdFactory, type ModulesContainer } from '@nestjs/core';
import { isObservable, lastValueFrom } from 'rxjs';
import { messageOf } from '../../base/issues/message-of.js';
import {
  canInject,
  dependenciesOf,
  importersOf,
  moduleRefOf,
  type NestModule,
} from '../internals/nest-internals.js';

/** Gives the guard for one request. */
export type GuardSource = (request: object) => CanActivate | Promise<CanActivate>;

/**
 * A guard class is the host's provider of that class, if there is exactly one. Otherwise it is built,
 * once, where the host configured it: with `forRootAsync`'s imports or in the importing module,
 * whichever has more of its dependencies. Any other module could inject something never meant for it.
 */
export async function resolveGuard(
  guard: Type<CanActivate> | CanActivate,
  own: NestModule,
  modules: ModulesContainer,
): Promise<GuardSource> {
  if (typeof guard !== 'function') return () => guard;
  const refuse = (reason: string) =>
    new TypeError(
      `JsonValidationModule: ${guard.name} in option \`auth.guards\` cannot be used: ${reason}`,
    );

  const [provider, second] = [...modules.values()].filter((module) => module.hasProvider(guard));
  if (second)
    throw refuse(
      'several modules provide it; pass the instance that you mean, through forRootAsync',
    );
  if (provider) {
    const reference = moduleRefOf(provider);
    return (request) => {
      const contextId = ContextIdFactory.getByRequest(request);
      reference.registerRequestByContextId(request, contextId);
      return reference.resolve(guard, contextId);
    };
  }

  const supplied = (module: NestModule) =>
    dependenciesOf(guard).filter((token) => canInject(module, token)).length;
  let cause = '';
  for (const module of [own, ...importersOf(own, modules)].sort(
    (a, b) => supplied(b) - supplied(a),
  )) {
    // Where a required dependency is missing, this fails before the constructor runs.
    const instance = await moduleRefOf(module)
      .create(guard)
      .catch((error: unknown) => void (cause = messageOf(error).split('\n')[0]!));
    if (typeof instance?.canActivate === 'function') return () => instance;
    if (instance) throw refuse('it has no canActivate');
  }
  throw refuse(`list it among the providers of the module that has its dependencies (${cause})`);
}

/**
 * `adminDecorators` such as `Public()` are meant for the host's global guards, but the same guard may
 * be listed in `auth.guards`, and would then let everybody in. So a guard first sees the controller
 * without them. If it looks at the controller, it is asked again with them, for the likes of `Roles()`.
 */
export async function allows(
  guard: CanActivate,
  context: ExecutionContext,
  decorated: boolean,
): Promise<boolean> {
  const ask = async (view: ExecutionContext) => {
    const result = await guard.canActivate(view);
    return isObservable(result) ? lastValueFrom(result) : result;
  };
  if (!decorated) return ask(context);
  let looked = false;
  const getClass = (): unknown => {
    looked = true;
    return Object.getPrototypeOf(context.getClass());
  };
  return (
    (await ask(Object.assign(Object.create(context), { getClass }))) && (!looked || ask(context))
  );
}
