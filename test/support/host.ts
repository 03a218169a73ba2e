import { request } from 'node:http';
import { Body, Controller, HttpCode, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { JsonValidationModule, ValidateJsonContent } from 'nestjs-json-validation';
import { onTestFinished } from 'vitest';

@Controller()
export class EchoController {
  @Post('test')
  @HttpCode(200)
  @ValidateJsonContent()
  echo(@Body() body: unknown) {
    return { body };
  }
}

/** Sends a request with any headers. A string or Buffer goes as it is; anything else as JSON. */
export function send(url, method, body?, headers = {}) {
  const bytes =
    body === undefined || typeof body === 'string' || Buffer.isBuffer(body)
      ? body
      : JSON.stringify(body);
  const length =
    bytes === undefined || headers['transfer-encoding']
      ? {}
      : { 'content-length': Buffer.byteLength(bytes) };
  const all = {
    ...(bytes !== undefined && { 'content-type': 'application/json' }),
    ...length,
    ...headers,
  };
  return new Promise((resolve, reject) => {
    const sent = request(url, { method, headers: all }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      const isJson = text && /[/+]json/.test(response.headers['content-type'] ?? '');
      resolve({
        status: response.statusCode,
        headers: response.headers,
        text,
        body: isJson ? JSON.parse(text) : undefined,
      });
    });
    // On a busy machine, the server can close an idle connection just as it is used again.
    const isStale = (error) => sent.reusedSocket && error.code === 'ECONNRESET' && method === 'GET';
    sent.on('error', (error) =>
      isStale(error) ? resolve(send(url, method, body, headers)) : reject(error),
    );
    sent.end(bytes);
  });
}

/** Starts a real Nest application on loopback, and closes it when the test ends. */
export async function startHost(options = {}, host = {}) {
  const {
    adapter = 'express',
    prefix = '',
    controllers = [EchoController],
    providers = [],
    imports = [],
    setUp,
  } = host;
  @Module({
    imports: [host.module ?? JsonValidationModule.forRoot(options), ...imports],
    controllers,
    providers,
  })
  class Host {}

  const logs = [];
  const record = (...parts) => void logs.push(parts.join(' '));
  const app = await NestFactory.create(
    Host,
    adapter === 'fastify' ? new FastifyAdapter() : new ExpressAdapter(),
    {
      logger: { log() {}, warn: record, error: record },
      abortOnError: false,
      forceCloseConnections: true,
    },
  );
  await setUp?.(app);
  await app.listen(0, '127.0.0.1');
  let closing;
  const close = () => (closing ??= app.close());
  onTestFinished(close);

  const url = (await app.getUrl()) + prefix;
  const endpoint = options.endpoint ?? '/jsonvalidation';
  return {
    app,
    url,
    logs,
    close,
    send: (method, path, body?, headers?) => send(url + path, method, body, headers),
    admin: (method, path, body?, headers?) => send(url + endpoint + path, method, body, headers),
    /** The status that a body gets from the decorated route. */
    statusOf: async (body) => (await send(`${url}/test`, 'POST', body)).status,
  };
}
