// The console's static files. They hold no rule set, so they need no `auth`.

import { randomBytes } from 'node:crypto';
import { rawOf } from '../../transports/http-request.js';
import { route } from '../route.js';

// Written by the console's build, and loaded only when somebody opens the console.
const consoleFiles = () => import('../console.generated.js');

export const consoleRoutes = {
  page: route('GET /ui', {
    needs: 'nothing',
    async handle({ request }) {
      // Links are relative, so that the page works under any prefix, a proxy's too.
      const folder = /\/(?:\?|$)/.test(rawOf(request).url ?? '') ? '.' : 'ui';
      // The editor writes its own style sheet, which the nonce lets in.
      const nonce = randomBytes(16).toString('base64');
      const policy = `default-src 'none'; script-src 'self'; style-src 'self' 'nonce-${nonce}'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`;
      const html = (await consoleFiles()).html
        .replaceAll('{{folder}}', folder)
        .replace('{{nonce}}', nonce);
      const headers = {
        'Content-Type': 'text/html; charset=utf-8',
        'Content-Security-Policy': policy,
        'Referrer-Policy': 'same-origin',
      };
      return { headers, body: html };
    },
  }),

  script: route('GET /ui/console.js', {
    needs: 'nothing',
    handle: () => asset('script', 'text/javascript'),
  }),
  style: route('GET /ui/console.css', {
    needs: 'nothing',
    handle: () => asset('style', 'text/css'),
  }),
};

async function asset(name: 'script' | 'style', type: string) {
  const files = await consoleFiles();
  return { headers: { 'Content-Type': `${type}; charset=utf-8` }, body: files[name] };
}
