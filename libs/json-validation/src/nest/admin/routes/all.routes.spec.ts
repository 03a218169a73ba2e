import { expect, it } from 'vitest';
import { ROUTES } from './all.routes.js';

it('no route hides another', () => {
  expect(new Set(ROUTES.map(([name]) => name)).size).toBe(ROUTES.length);
  expect(new Set(ROUTES.map(([, { id }]) => id)).size).toBe(ROUTES.length);
});

it('only the schemas and the console are open, and every other route is described', () => {
  for (const [, { id, needs, summary }] of ROUTES) {
    const open = needs === 'nothing';
    expect(open, id).toBe(/^GET \/(?:schema|ui)\b/.test(id));
    if (!open) expect(summary, id).toBeTruthy();
  }
});
