import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:http2';
import { setTimeout as sleep } from 'node:timers/promises';
import { All, Controller, HttpCode, Module, Req, UseGuards } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { JsonValidationModule, ValidateJsonContent } from 'nestjs-json-validation';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startHost } from '../support/host.js';
import { BAD, EXAMPLE, requiring } from '../support/rules.js';

@Controller()
@ValidateJsonContent()
class Routes {
  calls = 0;

  /** Waits for the stream's end, as a handler that reads it would, unless a parser already has. */
  @All('now')
  @HttpCode(200)
  async now(@Req() req) {
    this.calls++;
    await sleep(5);
    if (req.body === undefined) await once((req.raw ?? req).resume(), 'end');
  }

  /** The whole request has arrived by the time that it is checked. */
  @All('later')
  @HttpCode(200)
  @UseGuards({ canActivate: () => sleep(60, true) })
  later(@Req() req) {
    return this.now(req);
  }
}

/** Sends the headers of a request without a length, and leaves the rest to the caller. */
function openChunked(url, method, path, headers) {
  const stream = request(url + path, {
    method,
    agent: false,
    headers: { 'transfer-encoding': 'chunked', ...headers },
  });
  stream.on('error', () => {}).flushHeaders();
  const status = new Promise((resolve) =>
    stream.on('response', (response) => resolve(response.resume().statusCode)),
  );
  return { stream, status };
}

function openHttp2(url, method, path, headers) {
  const session = connect(url);
  const stream = session.request(
    { ':method': method, ':path': path, ...headers },
    { endStream: false },
  );
  stream.on('error', () => {}).on('close', () => session.destroy());
  const status = new Promise((resolve) =>
    stream.on('response', (response) => resolve(response[':status'])),
  );
  return { stream: stream.resume(), status };
}

const JSON_TYPE = { 'content-type': 'application/json' };

// Over HTTP/1, Fastify itself refuses a chunked POST or DELETE that has no type.
describe.each([
  ['Express', () => new ExpressAdapter(), openChunked, ['GET', 'DELETE', 'POST']],
  ['Fastify', () => new FastifyAdapter(), openChunked, ['GET']],
  [
    'Fastify with HTTP/2',
    () => new FastifyAdapter({ http2: true }),
    openHttp2,
    ['GET', 'DELETE', 'POST'],
  ],
])('a request without a length, on %s', (name, adapter, open, methods) => {
  async function start(ruleSet = requiring('ok')) {
    @Module({
      imports: [JsonValidationModule.forRoot({ ruleSets: [ruleSet] })],
      controllers: [Routes],
    })
    class Host {}
    const app = await NestFactory.create(Host, adapter(), { logger: false });
    await app.listen(0, '127.0.0.1');
    const url = await app.getUrl();
    const streams = [];
    onTestFinished(() => {
      for (const stream of streams) stream.destroy();
      return app.close();
    });
    const begin = (method, path, headers = {}) => {
      const opened = open(url, method, path, headers);
      streams.push(opened.stream);
      return opened;
    };
    /** The statuses when the rest comes at once or after a pause, and before or after the check. */
    const statuses = (method, bytes?, headers?) =>
      Promise.all(
        ['/now', '/later'].flatMap((path) =>
          [0, 30].map(async (pause) => {
            const { stream, status } = begin(method, path, headers);
            if (pause) await sleep(pause);
            stream.end(bytes);
            return status;
          }),
        ),
      ).then((all) => [...new Set(all)]);
    return { routes: app.get(Routes), begin, statuses };
  }

  it.each(methods)('is a %s without a body if it is empty', async (method) => {
    expect(await (await start()).statuses(method)).toEqual([method === 'POST' ? 403 : 200]);
    expect(await (await start(EXAMPLE)).statuses(method)).toEqual([200]);
  });

  it.each(methods)('gets 415 for a %s with bytes that were not parsed', async (method) => {
    const { statuses, routes } = await start(EXAMPLE);
    expect(await statuses(method, JSON.stringify(BAD))).toEqual([415]);
    expect(await statuses(method, ' ')).toEqual([415]);
    expect(routes.calls).toBe(0);
  });

  it('tells an empty object from no body', async () => {
    const { statuses } = await start();
    expect(await statuses('DELETE', '{}', JSON_TYPE)).toEqual([403]);
    expect(await statuses('POST', '{"ok":1}', JSON_TYPE)).toEqual([200]);
    expect(await statuses(name === 'Express' ? 'DELETE' : 'GET', undefined, JSON_TYPE)).toEqual([
      200,
    ]);
  });

  it('does not reach the handler if it stalls or breaks off', async () => {
    const { begin, routes } = await start();
    const [stalled, unfinished, ...broken] = ['/now', '/now', '/now', '/later'].map((path) =>
      begin('GET', path),
    );
    unfinished.stream.write('x');
    await sleep(30);
    for (const { stream } of broken) stream.destroy();
    expect([await unfinished.status, await stalled.status, routes.calls]).toEqual([415, 415, 0]);
  });
});

it('answers 415 where `{}` stands in for bytes that no parser took, as on Express 4', async () => {
  const host = await startHost(
    { ruleSets: [EXAMPLE] },
    { setUp: (app) => app.use((req, _res, next) => ((req.body = {}), next())) },
  );
  for (const chunked of [{}, { 'transfer-encoding': 'chunked' }]) {
    const headers = { 'content-type': 'application/vnd.api+json', ...chunked };
    expect((await host.send('POST', '/test', BAD, headers)).status).toBe(415);
  }
});
