import { join } from 'node:path';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { folderWith, writeFiles } from '../support/files.js';
import {
  hostFiles,
  nest,
  npmInstall,
  ON_EXPRESS,
  OWN_LIBRARIES,
  runProgram,
  sharedFolder,
} from '../support/installed-host.js';
import { mustRun } from '../support/processes.js';

const cwd = sharedFolder();
const tool = (name, ...args) => mustRun(join(cwd, 'node_modules/.bin', name), args, { cwd });

/** Nest asks for these though they are not installed, so every bundle of it leaves them out. */
const ABSENT = ['@nestjs/microservices', '@nestjs/websockets'];

beforeAll(async () => {
  writeFiles(cwd, {
    ...hostFiles(),
    'webpack.config.js': `module.exports = {
      mode: 'none',
      target: 'node',
      output: { filename: 'bundle.js', asyncChunks: false },
      externals: ({ request }, done) =>
        done(null, ${JSON.stringify(ABSENT)}.some((name) => request.startsWith(name)) ? 'commonjs ' + request : undefined),
    };`,
  });
  await npmInstall(
    cwd,
    inject('tarball'),
    ...nest(11, 'platform-express'),
    ...OWN_LIBRARIES,
    'esbuild@0.28',
    'webpack@5',
    'webpack-cli@6',
  );
});

describe.each(['esm', 'cjs'])('a host in %s runs as one file, without node_modules,', (format) => {
  const entry = `./${format}/own-libraries.js`;

  it('from esbuild', async () => {
    const out = folderWith();
    await tool(
      'esbuild',
      entry,
      '--bundle',
      '--platform=node',
      `--outfile=${out}/bundle.js`,
      ...ABSENT.map((name) => `--external:${name}`),
    );
    expect(await runProgram(out, 'bundle.js')).toBe(ON_EXPRESS);
  });

  it('from webpack', async () => {
    const out = folderWith();
    await tool('webpack', '--entry', entry, '--output-path', out);
    expect(await runProgram(out, 'bundle.js')).toBe(ON_EXPRESS);
  });
});
