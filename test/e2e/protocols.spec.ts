import * as common from '@nestjs/common';
import * as core from '@nestjs/core';
import * as microservices from '@nestjs/microservices';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { IoAdapter } from '@nestjs/platform-socket.io';
import { WsAdapter } from '@nestjs/platform-ws';
import * as websockets from '@nestjs/websockets';
import * as library from 'nestjs-json-validation';
import * as rxjs from 'rxjs';
import { expect, it } from 'vitest';
import { startHost } from '../support/host.js';
import { describeProtocols } from '../support/protocols.js';
import { BAD, EXAMPLE } from '../support/rules.js';

const adapters = { ExpressAdapter, FastifyAdapter, IoAdapter, WsAdapter };
describeProtocols(() => ({
  ...rxjs,
  ...common,
  ...core,
  ...microservices,
  ...websockets,
  ...adapters,
  ...library,
}));

it('does not ask for the content type that was sent, on a route with a raw parser', async () => {
  const setUp = (app) => app.useBodyParser('raw', { type: '*/*' });
  const { send } = await startHost({ ruleSets: [EXAMPLE] }, { setUp });
  expect((await send('POST', '/test', BAD)).body).toEqual({
    statusCode: 415,
    message: 'The payload cannot be checked, because the server does not parse JSON on this route',
  });
  const { body } = await send('POST', '/test', 'a', { 'content-type': 'text/plain' });
  expect(body.message).toContain('sent with Content-Type: application/json');
});

it.each(['express', 'fastify'])('lets another origin read the id on %s', async (adapter) => {
  const setUp = (app) => app.enableCors();
  const { send } = await startHost({ ruleSets: [EXAMPLE] }, { adapter, setUp });
  const { headers } = await send('POST', '/test', BAD, { origin: 'https://shop.example' });
  expect(headers['access-control-expose-headers']).toBe('Json-Validation-Id');
});
