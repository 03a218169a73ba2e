import { expect, inject, it } from 'vitest';
import { folderWith } from '../support/files.js';
import {
  hostFiles,
  nest,
  npmInstall,
  ON_BOTH,
  ON_EXPRESS,
  runProgram,
} from '../support/installed-host.js';

const ADAPTERS = ['platform-express', 'platform-fastify'];

it.each([
  // With the reflect-metadata that Nest 10's starter came with.
  ['10', [...nest(10, ...ADAPTERS), 'reflect-metadata@0.1']],
  // platform-fastify 11.0.1 asks for Nest 10 by mistake.
  ['11.0.1', [...nest('11.0.1', 'platform-express'), '@nestjs/platform-fastify@11.0.5']],
  // Like 10, and unlike 11.2, it skips in silence a scoped guard that its scanner did not attach.
  ['11.1.6', nest('11.1.6', ...ADAPTERS)],
  ['11', nest(11, ...ADAPTERS)],
  ['12', nest(12, ...ADAPTERS)],
])('works in Nest %s on both adapters, imported and required', async (_, packages) => {
  const cwd = folderWith(hostFiles());
  await npmInstall(cwd, '--save-exact', inject('tarball'), ...packages);
  expect(await runProgram(cwd, 'esm/adapters.js')).toBe(ON_BOTH);
  expect(await runProgram(cwd, 'cjs/adapters.js')).toBe(ON_BOTH);
  expect(await runProgram(cwd, 'cjs/admin.js')).toBe(ON_BOTH);
});

it("takes admin writes under Google's functions framework", async () => {
  const cwd = folderWith(hostFiles());
  const packages = [...nest(12, 'platform-express'), '@google-cloud/functions-framework@4'];
  await npmInstall(cwd, inject('tarball'), ...packages);
  expect(await runProgram(cwd, 'cjs/cloud-function.js')).toBe(ON_EXPRESS);
});
