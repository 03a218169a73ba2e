import {
  Controller,
  Inject,
  Injectable,
  VERSION_NEUTRAL,
  VersioningType,
  type Type,
} from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, ModuleRef, ModulesContainer } from '@nestjs/core';
import { log } from '../log.js';
import { describeRoute } from '../openapi.js';
import { SETTINGS, type Settings } from '../settings.js';
import { ActivityController } from './activity.controller.js';
import { AdminRoutes, pathPattern, routesOf } from './admin-routes.js';
import { ConsoleController } from './console.controller.js';
import { DiagnosticsController } from './diagnostics.controller.js';
import { prepareAdapter } from './http-adapters.js';
import { LintController } from './lint.controller.js';
import {
  addController,
  moduleOf,
  routerPathOf,
  setVersions,
  withAdapter,
  type NestModule,
} from './nest-internals.js';
import { PROTECTED_MODE_NOTICE } from './protected-mode.js';
import { RuleSetsController } from './rule-sets.controller.js';
import { SchemaController } from './schema.controller.js';

/** By the name that Swagger puts into their operation ids, on which generated clients depend. */
const CONTROLLERS: Record<string, Type[]> = {
  JsonValidationController: [
    RuleSetsController,
    DiagnosticsController,
    LintController,
    ActivityController,
  ],
  JsonValidationOpenController: [SchemaController, ConsoleController],
};

/** Puts the admin controllers into one application, as its options say. */
@Injectable()
export class AdminMount {
  private readonly controllers: Type[] = [];
  private readonly routes: AdminRoutes | undefined;
  private readonly module: NestModule;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly config: ApplicationConfig,
    private readonly modules: ModulesContainer,
    moduleRef: ModuleRef,
    host: HttpAdapterHost,
  ) {
    this.module = moduleOf(moduleRef, modules);
    if (!settings.enableEndpoint) return;
    for (const [name, bases] of Object.entries(CONTROLLERS))
      this.controllers.push(...bases.map((base) => this.derive(base, name)));
    for (const controller of this.controllers) addController(this.module, controller);
    const routes = (this.routes = new AdminRoutes(this.controllers.flatMap(routesOf)));
    for (const { handler } of routes.all) describeRoute(handler);
    withAdapter(host, (adapter) =>
      prepareAdapter(adapter, routes, settings.limits.maxRequestBytes),
    );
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
    for (const controller of this.controllers)
      setVersions(
        controller,
        versions.length > 0 ? [VERSION_NEUTRAL, ...versions] : VERSION_NEUTRAL,
      );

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

  /** A path and decorators are metadata on a class, so each application gets classes of its own. */
  private derive(base: Type, name: string): Type {
    const controller = Object.defineProperty(class extends base {}, 'name', { value: name });
    const { endpoint, adminDecorators } = this.settings;
    const decorators = [...adminDecorators, Controller(endpoint)] as ClassDecorator[];
    return Reflect.decorate(decorators, controller) as Type;
  }
}
