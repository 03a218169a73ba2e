import {
  Controller,
  Inject,
  Injectable,
  Version,
  VERSION_NEUTRAL,
  VersioningType,
  type Type,
} from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, ModuleRef, ModulesContainer } from '@nestjs/core';
import {
  decorateLate,
  moduleOf,
  routerPathOf,
  withAdapter,
  type NestModule,
} from '../internals/nest-internals.js';
import { log } from '../options/log.js';
import { SETTINGS, type Settings } from '../options/settings.js';
import {
  HANDLERS,
  JsonValidationController,
  JsonValidationOpenController,
} from './admin.controller.js';
import { prepareAdapter } from './http-adapters.js';
import { PROTECTED_MODE_NOTICE } from './protected-mode.js';
import { describeBearerAuth, describeRoute } from './route-docs.js';
import { pathPattern, RouteMatcher } from './route-matcher.js';

/** By the name that Swagger puts into their operation ids, on which generated clients depend. */
const CONTROLLERS: Record<string, Type> = {
  JsonValidationController,
  JsonValidationOpenController,
};

/** The subclasses that were made for Nest's scanner, and whether an application has taken each. */
const taken = new WeakMap<object, boolean>();

/**
 * The module's `controllers`. Nest must find them when it scans, or request-scoped global guards and
 * interceptors miss them. But a path and decorators are metadata on a class, and applications with
 * different options may share one module, so each reading of this list gives new subclasses.
 */
export function adminControllers(): Type[] {
  const list: Type[] = [];
  for (const [name, base] of Object.entries(CONTROLLERS)) {
    const get = () => {
      const controller = Object.defineProperty(class extends base {}, 'name', { value: name });
      taken.set(controller, false);
      return controller;
    };
    Object.defineProperty(list, list.length, { get, enumerable: true });
  }
  return list;
}

/** Sets up one application's admin controllers, as its options say. */
@Injectable()
export class AdminMount {
  private readonly controllers: Type[] = [];
  private readonly routes: RouteMatcher | undefined;
  private readonly module: NestModule;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly config: ApplicationConfig,
    private readonly modules: ModulesContainer,
    moduleRef: ModuleRef,
    host: HttpAdapterHost,
  ) {
    this.module = moduleOf(moduleRef, modules);
    const scanned = [...this.module.controllers.keys()].filter((token) =>
      taken.has(token as Type),
    ) as Type[];
    if (!settings.enableEndpoint) {
      for (const controller of scanned) this.module.controllers.delete(controller);
      return;
    }
    for (const [route, handler] of HANDLERS) describeRoute(handler, route);
    this.controllers.push(...scanned.map((controller) => this.mount(controller)));
    const routes = (this.routes = new RouteMatcher());
    withAdapter(host, (adapter) => prepareAdapter(adapter, routes, settings.limits));
  }

  /** For when the host has set its prefix and versioning, and before Nest registers routes. */
  followHost(): void {
    if (!this.routes) return;
    if (!this.settings.auth) log.warn(PROTECTED_MODE_NOTICE);

    // The routes answer without a version, and under the host's default one too.
    const versioning = this.config.getVersioning();
    const uri = versioning?.type === VersioningType.URI ? versioning : undefined;
    const versions = [uri?.defaultVersion ?? []]
      .flat()
      .filter((version) => typeof version === 'string');
    const versioned = Version(
      versions.length > 0 ? [VERSION_NEUTRAL, ...versions] : VERSION_NEUTRAL,
    );
    // `Controller({ version })` would also reset whatever `adminDecorators` have set.
    for (const controller of this.controllers) versioned(controller, '', { value: controller });

    const prefix = pathPattern(this.config.getGlobalPrefix());
    const mayBeExcluded = !!this.config.getGlobalPrefixOptions().exclude?.length;
    const mark = uri?.prefix === false ? '' : (uri?.prefix ?? 'v');
    const version = versions.map((name) => `|${pathPattern(mark + name)}`).join('');
    const endpoint = pathPattern(routerPathOf(this.module, this.modules) + this.settings.endpoint);
    this.routes.base = new RegExp(
      `^(?:${prefix})${mayBeExcluded ? '?' : ''}(?:${version})${endpoint}(?![^/?])`,
      'i',
    );
  }

  private mount(scanned: Type): Type {
    if (taken.get(scanned)) {
      throw new Error(
        "JsonValidationModule: two applications share a copy of the module's `controllers`; call forRoot or forRootAsync for each",
      );
    }
    taken.set(scanned, true);
    const { endpoint, adminDecorators, auth } = this.settings;
    const isProtected = scanned.prototype instanceof JsonValidationController;
    const needsToken = isProtected && typeof auth === 'object' && !('guards' in auth);
    const decorators = [...adminDecorators, Controller(endpoint)];
    const controller = decorateLate(this.module, scanned, decorators);
    if (needsToken) describeBearerAuth(controller);
    return controller;
  }
}
