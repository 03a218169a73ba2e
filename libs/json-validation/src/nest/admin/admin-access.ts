import { createHash, timingSafeEqual } from 'node:crypto';
import {
  Inject,
  Injectable,
  type CanActivate,
  type ExecutionContext,
  type OnModuleInit,
} from '@nestjs/common';
import { HttpAdapterHost, ModuleRef, ModulesContainer } from '@nestjs/core';
import { isObservable, lastValueFrom } from 'rxjs';
import { rawOf, type HttpRequest } from '../http-request.js';
import { SETTINGS, type Settings } from '../settings.js';
import { adminError } from './admin-errors.js';
import { resolveGuard, type GuardSource } from './host-guards.js';

const LOOPBACK_PEER = /^(?:::1|(?:::ffff:)?127(?:\.\d+){3})$/;
const LOOPBACK_HOST = /^(?:localhost|127(?:\.\d+){3}|\[::1\])(?::\d+)?$/i;
const PROXY_HEADER = /^(?:forwarded|via|x-real-ip|x-forwarded-.*)$/;

export function protectedModeNotice(): string {
  return (
    'The admin API is in protected mode: it serves only a direct local caller, and only while NODE_ENV is development or test. ' +
    'To open it, pass auth: { token: process.env.RULES_TOKEN } to JsonValidationModule.forRoot()'
  );
}

const digest = (text: string) => createHash('sha256').update(text).digest();

/** Decides who may administer. */
@Injectable()
export class AdminAccess implements OnModuleInit {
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
    this.guards = await Promise.all(
      auth.guards.map((guard) => resolveGuard(guard, this.modules, this.moduleRef)),
    );
  }

  /** Throws unless the caller may. */
  async demand(context: ExecutionContext): Promise<void> {
    const { auth } = this.settings;
    const request = context.switchToHttp().getRequest<HttpRequest>();
    if (auth === 'none') return;
    if (!auth) {
      if (!this.inDevelopment || !isDirectAndLocal(request))
        throw adminError(403, protectedModeNotice());
    } else if ('token' in auth) {
      const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
      if (timingSafeEqual(digest(given), digest(auth.token!))) return;
      this.host.httpAdapter.setHeader(
        context.switchToHttp().getResponse(),
        'WWW-Authenticate',
        'Bearer',
      );
      throw adminError(401, 'Send the admin token as Authorization: Bearer TOKEN');
    } else {
      if (!this.guards) throw adminError(503, 'The application has not started yet');
      for (const guard of this.guards) {
        const result = await (await guard(request)).canActivate(context);
        if (!(isObservable(result) ? await lastValueFrom(result) : result))
          throw adminError(403, 'Forbidden resource');
      }
    }
  }
}

@Injectable()
export class AdminGuard implements CanActivate {
  constructor(private readonly access: AdminAccess) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    await this.access.demand(context);
    return true;
  }
}

/** The peer's address is not enough: a reverse proxy and a page in a local browser both look local. */
function isDirectAndLocal(request: HttpRequest): boolean {
  const { headers, socket } = rawOf(request);
  const host = String(headers.host ?? headers[':authority']);
  if (!LOOPBACK_PEER.test(socket.remoteAddress ?? '') || !LOOPBACK_HOST.test(host)) return false;
  if (Object.keys(headers).some((name) => PROXY_HEADER.test(name))) return false;
  return (
    headers.origin === undefined ||
    headers.origin === `http://${host}` ||
    headers.origin === `https://${host}`
  );
}
