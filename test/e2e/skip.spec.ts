import { Controller, Post } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { SkipJsonValidation, ValidateJsonContent } from 'nestjs-json-validation';
import { expect, it } from 'vitest';
import { startHost } from '../support/host.js';
import { requiring } from '../support/rules.js';

@Controller('orders')
@ValidateJsonContent({ scopes: ['class'] })
class Orders {
  @Post()
  create() {}

  @SkipJsonValidation()
  @Post('upload')
  upload() {}

  @Post('own')
  @SkipJsonValidation()
  @ValidateJsonContent({ scopes: ['own'] })
  own() {}
}
const ruleSets = ['class', 'own'].map((name) => requiring(name, name, { scopes: [name] }));

it.each([false, true])(
  "leaves a handler out of its class's decorator, with afterPipes: %s",
  async (afterPipes) => {
    const { send } = await startHost({ ruleSets, afterPipes }, { controllers: [Orders] });
    const statusOf = async (path, ...sent) =>
      (await send('POST', `/orders${path}`, ...sent)).status;
    expect(await statusOf('', {})).toBe(403);
    expect(await statusOf('/upload', {})).toBe(201);
    expect(await statusOf('/upload', 'bytes', { 'content-type': 'image/png' })).toBe(201);
    expect([await statusOf('/own', {}), await statusOf('/own', { own: 1 })]).toEqual([403, 201]);
  },
);

it('is inherited with the method, and not by one that overrides it', async () => {
  @Controller('inherited')
  class Inherited extends Orders {}
  @Controller('overridden')
  class Overridden extends Orders {
    @Post('upload')
    override upload() {}
  }
  const { send } = await startHost({ ruleSets }, { controllers: [Inherited, Overridden] });
  expect((await send('POST', '/inherited/upload', {})).status).toBe(201);
  expect((await send('POST', '/overridden/upload', {})).status).toBe(403);
});

it('keeps the handler out of /handlers, and refusals out of its OpenAPI text', async () => {
  let paths;
  const setUp = (app) =>
    ({ paths } = SwaggerModule.createDocument(app, new DocumentBuilder().build()));
  const { admin } = await startHost({ ruleSets }, { controllers: [Orders], setUp });
  expect((await admin('GET', '/handlers')).body).toMatchObject([
    { name: 'Orders.create', scopes: ['class'] },
    { name: 'Orders.own', scopes: ['own'] },
  ]);
  expect(Object.keys(paths['/orders/upload'].post.responses)).toEqual(['201']);
  expect(Object.keys(paths['/orders'].post.responses)).toContain('403');
});

it('boots with a gateway whose every handler is skipped', async () => {
  @WebSocketGateway()
  @ValidateJsonContent()
  class Chat {
    @SubscribeMessage('ping')
    @SkipJsonValidation()
    ping() {}
  }
  const { admin } = await startHost({}, { controllers: [], providers: [Chat] });
  expect((await admin('GET', '/handlers')).body).toEqual([]);
});

it('stops the boot if a decorator above it replaces the method', async () => {
  @Controller()
  @ValidateJsonContent()
  class Files {
    @Post()
    @((_target, _key, descriptor) => void (descriptor.value = () => {}))
    @SkipJsonValidation()
    upload() {}
  }
  await expect(startHost({}, { controllers: [Files] })).rejects.toThrow(
    '@SkipJsonValidation() would have no effect on Files.upload: a decorator above it',
  );
});

it('does not go on a class', () => {
  expect(() => SkipJsonValidation()(class {})).toThrow('@SkipJsonValidation goes on a method');
});
