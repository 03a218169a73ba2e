import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../../../../../test/support/files.js';

/** These have an entry point of their own, which only their users import. */
const APART = ['commander', 'kysely'];

it('no dependency is loaded by an import', () => {
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const root = join(import.meta.dirname, '../..');
  const imported = readdirSync(root, { recursive: true })
    .filter((file) => /(?<!\.spec|\.generated)\.ts$/.test(file))
    .flatMap((file) =>
      [
        ...readFileSync(join(root, file), 'utf8').matchAll(
          /^import (?!type )[^;]*'((?:@[^/]+\/)?[^/']+)[^']*';/gm,
        ),
      ].map(([, name]) => name),
    );
  expect(Object.keys(dependencies).filter((name) => imported.includes(name))).toEqual(APART);
});

it('the packages whose private parts are read are held to one version', () => {
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const name of ['re2js', 'yaml']) expect(dependencies[name]).toMatch(/^\d+\.\d+\.\d+$/);
});
