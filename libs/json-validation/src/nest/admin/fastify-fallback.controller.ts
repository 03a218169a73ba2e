import { All, Res, UseFilters, UseGuards } from '@nestjs/common';
import { Engine } from '../../validator/engine.js';
import { rawOf } from '../http-request.js';
import { Documented } from '../openapi.js';
import { AdminAccess } from './admin-access.js';
import { AdminApi } from './admin-api.js';
import { adminError, AdminErrorFilter } from './admin-errors.js';
import { exchangeOf, ExchangeOpener } from './exchange.js';
import { OpenController } from './open.controller.js';

const GUARDED: Record<string, keyof AdminApi> = {
  'GET ': 'list',
  'POST ': 'create',
  'PUT ': 'saveAll',
  'POST check': 'check',
  'GET status': 'status',
  'GET rule-sets/:name': 'get',
  'PUT rule-sets/:name': 'save',
  'DELETE rule-sets/:name': 'remove',
  'GET rule-sets/:name/revisions': 'revisions',
  'POST rule-sets/:name/rollback': 'rollback',
};

const OPEN: Record<string, keyof OpenController> = {
  'GET schema': 'schema',
  'GET schema/matcher': 'matchers',
  'GET schema/matchers': 'matchers',
  'GET schema/rules': 'rules',
  'GET ui': 'page',
};

/**
 * Serves what Express routes and Fastify does not: a path with a trailing slash, and a name of more
 * than 100 UTF-16 units.
 */
@UseGuards(ExchangeOpener)
@UseFilters(AdminErrorFilter)
export class FastifyFallbackController {
  constructor(
    private readonly api: AdminApi,
    private readonly access: AdminAccess,
    private readonly engine: Engine,
  ) {}

  @All('*')
  @Documented('hidden')
  async route(@Res() response: unknown): Promise<void> {
    const exchange = exchangeOf(response);
    const { method: given, url = '' } = rawOf(exchange.request);
    const method = given === 'HEAD' ? 'GET' : given;
    const [pathname] = url.split('?') as [string];
    let path = (exchange.request.params['*'] ?? '').slice(
      0,
      pathname.endsWith('/') ? -1 : undefined,
    );
    // The parameter is already decoded, so a name is taken from the URL, where its slashes still differ.
    const [, name, action = ''] = /\/rule-sets\/([^/]+)(\/\w+)?\/?$/.exec(pathname) ?? [];
    if (name && path === `rule-sets/${decodeURIComponent(name)}${action}`) {
      exchange.name = decodeURIComponent(name);
      path = `rule-sets/:name${action}`;
    }

    const [open, guarded] = [OPEN[`${method} ${path}`], GUARDED[`${method} ${path}`]];
    if (open) return new OpenController(this.engine)[open](response);
    if (!guarded) throw adminError(404, 'There is no such route');
    await this.access.demand(exchange.context);
    return this.api[guarded](exchange);
  }
}
