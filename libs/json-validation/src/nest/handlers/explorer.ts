import { Injectable, Scope, type Type } from '@nestjs/common';
import { DiscoveryService, MetadataScanner, ModuleRef, ModulesContainer } from '@nestjs/core';
import { isList, member } from '../../base/json/json-value.js';
import { declarationsOf } from '../../language/components/decorators.js';
import { canHook } from '../internals/pipe-hook.js';
import {
  decoratorOptionsOf,
  isCovered,
  isSkipped,
  OPTIONS,
  ownOptions,
  SKIPPED,
  wasDecorated,
} from '../options/decorator-options.js';
import { factsDeclaredBy } from '../options/json-fact.decorator.js';
import type { Settings } from '../options/settings.js';
import { golevelupOptions } from '../transports/golevelup.transport.js';
import { isResolver } from './handler-route.js';

type Wrapper = ReturnType<DiscoveryService['getProviders']>[number];

const REPLACED = 'a decorator above it replaces the method. Put it above that one';

/** A method that `@ValidateJsonContent` covers. */
export interface Handler {
  readonly name: string;
  readonly type: Type;
  readonly method: object;
  readonly scopes: readonly string[];
  /** Undefined if Nest never calls it as a handler; `lost` or `lost-skip` if another decorator dropped ours. */
  readonly kind: 'http' | 'message' | 'field' | 'lost' | 'lost-skip' | undefined;
}

/** Finds the host's components and decorated handlers. */
@Injectable()
export class Explorer {
  /** Hosts call `load` each time that they need a lazy module. */
  private readonly soundModules = new WeakSet<ModuleRef>();
  /** Those that are not lazy. */
  private readonly firstModules: ReadonlySet<object>;

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly scanner: MetadataScanner,
    private readonly modules: ModulesContainer,
  ) {
    this.firstModules = new Set(modules.values());
  }

  components(): Map<object, Type> {
    const isComponent = (type: Type) => declarationsOf(type).length > 0;
    return singletons(
      this.discovery.getProviders(),
      isComponent,
      'Component',
      'the `context` option',
    );
  }

  factProviders(): Map<object, Type> {
    const wrappers = [...this.discovery.getProviders(), ...this.discovery.getControllers()];
    return singletons(wrappers, hasFacts, 'Fact provider', "the method's argument");
  }

  /** Needs no instances, so it may be called while the host is still being built. */
  handlers(modules = [...this.modules.values()]): Handler[] {
    const controllers = new Set(this.discovery.getControllers({}, modules).map(classOf));
    const providers = this.discovery.getProviders({}, modules).map(classOf);
    const types = new Set([...controllers, ...providers]);
    return [...types].flatMap((type) =>
      type?.prototype ? this.handlersOf(type, controllers.has(type)) : [],
    );
  }

  /** Handlers would be checked by one module's rule sets, and changes made to the other's. */
  refuseSecondModule(): void {
    if (this.discovery.getProviders().filter(({ token }) => token === Explorer).length > 1) {
      throw new Error(
        'JsonValidationModule is registered more than once; import it in the root module alone',
      );
    }
  }

  /** A decorator that Nest never runs would let every payload through in silence. */
  refuseIdleDecorators(handlers: readonly Handler[]): void {
    const graphql = this.discovery
      .getProviders()
      .filter(({ token }) => token === 'GqlModuleOptions');
    const fieldsIntercepted = graphql.every(({ instance }) => {
      const enhancers = member(instance, 'fieldResolverEnhancers');
      return isList(enhancers) && enhancers.includes('interceptors');
    });
    for (const { name, kind } of handlers) {
      const fault = `@ValidateJsonContent() would never run on ${name}`;
      if (!kind) throw new Error(`${fault}, which is no route, message handler or resolver`);
      if (kind === 'lost') throw new Error(`${fault}: ${REPLACED}`);
      if (kind === 'lost-skip')
        throw new Error(`@SkipJsonValidation() would have no effect on ${name}: ${REPLACED}`);
      if (kind === 'field' && !fieldsIntercepted) {
        throw new Error(
          `${fault}, a field resolver. Set fieldResolverEnhancers: ['interceptors'] in GraphQLModule, or decorate only the other methods`,
        );
      }
    }
  }

  /** Stops at a handler that is to be checked after its pipes, and cannot be. */
  refuseUnfitForPipes(handlers: readonly Handler[], settings: Settings): void {
    for (const { name, type, method } of handlers) {
      if (!(decoratorOptionsOf(type, method).afterPipes ?? settings.afterPipes)) continue;
      const unfit = (cause: string) =>
        new Error(
          `${name} cannot be checked after its pipes, because ${cause}. Give its decorator \`afterPipes: false\``,
        );
      if (!canHook(method)) throw unfit('the method is frozen or sealed');
      // Rules that use the schema's names would never match the resolver's.
      if (isResolver(method) && settings.graphqlArguments === 'sent')
        throw unfit("graphqlArguments: 'sent' asks for the arguments from before them");
    }
  }

  /** For a lazy module and its imports. Nest serves none of their handlers, so those do no harm. */
  refuseIdleDecoratorsIn(loaded: ModuleRef | undefined): void {
    if (!loaded || this.soundModules.has(loaded)) return;
    const modules = new Set(
      [...this.modules.values()].filter(
        (module) => module.getProviderByKey(ModuleRef)?.instance === loaded,
      ),
    );
    for (const { imports } of modules) for (const imported of imports) modules.add(imported);
    this.refuseIdleDecorators(this.handlers([...modules]).filter(({ kind }) => !kind));
    // Rule sets that read such a fact would take it for missing.
    const late = this.discovery
      .getProviders(
        {},
        [...modules].filter((module) => !this.firstModules.has(module)),
      )
      .map(classOf)
      .find((type) => type && hasFacts(type));
    if (late) throw new Error(`@JsonFact() cannot be in a lazy module, as it is in ${late.name}`);
    this.soundModules.add(loaded);
  }

  private handlersOf(type: Type, isController: boolean): Handler[] {
    const prototype = type.prototype as Record<string, object>;
    const keys = this.scanner.getAllMethodNames(prototype);
    const handlers = keys.flatMap((key): Handler[] => {
      const method = prototype[key]!;
      const name = `${type.name}.${key}`;
      if (!ownOptions(method) && wasDecorated(prototype, key, OPTIONS))
        return [{ name, type, method, scopes: [], kind: 'lost' }];
      if (!isCovered(type, method)) return [];
      if (!isSkipped(method) && wasDecorated(prototype, key, SKIPPED))
        return [{ name, type, method, scopes: [], kind: 'lost-skip' }];
      const kind = kindOf(method, isController);
      return kind || ownOptions(method)
        ? [{ name, type, method, scopes: decoratorOptionsOf(type, method).scopes, kind }]
        : [];
    });
    const idleClass =
      handlers.length === 0 &&
      !isController &&
      ownOptions(type) &&
      !keys.some((key) => kindOf(prototype[key]!, false));
    return idleClass
      ? [{ name: type.name, type, method: type, scopes: [], kind: undefined }]
      : handlers;
  }
}

