import { gzipSync } from 'node:zlib';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { JsonValidationModule } from 'nestjs-json-validation';
import { describe, expect, it, onTestFinished } from 'vitest';
import { send, startHost } from '../support/host.js';
import { requiring } from '../support/rules.js';
import { YAML } from '../support/shop.js';

/** Gives a way to write to a host whose adapter was set up before Nest got it. */
async function behind(prepare, adapter = new ExpressAdapter()) {
  const options = { auth: { token: 'admin' }, limits: { maxRequestBytes: 1000 } };
  @Module({ imports: [JsonValidationModule.forRoot(options)] })
  class Host {}
  prepare(adapter);
  const app = await NestFactory.create(Host, adapter, {
    logger: false,
    forceCloseConnections: true,
  });
  await app.listen(0, '127.0.0.1');
  onTestFinished(() => app.close());
  const url = `${await app.getUrl()}/jsonvalidation`;
  return (body, headers?) => send(url, 'PUT', body, { authorization: 'Bearer admin', ...headers });
}

const parser = (type, options?) => (adapter) => adapter.useBodyParser(type, false, options);
const middleware = (use) => (adapter) => adapter.use(use);
const readAll = async (request) => Buffer.concat(await request.toArray());

describe('a write whose body the host has touched', () => {
  it.each([
    ['express.json()', parser('json')],
    ['express.raw()', parser('raw', { type: '*/*' })],
    ['express.text()', parser('text', { type: '*/*' })],
    [
      'middleware that keeps `rawBody`',
      middleware(async (request, _, next) => {
        request.rawBody = await readAll(request);
        next();
      }),
    ],
    ['middleware that pauses it', middleware((request, _, next) => request.pause() && next())],
    [
      'middleware that listens in',
      middleware((request, _, next) => request.on('data', () => {}) && next()),
    ],
  ])('is saved after %s', async (_, prepare) => {
    const put = await behind(prepare);
    const zipped = gzipSync(JSON.stringify(requiring('c')));
    const answers = [
      await put(requiring('a')),
      await put('name: b\nrules: []', YAML),
      await put(zipped, { 'content-encoding': 'gzip' }),
      await put(requiring('d'), { authorization: 'Bearer wrong' }),
      await put(requiring('e', 'ok', { description: 'x'.repeat(1000) })),
    ];
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 401, 413]);
    expect(answers[2].body.map(({ name }) => name)).toEqual(['a', 'b', 'c']);
  });

  it('is saved on Fastify, after a hook that keeps it', async () => {
    const keep = async ({ raw }) => void (raw.body = await readAll(raw));
    const put = await behind(
      (adapter) => adapter.getInstance().addHook('onRequest', keep),
      new FastifyAdapter(),
    );
    expect((await put(requiring('a'))).body).toEqual([requiring('a')]);
  });

  it('gets 500 and the cause, if the host kept nothing', async () => {
    const setUp = middleware((request, _, next) => readAll(request).then(() => next()));
    const host = await startHost({}, { setUp });
    const answers = [
      await (await behind(setUp))(requiring('a')),
      await host.admin('PUT', '', requiring('a')),
    ];
    for (const { status, body } of answers)
      expect([status, body.message]).toEqual([500, expect.stringContaining('did not keep it')]);
  });
});
