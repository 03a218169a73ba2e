import { Controller, Post } from '@nestjs/common';
import { ApiBearerAuth, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { EchoController, startHost } from '../support/host.js';

it.each(['express', 'fastify'])("appears in the host's OpenAPI document on %s", async (adapter) => {
  @Controller('orders')
  @ValidateJsonContent()
  class Orders {
    @Post()
    create() {}
  }
  let paths;
  const setUp = (app) =>
    ({ paths } = SwaggerModule.createDocument(app, new DocumentBuilder().build()));
  await startHost(
    { status: 422, endpoint: '/rules' },
    { adapter, controllers: [Orders, EchoController], setUp },
  );

  expect(Object.keys(paths['/orders'].post.responses)).toEqual(['201', '415', '422']);
  expect(Object.keys(paths['/test'].post.responses)).toEqual(['200', '415', '422']);
  expect(paths['/orders'].post.responses[422].content['application/json'].schema.required).toEqual([
    'message',
    'ruleSet',
    'violations',
  ]);
  expect(
    Object.keys(paths)
      .filter((path) => path.startsWith('/rules'))
      .sort(),
  ).toEqual(
    [
      '',
      '/activity',
      '/activity/sample',
      '/changes',
      '/check',
      '/facts',
      '/fixed',
      '/handlers',
      '/impact',
      '/lint',
      '/lists',
      '/lists/{name}',
      '/lists/{name}/revisions',
      '/lists/{name}/rollback',
      '/me',
      '/rule-sets/{name}',
      '/rule-sets/{name}/revisions',
      '/rule-sets/{name}/rollback',
      '/schema',
      '/schema/matchers',
      '/schema/rules',
      '/status',
    ].map((path) => `/rules${path}`),
  );
  expect(paths['/rules/rule-sets/{name}'].put).toMatchObject({
    parameters: [{ name: 'name', in: 'path' }, { name: 'If-Match' }],
    requestBody: { content: { 'application/json': { schema: { required: ['name', 'rules'] } } } },
    responses: { 403: { description: expect.stringContaining('author') }, 412: {} },
  });
});

it.each([
  ['a token', { auth: { token: 't' } }, [{ bearer: [] }], undefined],
  ['no `auth`', { auth: 'none' }, undefined, undefined],
  [
    "the host's own scheme",
    { auth: { token: 't' }, adminDecorators: [ApiBearerAuth('staff')] },
    [{ staff: [] }],
    [{ staff: [] }],
  ],
])('gives the security of the admin routes, with %s', async (_, options, closed, open) => {
  let document;
  const config = new DocumentBuilder().addBearerAuth().build();
  await startHost(options, {
    setUp: (app) => (document = SwaggerModule.createDocument(app, config)),
  });
  const { '/test': own, ...admin } = document.paths;
  expect(own.post.security).toBeUndefined();
  for (const [path, operations] of Object.entries(admin))
    for (const { security } of Object.values(operations))
      expect([path, security]).toEqual([path, path.includes('/schema') ? open : closed]);
  expect(document.components.securitySchemes.bearer).toMatchObject({ scheme: 'bearer' });
});
