import { Delete, Get, Post, Put, Res, UseFilters, UseGuards } from '@nestjs/common';
import { Documented, Tagged } from '../openapi.js';
import { AdminGuard } from './admin-access.js';
import { AdminApi } from './admin-api.js';
import { DOCS } from './admin-docs.js';
import { AdminErrorFilter } from './admin-errors.js';
import { ExchangeOpener, exchangeOf } from './exchange.js';

/** The routes that need `auth`. */
@Tagged()
@UseGuards(AdminGuard, ExchangeOpener)
@UseFilters(AdminErrorFilter)
export class RuleSetsController {
  constructor(private readonly api: AdminApi) {}

  @Get()
  @Documented(DOCS.list)
  list(@Res() response: unknown): Promise<void> {
    return this.api.list(exchangeOf(response));
  }

  @Post()
  @Documented(DOCS.create)
  create(@Res() response: unknown): Promise<void> {
    return this.api.create(exchangeOf(response));
  }

  @Put()
  @Documented(DOCS.saveAll)
  saveAll(@Res() response: unknown): Promise<void> {
    return this.api.saveAll(exchangeOf(response));
  }

  @Get('rule-sets/:name')
  @Documented(DOCS.get)
  get(@Res() response: unknown): Promise<void> {
    return this.api.get(exchangeOf(response));
  }

  @Put('rule-sets/:name')
  @Documented(DOCS.save)
  save(@Res() response: unknown): Promise<void> {
    return this.api.save(exchangeOf(response));
  }

  @Delete('rule-sets/:name')
  @Documented(DOCS.remove)
  remove(@Res() response: unknown): Promise<void> {
    return this.api.remove(exchangeOf(response));
  }

  @Get('rule-sets/:name/revisions')
  @Documented(DOCS.revisions)
  revisions(@Res() response: unknown): Promise<void> {
    return this.api.revisions(exchangeOf(response));
  }

  @Post('rule-sets/:name/rollback')
  @Documented(DOCS.rollback)
  rollback(@Res() response: unknown): Promise<void> {
    return this.api.rollback(exchangeOf(response));
  }

  @Post('check')
  @Documented(DOCS.check)
  check(@Res() response: unknown): Promise<void> {
    return this.api.check(exchangeOf(response));
  }

  @Get('status')
  @Documented(DOCS.status)
  status(@Res() response: unknown): void {
    this.api.status(exchangeOf(response));
  }
}
