import { randomBytes } from 'node:crypto';
import { Get, Res, UseGuards } from '@nestjs/common';
import { roleSchema, ruleSetSchema } from '../../rule-sets/json-schema.js';
import { Engine } from '../../validator/engine.js';
import { rawOf } from '../http-request.js';
import { Documented, Tagged } from '../openapi.js';
import { schemaRoute } from './admin-docs.js';
import { exchangeOf, ExchangeOpener } from './exchange.js';

// Written by the console's build, and loaded only when somebody opens the console.
const consoleFiles = () => import('./console.generated.js');

/** The routes that hold no rule set, and need no `auth`. */
@Tagged()
@UseGuards(ExchangeOpener)
export class OpenController {
  constructor(private readonly engine: Engine) {}

  @Get('schema')
  @Documented(schemaRoute('a rule set'))
  schema(@Res() response: unknown): void {
    exchangeOf(response).json(200, ruleSetSchema(this.engine.registry));
  }

  @Get('schema/matchers')
  @Documented(schemaRoute('a matcher'))
  matchers(@Res() response: unknown): void {
    exchangeOf(response).json(200, roleSchema(this.engine.registry, 'matcher'));
  }

  /** The Spring engine's spelling. */
  @Get('schema/matcher')
  @Documented('hidden')
  matcher(@Res() response: unknown): void {
    this.matchers(response);
  }

  @Get('schema/rules')
  @Documented(schemaRoute('a rule'))
  rules(@Res() response: unknown): void {
    exchangeOf(response).json(200, roleSchema(this.engine.registry, 'rule'));
  }

  @Get('ui')
  @Documented('hidden')
  async page(@Res() response: unknown): Promise<void> {
    const exchange = exchangeOf(response);
    // Links are relative, so that the page works under any prefix, a proxy's too.
    const folder = /\/(?:\?|$)/.test(rawOf(exchange.request).url ?? '') ? '.' : 'ui';
    // The editor writes its own style sheet, which the nonce lets in.
    const nonce = randomBytes(16).toString('base64');
    const policy = `default-src 'none'; script-src 'self'; style-src 'self' 'nonce-${nonce}'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`;
    const html = (await consoleFiles()).html
      .replaceAll('{{folder}}', folder)
      .replace('{{nonce}}', nonce);
    exchange.send(200, html, {
      'Content-Type': 'text/html; charset=utf-8',
      'Content-Security-Policy': policy,
      'Referrer-Policy': 'same-origin',
    });
  }

  @Get('ui/console.js')
  @Documented('hidden')
  async script(@Res() response: unknown): Promise<void> {
    exchangeOf(response).send(200, (await consoleFiles()).script, {
      'Content-Type': 'text/javascript; charset=utf-8',
    });
  }

  @Get('ui/console.css')
  @Documented('hidden')
  async style(@Res() response: unknown): Promise<void> {
    exchangeOf(response).send(200, (await consoleFiles()).style, {
      'Content-Type': 'text/css; charset=utf-8',
    });
  }
}
