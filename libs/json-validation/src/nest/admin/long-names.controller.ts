import { All, Res, UseFilters, UseGuards } from '@nestjs/common';
import { Documented } from '../openapi.js';
import { rawOf } from '../payload.js';
import { AdminGuard } from './admin-access.js';
import { AdminApi } from './admin-api.js';
import { adminError, AdminErrorFilter } from './admin-errors.js';
import { ExchangeOpener, exchangeOf } from './exchange.js';

const ROUTES: Record<string, 'get' | 'save' | 'remove' | 'revisions' | 'rollback'> = {
  'GET ': 'get',
  'PUT ': 'save',
  'DELETE ': 'remove',
  'GET /revisions': 'revisions',
  'POST /rollback': 'rollback',
};

/** Fastify matches no parameter beyond 100 UTF-16 units, and a name can have 200. Those come here. */
@UseGuards(AdminGuard, ExchangeOpener)
@UseFilters(AdminErrorFilter)
export class LongNamesController {
  constructor(private readonly api: AdminApi) {}

  @All('rule-sets/*')
  @Documented('hidden')
  route(@Res() response: unknown): Promise<void> {
    const exchange = exchangeOf(response);
    const { method, url = '' } = rawOf(exchange.request);
    const [, name, action = ''] = /\/rule-sets\/([^/]+)(\/\w+)?$/.exec(url.split('?')[0]!) ?? [];
    const route = ROUTES[`${method} ${action}`];
    if (!name || !route) throw adminError(404, 'There is no such route');
    exchange.name = decodeURIComponent(name);
    return this.api[route](exchange);
  }
}
