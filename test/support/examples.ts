import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './files.js';

/** Imports the first TypeScript block under a heading of a docs page. */
export function importExample(page, heading) {
  const [, section] = readFileSync(join(ROOT, 'docs', page), 'utf8').split(`# ${heading}\n`);
  return importCode(/```ts\n([^]*?)```/.exec(section)[1]);
}

function importCode(code) {
  // Inside the checkout, so that it finds the packages and is compiled like a test.
  const file = join(ROOT, 'test', `${randomUUID()}.generated.ts`);
  writeFileSync(file, code);
  return import(file).finally(() => rmSync(file));
}
