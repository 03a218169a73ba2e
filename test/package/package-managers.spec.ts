import { cpSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { folderWith, ROOT, writeFiles } from '../support/files.js';
import {
  hostFiles,
  nest,
  npmInstall,
  ON_EXPRESS,
  OWN_LIBRARIES,
  runProgram,
  sharedFolder,
} from '../support/installed-host.js';
import { mustRun, run } from '../support/processes.js';
import { BAD, EXAMPLE, REFUSAL } from '../support/rules.js';

const NEST = [...nest(11, 'platform-express'), 'reflect-metadata', 'rxjs'];
const tools = sharedFolder();
const bin = (name) => join(tools, 'node_modules/.bin', name);

beforeAll(() => npmInstall(writeFiles(tools, { 'package.json': {} }), 'pnpm@10', 'yarn@1'));

const pnpmAdd = (cwd, ...args) =>
  mustRun(bin('pnpm'), ['add', '--prefer-offline', ...args], { cwd });

async function yarnAdd(cwd, ...args) {
  // Yarn 1 does not take the registry from npm's settings, and would keep the tarball of an earlier run.
  const registry = (await mustRun('npm', ['config', 'get', 'registry'])).trim();
  await mustRun(bin('yarn'), ['add', '--cache-folder', join(tools, 'cache'), ...args], {
    cwd,
    env: { YARN_REGISTRY: registry },
  });
}

/** Without this, Yarn 1 picks a version that declares Node 22. */
const ON_NODE_20 = { 'jsonpath-plus': '^10.3.0' };
const hostFor = (manager, resolutions = {}) =>
  folderWith({
    ...hostFiles(),
    ...(manager === 'yarn' && {
      'package.json': { resolutions: { ...ON_NODE_20, ...resolutions } },
    }),
  });

const SHARED = ['class-validator', 'class-transformer', '@opentelemetry/api'];

/** Those that the package sees another copy of than the host does. */
function copiesIn(cwd) {
  const resolve = (folder, name) =>
    createRequire(join(realpathSync(folder), 'package.json')).resolve(name);
  const ours = join(cwd, 'node_modules/nestjs-json-validation');
  return SHARED.filter((name) => resolve(ours, name) !== resolve(cwd, name));
}

describe.each([
  ['npm', npmInstall],
  ['npm --legacy-peer-deps', (cwd, ...args) => npmInstall(cwd, '--legacy-peer-deps', ...args)],
  ['yarn', yarnAdd],
  ['pnpm', pnpmAdd],
])('%s', (manager, add) => {
  it('brings all that the package needs', async () => {
    const cwd = hostFor(manager);
    await add(cwd, ...NEST, inject('tarball'));
    expect(await runProgram(cwd, 'cjs/plain.js')).toBe(ON_EXPRESS);
  });

  it("shares the host's class-validator and OpenTelemetry API", async () => {
    // Yarn 1 shares a version other than the newest only if it is told to.
    const cwd = hostFor(manager, { 'class-validator': '0.14.0', '@opentelemetry/api': '1.8.0' });
    await add(cwd, ...NEST, ...OWN_LIBRARIES);
    await add(cwd, inject('tarball'));
    expect(await runProgram(cwd, 'esm/own-libraries.js')).toBe(ON_EXPRESS);
    expect(copiesIn(cwd)).toEqual([]);
  });
});

it("checks definitions and reports metrics beside newer copies of the host's libraries", async () => {
  const cwd = hostFor('yarn');
  await yarnAdd(cwd, ...NEST, ...OWN_LIBRARIES, inject('tarball'));
  expect(copiesIn(cwd)).toEqual(['class-validator', '@opentelemetry/api']);
  expect(await runProgram(cwd, 'esm/own-libraries.js')).toBe(ON_EXPRESS);
});

it('installs with --engine-strict on Node 20', async () => {
  const node = folderWith({ 'package.json': {} });
  await npmInstall(node, 'node@20');
  const env = { PATH: `${node}/node_modules/node/bin:${process.env.PATH}` };
  const cwd = folderWith(hostFiles());
  expect(await mustRun('node', ['--version'], { env })).toMatch(/^v20\./);
  await mustRun(
    'npm',
    ['install', '--engine-strict', '--prefer-offline', '--no-audit', inject('tarball'), ...NEST],
    { cwd, env },
  );
  expect(await mustRun('node', ['esm/plain.js'], { cwd, env })).toBe(ON_EXPRESS);
});

describe('from a git URL', () => {
  const source = sharedFolder();
  const url = `git+file://${source}`;
  beforeAll(async () => {
    cpSync(ROOT, source, {
      recursive: true,
      filter: (path) =>
        !/^(?:node_modules|dist|data|\.git|.*\.generated\.ts)$/.test(basename(path)),
    });
    for (const command of [
      'init -q',
      'add -A',
      '-c user.name=test -c user.email=test@example.invalid commit -qm test',
    ])
      await mustRun('git', command.split(' '), { cwd: source });
  });

  it('npm builds the package and its command', async () => {
    const cwd = folderWith({ ...hostFiles(), 'rules.json': EXAMPLE, 'bad.json': BAD });
    await npmInstall(cwd, url, ...NEST);
    expect(await runProgram(cwd, 'cjs/plain.js')).toBe(ON_EXPRESS);
    expect(
      (
        await run('npx', '--no json-validation check --rules rules.json bad.json'.split(' '), {
          cwd,
        })
      ).stdout,
    ).toContain(REFUSAL.message);
  });

  it('pnpm builds it once that is allowed', async () => {
    const cwd = folderWith(hostFiles());
    await expect(pnpmAdd(cwd, url)).rejects.toThrow('ERR_PNPM_GIT_DEP_PREPARE_NOT_ALLOWED');
    const commit = (await mustRun('git', ['rev-parse', 'HEAD'], { cwd: source })).trim();
    writeFiles(cwd, {
      'pnpm-workspace.yaml': `onlyBuiltDependencies:\n  - nestjs-json-validation@${url}#${commit}\n`,
    });
    await pnpmAdd(cwd, url, ...NEST);
    expect(await runProgram(cwd, 'cjs/plain.js')).toBe(ON_EXPRESS);
  });
});
