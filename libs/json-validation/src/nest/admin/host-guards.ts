import type { CanActivate, Type } from '@nestjs/common';
import { ContextIdFactory, ModuleRef, type ModulesContainer } from '@nestjs/core';
import { messageOf } from '../../issues/message-of.js';
import { member } from '../../json/json-value.js';

/** Gives the guard for one request. */
export type GuardSource = (request: object) => CanActivate | Promise<CanActivate>;

/**
 * A guard class is the host's provider of that class, if there is exactly one. Otherwise it is built
 * where the host configured it. Building it anywhere else could inject something never meant for it.
 */
export async function resolveGuard(
  guard: Type<CanActivate> | CanActivate,
  container: ModulesContainer,
  own: ModuleRef,
): Promise<GuardSource> {
  if (typeof guard !== 'function') return () => guard;
  const refuse = (reason: string) =>
    new TypeError(
      `JsonValidationModule: ${guard.name} in option \`auth.guards\` cannot be used: ${reason}`,
    );
  const modules = [...container.values()];
  const referenceOf = (module: (typeof modules)[number]) =>
    module.getProviderByKey<ModuleRef>(ModuleRef).instance;

  const providing = modules.filter((module) => module.hasProvider(guard));
  if (providing.length > 1)
    throw refuse(
      'several modules provide it; pass the instance that you mean, through forRootAsync',
    );
  if (providing[0]) {
    const reference = referenceOf(providing[0]);
    return (request) => {
      const contextId = ContextIdFactory.getByRequest(request);
      reference.registerRequestByContextId(request, contextId);
      return reference.resolve(guard, contextId);
    };
  }

  const ours = modules.find((module) => referenceOf(module) === own)?.metatype;
  const importing = modules.filter(({ metatype }) =>
    ((Reflect.getMetadata('imports', metatype) ?? []) as unknown[]).some(
      (imported) => member(imported, 'module') === ours,
    ),
  );
  const attempts = await Promise.allSettled(
    [own, ...importing.map(referenceOf)].map((reference) => reference.create(guard)),
  );
  // An optional dependency may be visible from only one of the two.
  const injected = (instance: object) =>
    Object.values(instance).filter((value) => value !== undefined).length;
  const [instance] = attempts
    .flatMap((attempt) => (attempt.status === 'fulfilled' ? [attempt.value] : []))
    .sort((a, b) => injected(b) - injected(a));
  if (typeof instance?.canActivate === 'function') return () => instance;
  const cause = instance
    ? 'it has no canActivate'
    : messageOf(member(attempts.at(-1), 'reason')).split('\n')[0];
  throw refuse(`list it among the providers of the module that has its dependencies (${cause})`);
}
