import { createHash, timingSafeEqual } from 'node:crypto';
import {
  Inject,
  Injectable,
  type CanActivate,
  type ExecutionContext,
  type OnModuleInit,
} from '@nestjs/common';
import { HttpAdapterHost, ModuleRef, ModulesContainer } from '@nestjs/core';
import { moduleOf } from '../internals/nest-internals.js';
import { log } from '../options/log.js';
import type { AdminRole } from '../options/roles.js';
import { SETTINGS, type Settings } from '../options/settings.js';
import type { HttpRequest } from '../transports/http-request.js';
import { adminError } from './admin-errors.js';
import { allows, resolveGuard, type GuardSource } from './host-guards.js';
import { isDirectAndLocal, PROTECTED_MODE_NOTICE } from './protected-mode.js';

const digest = (text: string) => createHash('sha256').update(text).digest();

const UNGUARDED = 'The admin API refused a request, because its guard was not run';
const admitted = new WeakMap<HttpRequest, Admission>();

interface Admission {
  readonly context: ExecutionContext;
  /** Whose token it was, if it was a named one. */
  readonly holder: { readonly name: string; readonly role: AdminRole } | undefined;
}

/**
 * How the guard admitted a request. Each protected route insists on it, because Nest
 * skips a guard that it cannot find without a word.
 */
export function admissionOf(request: HttpRequest): Admission {
  const admission = admitted.get(request);
  if (admission) return admission;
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
    let holder: Admission['holder'];
    if (!auth) {
      if (!this.inDevelopment || !isDirectAndLocal(request))
        throw adminError(403, PROTECTED_MODE_NOTICE);
    } else if (auth !== 'none' && 'token' in auth) {
      this.findToken([auth], context);
    } else if (auth !== 'none' && 'tokens' in auth) {
      holder = this.findToken(auth.tokens, context);
    } else if (auth !== 'none') {
      if (!this.guards) throw adminError(503, 'The application has not started yet');
      for (const guard of this.guards) {
        if (!(await allows(await guard(request), context, adminDecorators.length > 0)))
          throw adminError(403, 'Forbidden resource');
      }
    }
    admitted.set(request, { context, holder });
    return true;
  }

  /** It compares with every token, so that its time tells nothing about any of them. */
  private findToken<Known extends { token: string | undefined }>(
    known: readonly Known[],
    context: ExecutionContext,
  ): Known {
    const http = context.switchToHttp();
    const { authorization = '' } = http.getRequest<HttpRequest>().headers;
    const given = digest(/^Bearer +(.+)$/i.exec(authorization)?.[1] ?? '');
    const [found] = known.filter(({ token }) => timingSafeEqual(given, digest(token!)));
    if (found) return found;
    this.host.httpAdapter.setHeader(http.getResponse(), 'WWW-Authenticate', 'Bearer');
    throw adminError(401, 'Send the admin token as Authorization: Bearer TOKEN');
  }
}