function hasFacts(type: Type): boolean {
  return factsDeclaredBy(type.prototype).length > 0;
}

/** Each instance, and the class that has its decorators. `source` is where it should get request data. */
function singletons(
  wrappers: readonly Wrapper[],
  isDecorated: (type: Type) => boolean,
  noun: string,
  source: string,
): Map<object, Type> {
  const instances = new Map<object, Type>();
  // Asking Nest 11 for providers by metadata key misses a class that has two decorators.
  for (const wrapper of wrappers) {
    // A test may override a provider with a plain object.
    const type = [classOf(wrapper), wrapper.token].find(
      (candidate): candidate is Type =>
        typeof candidate === 'function' && isDecorated(candidate as Type),
    );
    if (!type) continue;
    if (wrapper.scope === Scope.TRANSIENT || !wrapper.isDependencyTreeStatic()) {
      throw new Error(
        `${noun} ${type.name} is request-scoped or transient, or depends on a request-scoped provider. ` +
          `It must be a singleton; pass request data through ${source}`,
      );
    }
    if (!instances.has(wrapper.instance)) instances.set(wrapper.instance as object, type);
  }
  return instances;
}

function classOf({ instance, metatype, inject }: Wrapper): Type | undefined {
  const type: unknown =
    metatype && !inject ? metatype : (instance as object | null | undefined)?.constructor;
  return typeof type === 'function' ? (type as Type) : undefined;
}

function kindOf(method: object, isController: boolean): Handler['kind'] {
  const has = (key: string) => Reflect.getMetadata(key, method) !== undefined;
  if (isController && has('path')) return 'http';
  if (golevelupOptions(method)) return 'message';
  if ((isController && has('microservices:pattern')) || has('websockets:message_mapping'))
    return 'message';
  if (
    ['Query', 'Mutation', 'Subscription'].includes(
      Reflect.getMetadata('graphql:resolver_type', method),
    )
  )
    return 'message';
  return isResolver(method) ? 'field' : undefined;
}
