// Applications that have the package installed, with the programs of test/package/host in them.

import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll } from 'vitest';
import { ROOT } from './files.js';
import { mustRun } from './processes.js';

const PROGRAMS = join(ROOT, 'test/package/host');

/** Each program, compiled into `esm/` and `cjs/`. */
export function hostFiles() {
  const files = {
    'package.json': { name: 'host', version: '1.0.0', private: true },
    'esm/package.json': { type: 'module' },
  };
  for (const name of readdirSync(PROGRAMS)) {
    for (const [folder, module] of Object.entries({ esm: 'esnext', cjs: 'commonjs' })) {
      files[`${folder}/${name.replace(/ts$/, 'js')}`] = ts.transpile(
        readFileSync(join(PROGRAMS, name), 'utf8'),
        {
          module,
          target: 'es2022',
          experimentalDecorators: true,
          emitDecoratorMetadata: true,
        },
      );
    }
  }
  return files;
}

/** A folder that a file's tests share. */
export function sharedFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'json-validation-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const npmInstall = (cwd, ...args) =>
  mustRun('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...args], { cwd });

export const nest = (version, ...names) =>
  ['common', 'core', ...names].map((name) => `@nestjs/${name}@${version}`);

/** What own-libraries.ts imports, in versions older than those that the package would pick. */
export const OWN_LIBRARIES = [
  'class-validator@0.14.0',
  'class-transformer@0.5.1',
  '@opentelemetry/api@1.8.0',
  '@opentelemetry/sdk-metrics@1.24.1',
  'zod@3.25.76',
];

export const runProgram = (cwd, file) => mustRun(process.execPath, [file], { cwd });

export const ON_EXPRESS = 'served on express\n';
export const ON_BOTH = `${ON_EXPRESS}served on fastify\n`;
