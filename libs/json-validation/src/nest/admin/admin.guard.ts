import { createHash, timingSafeEqual } from 'node:crypto';
import {
  Inject,
  Injectable,
  type CanActivate,
  type ExecutionContext,
  type OnModuleInit,
} from '@nestjs/common';
import { HttpAdapterHost, ModuleRef, ModulesContainer } from '@nestjs/core';
import { log } from '../options/log.js';
import { SETTINGS, type Settings } from '../options/settings.js';
import type { HttpRequest } from '../transports/http-request.js';
import { adminError } from './admin-errors.js';
import { allows, resolveGuard, type GuardSource } from './host-guards.js';
import { moduleOf } from '../internals/nest-internals.js';
import { isDirectAndLocal, PROTECTED_MODE_NOTICE } from './protected-mode.js';

const digest = (text: string) => createHash('sha256').update(text).digest();

const UNGUARDED = 'The admin API refused a request, because its guard was not run';
const admitted = new WeakMap<HttpRequest, ExecutionContext>();

/**
 * The context in which the guard admitted a request. Each protected route insists on it, because Nest
 * skips a guard that it cannot find without a word.
 */
export function admissionOf(request: HttpRequest): ExecutionContext {
  const context = admitted.get(request);
  if (context) return context;
  log.error(UNGUARDED);
  throw adminError(500, UNGUARDED);
}

/** Decides who may administer, by the `auth` option. */
@Injectable()
export class AdminGuard implements CanActivate, OnModuleInit {
  private readonly inDevelopment = ['development', 'test'].includes(process.env.NODE_ENV ?? '');
  private guards: GuardSource[] | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly host: HttpAdapterHost,
    private readonly modules: ModulesContainer,
    private readonly moduleRef: ModuleRef,
  ) {}

  async onModuleInit(): Promise<void> {
    const { auth, enableEndpoint } = this.settings;
    if (!enableEndpoint || typeof auth !== 'object' || !('guards' in auth)) return;
    const own = moduleOf(this.moduleRef, this.modules);
    this.guards = await Promise.all(
      auth.guards.map((guard) => resolveGuard(guard, own, this.modules)),
    );
  }

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const { auth, adminDecorators } = this.settings;
    const request = context.switchToHttp().getRequest<HttpRequest>();
    if (!auth) {
      if (!this.inDevelopment || !isDirectAndLocal(request))
        throw adminError(403, PROTECTED_MODE_NOTICE);
    } else if (auth !== 'none' && 'token' in auth) {
      const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
      if (!timingSafeEqual(digest(given), digest(auth.token!))) {
        const response: unknown = context.switchToHttp().getResponse();
        this.host.httpAdapter.setHeader(response, 'WWW-Authenticate', 'Bearer');
        throw adminError(401, 'Send the admin token as Authorization: Bearer TOKEN');
      }
    } else if (auth !== 'none') {
      if (!this.guards) throw adminError(503, 'The application has not started yet');
      for (const guard of this.guards) {
        if (!(await allows(await guard(request), context, adminDecorators.length > 0)))
          throw adminError(403, 'Forbidden resource');
      }
    }
    admitted.set(request, context);
    return true;
  }
}
