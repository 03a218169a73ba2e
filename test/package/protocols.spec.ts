import { createRequire } from 'node:module';
import { join } from 'node:path';
import { beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest';
import { APPROVALS, describeAfterPipes } from '../support/after-pipes.js';
import { writeFiles } from '../support/files.js';
import { nest as packagesOf, npmInstall, sharedFolder } from '../support/installed-host.js';
import { ORDERS } from '../support/messages.js';
import { describeProtocols } from '../support/protocols.js';

// Both HTTP platforms of Nest 12 export a FileInterceptor, and the later one here wins.
const PLATFORMS = ['fastify', 'express', 'ws', 'socket.io'].map((name) => `platform-${name}`);

describe.each(['10', '11', '12'])('Nest %s', (version) => {
  const cwd = sharedFolder();
  let nest;

  beforeAll(async () => {
    const packages = packagesOf(version, 'microservices', 'websockets', ...PLATFORMS);
    writeFiles(cwd, { 'package.json': {} });
    await npmInstall(
      cwd,
      inject('tarball'),
      ...packages,
      'kafkajs',
      'serverless-http',
      ...(version === '12' ? ['@fastify/multipart'] : []),
    );
    const require = createRequire(join(cwd, 'package.json'));
    const names = [...packages.map((name) => name.replace(/@\d+$/, '')), 'nestjs-json-validation'];
    const modules = ['class-validator', 'class-transformer', 'rxjs', ...names].map((name) =>
      require(name),
    );
    const more = { serverless: require('serverless-http'), removesRefusedFiles: version === '12' };
    nest = Object.assign(more, ...modules);
  });
  describeProtocols(() => nest);
  describeAfterPipes(() => nest);

  it.runIf(version === '12')("checks an upload's fields on Fastify", async () => {
    const { FileInterceptor } = createRequire(join(cwd, 'package.json'))(
      '@nestjs/platform-fastify',
    );
    @nest.Controller()
    class Avatars {
      @nest.Post()
      @nest.UseInterceptors(FileInterceptor('file'))
      @nest.ValidateJsonContent({ afterPipes: true })
      save(@nest.Body('role', { transform: (role) => role?.trim() }) _role) {}
    }
    const imports = [nest.JsonValidationModule.forRoot({ ruleSets: APPROVALS })];
    @nest.Module({ imports, controllers: [Avatars] })
    class Host {}
    const settings = { logger: false, abortOnError: false, forceCloseConnections: true };
    const app = await nest.NestFactory.create(Host, new nest.FastifyAdapter(), settings);
    onTestFinished(() => app.close());
    await app.listen(0, '127.0.0.1');
    const statuses = [];
    for (const role of [' admin ', 'user', undefined]) {
      const body = new FormData();
      if (role) body.set('role', role);
      body.set('file', new Blob(['image']));
      statuses.push((await fetch(await app.getUrl(), { method: 'POST', body })).status);
    }
    expect(statuses).toEqual([403, 201, 201]);
  });

  it.each(['ExpressAdapter', 'FastifyAdapter'])('serverless-http on %s', async (adapter) => {
    @nest.Controller()
    @nest.ValidateJsonContent()
    class Orders {
      @nest.All()
      handle() {}
    }
    const imports = [nest.JsonValidationModule.forRoot({ ruleSets: [ORDERS] })];
    @nest.Module({ imports, controllers: [Orders] })
    class Host {}
    const app = await nest.NestFactory.create(Host, new nest[adapter](), { logger: false });
    onTestFinished(() => app.close());
    await app.init();
    const server = app.getHttpAdapter().getInstance();
    await server.ready?.();
    const handler = nest.serverless(server);
    const statusOf = async (httpMethod, body?, type = 'application/json') => {
      const headers = body ? { 'content-type': type } : {};
      const event = { httpMethod, path: '/', headers, body, requestContext: { identity: {} } };
      return (await handler(event, {})).statusCode;
    };
    for (const method of ['GET', 'DELETE', 'POST']) expect(await statusOf(method)).toBe(200);
    for (const body of ['{}', '{"total":5}']) expect(await statusOf('POST', body)).toBe(200);
    expect(await statusOf('POST', '{"total":5000}')).toBe(403);
    expect(await statusOf('POST', '{"total":5000}', 'text/plain')).toBe(415);
  });
});
