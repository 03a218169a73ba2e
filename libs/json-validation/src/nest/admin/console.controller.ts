import { randomBytes } from 'node:crypto';
import { Get, Req, Res } from '@nestjs/common';
import { Tagged } from '../host/openapi.js';
import { rawOf, type HttpRequest } from '../transports/http-request.js';
import { AdminHttp } from './admin-http.js';

// Written by the console's build, and loaded only when somebody opens the console.
const consoleFiles = () => import('./console.generated.js');

/** Serves the console's static files. They hold no rule set, so they need no `auth`. */
@Tagged()
export class ConsoleController {
  constructor(private readonly http: AdminHttp) {}

  @Get('ui')
  async page(@Req() request: HttpRequest, @Res() response: unknown): Promise<void> {
    // Links are relative, so that the page works under any prefix, a proxy's too.
    const folder = /\/(?:\?|$)/.test(rawOf(request).url ?? '') ? '.' : 'ui';
    // The editor writes its own style sheet, which the nonce lets in.
    const nonce = randomBytes(16).toString('base64');
    const policy = `default-src 'none'; script-src 'self'; style-src 'self' 'nonce-${nonce}'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`;
    const html = (await consoleFiles()).html
      .replaceAll('{{folder}}', folder)
      .replace('{{nonce}}', nonce);
    this.http.send(response, 200, html, {
      'Content-Type': 'text/html; charset=utf-8',
      'Content-Security-Policy': policy,
      'Referrer-Policy': 'same-origin',
    });
  }

  @Get('ui/console.js')
  async script(@Res() response: unknown): Promise<void> {
    const { script } = await consoleFiles();
    this.http.send(response, 200, script, { 'Content-Type': 'text/javascript; charset=utf-8' });
  }

  @Get('ui/console.css')
  async style(@Res() response: unknown): Promise<void> {
    const { style } = await consoleFiles();
    this.http.send(response, 200, style, { 'Content-Type': 'text/css; charset=utf-8' });
  }
}
