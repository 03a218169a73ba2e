import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, inject, it, onTestFinished } from 'vitest';
import { APPROVALS, DISGUISED } from '../support/after-pipes.js';
import { folderWith } from '../support/files.js';
import { send } from '../support/host.js';
import { nest as packagesOf, npmInstall } from '../support/installed-host.js';

// nestjs-zod does not take Nest 12.
it.each([
  ['10', '3'],
  ['11', '4'],
])('checks what nestjs-zod gives, on Nest %s with zod %s', async (version, zod) => {
  const cwd = folderWith({ 'package.json': {} });
  const packages = [...packagesOf(version, 'platform-express'), 'nestjs-zod@5', `zod@${zod}`];
  await npmInstall(cwd, inject('tarball'), ...packages);
  const require = createRequire(join(cwd, 'package.json'));
  const names = ['@nestjs/common', '@nestjs/core', 'nestjs-zod', 'nestjs-json-validation'];
  const nest = Object.assign({}, ...names.map((name) => require(name)));
  const { z } = require('zod');

  class Account extends nest.createZodDto(
    z.object({
      role: z.string().trim().toLowerCase().optional(),
      planId: z.coerce.number().optional(),
      visibility: z.string().default('public'),
    }),
  ) {}
  @nest.Controller()
  class Accounts {
    @nest.Post()
    @nest.ValidateJsonContent()
    create(@nest.Body() _account: Account) {}
  }
  // In this mode, the pipe fails on any parameter that has no schema.
  const useClass = nest.createZodValidationPipe({ strictSchemaDeclaration: true });
  @nest.Module({
    imports: [nest.JsonValidationModule.forRoot({ afterPipes: true, ruleSets: APPROVALS })],
    controllers: [Accounts],
    providers: [{ provide: nest.APP_PIPE, useClass }],
  })
  class Host {}
  const app = await nest.NestFactory.create(Host, {
    logger: false,
    abortOnError: false,
    forceCloseConnections: true,
  });
  onTestFinished(() => app.close());
  await app.listen(0, '127.0.0.1');
  const post = async (body) => send(await app.getUrl(), 'POST', body);

  for (const [body, name] of DISGUISED) expect((await post(body)).body.ruleSet.name).toBe(name);
  expect((await post({ visibility: 'private' })).status).toBe(201);
  expect((await post({ role: 1 })).status).toBe(400);
});
