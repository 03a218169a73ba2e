import type { IncomingMessage } from 'node:http';
import {
  Controller,
  VERSION_NEUTRAL,
  VersioningType,
  type Provider,
  type Type,
} from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import { log } from '../log.js';
import { SETTINGS, type Settings } from '../settings.js';
import { protectedModeNotice } from './admin-access.js';
import { claimBody, CLAIMED_TYPE } from './admin-body.js';
import { FastifyFallbackController } from './fastify-fallback.controller.js';
import { OpenController } from './open.controller.js';
import { RuleSetsController } from './rule-sets.controller.js';

interface FastifyInstance {
  addHook(
    name: 'onRequest',
    hook: (request: { raw: IncomingMessage }, reply: unknown, done: () => void) => void,
  ): void;
  addContentTypeParser(
    type: string,
    parser: (request: unknown, payload: unknown, done: (error: null) => void) => void,
  ): void;
}

const escape = (text: string) => text.replace(/[^\w/]/g, '\\$&');

/** An empty list of paths mounts no routes. */
function unmount(controllers: readonly Type[]): void {
  for (const controller of controllers) Controller([])(controller);
}

/** Puts the admin routes where the options say, under the host's prefix and versions. */
export class AdminMount {
  private routesWithBody: RegExp | undefined;

  constructor(
    private readonly controllers: readonly Type[],
    private readonly settings: Settings,
    private readonly config: ApplicationConfig,
    host: HttpAdapterHost,
  ) {
    // An earlier application may have been built from the same module.
    unmount(controllers);
    if (!settings.enableEndpoint) return;
    host.init$.subscribe(() => {
      const adapter = host.httpAdapter as HttpAdapterHost['httpAdapter'] | undefined;
      if (!adapter) return;
      const isFastify = adapter.getType() === 'fastify';
      for (const controller of controllers) {
        if (isFastify || !(controller.prototype instanceof FastifyFallbackController))
          Controller(settings.endpoint)(controller);
      }
      // The host's parser would refuse YAML and large bodies, so on our routes it is not asked.
      const claim = (request: IncomingMessage, done: () => void) => {
        if (request.method !== 'GET' && this.routesWithBody?.test(request.url ?? ''))
          claimBody(request, settings.limits.maxRequestBytes);
        done();
      };
      if (isFastify) {
        const fastify = adapter.getInstance<FastifyInstance>();
        fastify.addHook('onRequest', (request, _, done) => claim(request.raw, done));
        fastify.addContentTypeParser(CLAIMED_TYPE, (_request, _payload, done) => done(null));
      } else
        adapter.use((request: IncomingMessage, _: unknown, next: () => void) =>
          claim(request, next),
        );
    });
  }

  settle(): void {
    const { enableEndpoint, endpoint, auth } = this.settings;
    if (!enableEndpoint) return;
    if (!auth) log.warn(protectedModeNotice());

    // The routes answer without a version, and under the host's default one too.
    const versioning = this.config.getVersioning();
    const isUri = versioning?.type === VersioningType.URI;
    const versions = isUri
      ? [versioning.defaultVersion ?? []].flat().filter((version) => typeof version === 'string')
      : [];
    for (const controller of this.controllers) {
      Reflect.defineMetadata(
        '__version__',
        versions.length > 0 ? [VERSION_NEUTRAL, ...versions] : VERSION_NEUTRAL,
        controller,
      );
    }

    const segments = this.config.getGlobalPrefix().split('/').filter(Boolean);
    const prefix = segments
      .map((segment) => `/${segment.startsWith(':') ? '[^/?]+' : escape(segment)}`)
      .join('');
    const mayBeExcluded = !!this.config.getGlobalPrefixOptions().exclude?.length;
    const mark = isUri && versioning.prefix !== false ? (versioning.prefix ?? 'v') : '';
    const version = versions.map((name) => `|/${escape(mark + name)}`).join('');
    const routes = '(?:/check|/rule-sets/[^/?]+(?:/rollback)?)?';
    this.routesWithBody = new RegExp(
      `^(?:${prefix})${mayBeExcluded ? '?' : ''}(?:${version})${escape(endpoint)}${routes}/?(?:\\?|$)`,
      'i',
    );
  }
}

/** A controller's path is metadata on its class, so each registration gets classes of its own. */
export function adminRoutes(): { controllers: Type[]; provider: Provider } {
  const controllers = [
    class JsonValidationController extends RuleSetsController {},
    class JsonValidationOpenController extends OpenController {},
    class JsonValidationFastifyFallbackController extends FastifyFallbackController {},
  ];
  unmount(controllers);
  return {
    controllers,
    provider: {
      provide: AdminMount,
      inject: [SETTINGS, ApplicationConfig, HttpAdapterHost],
      useFactory: (settings: Settings, config: ApplicationConfig, host: HttpAdapterHost) =>
        new AdminMount(controllers, settings, config, host),
    },
  };
}
