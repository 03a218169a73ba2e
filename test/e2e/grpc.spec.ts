import { join } from 'node:path';
import { credentials, loadPackageDefinition, Metadata, status } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { Controller, Module, UsePipes } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  GrpcMethod,
  GrpcStreamCall,
  GrpcStreamMethod,
  RpcException,
  Transport,
} from '@nestjs/microservices';
import { JsonValidationModule, ValidateJsonContent } from 'nestjs-json-validation';
import { of } from 'rxjs';
import { expect, it, onTestFinished } from 'vitest';
import { folderWith } from '../support/files.js';
import { startService, withOutage } from '../support/messages.js';
import { freePort } from '../support/postgres.mjs';
import { rule, TRANSLATED } from '../support/rules.js';

const PROTO = `
  syntax = "proto3";
  package shop;
  import "google/protobuf/struct.proto";
  service Orders {
    rpc Place (Order) returns (Done);
    rpc Watch (Order) returns (stream Done);
    rpc Upload (stream Order) returns (Done);
    rpc Pipe (stream Order) returns (Done);
  }
  enum Speed { SLOW = 0; FAST = 1; }
  message Line { repeated sint64 counts = 1; map<string, fixed64> prices = 2; }
  message Done {}
  message Order {
    int64 total = 1; uint64 id = 2; repeated Line lines = 3; Speed speed = 4; bool down = 5;
    map<string, bool> flags = 6; bytes photo = 7; string gift_note = 8;
    float share = 9; google.protobuf.Struct extra = 10;
  }`;

async function start(options, loader = {}, pipes = []) {
  const handled = [];
  @Controller()
  @UsePipes(...pipes)
  @ValidateJsonContent()
  class Orders {
    @GrpcMethod('Orders', 'Place')
    place(order) {
      handled.push(order);
      return {};
    }
    @GrpcMethod('Orders', 'Watch')
    watch() {
      return of({});
    }
    @GrpcStreamMethod('Orders', 'Upload')
    upload() {
      return of({});
    }
    @GrpcStreamCall('Orders', 'Pipe')
    pipe(_call, done) {
      done(null, {});
    }
  }
  const protoPath = join(folderWith({ 'shop.proto': PROTO }), 'shop.proto');
  const url = `127.0.0.1:${await freePort()}`;
  await startService(
    { Module, NestFactory, JsonValidationModule },
    options,
    { transport: Transport.GRPC, options: { package: 'shop', protoPath, url, loader } },
    { controllers: [Orders] },
  );
  const { shop } = loadPackageDefinition(loadSync(protoPath));
  const client = new shop.Orders(url, credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
  });
  onTestFinished(() => client.close());
  const place = (order) =>
    new Promise((resolve) => client.place(order, (error) => resolve(error ?? { code: status.OK })));
  return { client, handled, place, codeOf: async (order) => (await place(order)).code };
}

const requiring = (...rules) => ({ ruleSets: [{ name: 'test', rules }] });

it.each([
  ['$.total', (n) => ({ total: n })],
  ['$.lines[*].counts[*]', (n) => ({ lines: [{ counts: [-1] }, { counts: [1, n] }] })],
  ['$.lines[0].prices.pen', (n) => ({ lines: [{ prices: { pen: n } }] })],
])('rules see the 64-bit integer at %s as a number', async (path, orderWith) => {
  const { codeOf } = await start(
    requiring(rule('not-in', path, { values: [13] }), rule('range', path, { min: -1, max: 20 })),
  );
  expect(await codeOf(orderWith(5))).toBe(status.OK);
  expect(await codeOf(orderWith(13))).toBe(status.PERMISSION_DENIED);
  expect(await codeOf(orderWith(2 ** 32 + 5))).toBe(status.PERMISSION_DENIED);
});

it('keeps every digit of an integer that is too large for a number', async () => {
  const { codeOf, place } = await start(requiring(rule('range', '$.id', { max: 2 ** 53 - 1 })));
  expect(await codeOf({ id: '9007199254740991' })).toBe(status.OK);
  for (const id of ['9007199254740993', '18446744073709551615'])
    expect((await place({ id })).details).toContain(id);
});

it('gives the handler the message as it was decoded', async () => {
  const { place, handled } = await start(requiring(rule('exists', '$.flags.__isLong__')));
  const photo = Buffer.from('png');
  await place({ total: 5, lines: [{ counts: [7] }], photo, flags: { __isLong__: true } });
  expect(handled).toMatchObject([{ total: { low: 5 }, lines: [{ counts: [{ low: 7 }] }], photo }]);
});

it.each([
  [{}, { total: 5 }, { total: 5 }],
  [{ longs: String }, { total: 5 }, { total: '5' }],
  [{ longs: Number }, { total: 5 }, { total: 5 }],
  [{}, { speed: 'FAST' }, { speed: 1 }],
  [{ enums: String }, { speed: 'FAST' }, { speed: 'FAST' }],
  [{ defaults: true }, {}, { total: 0, speed: 0, down: false, giftNote: '' }],
  [{ keepCase: true }, { giftNote: 'Hi' }, { gift_note: 'Hi' }],
])('with the loader options %o, rules see %j as %j', async (loader, order, seen) => {
  const rules = Object.entries(seen).map(([key, value]) => rule('equals', `$.${key}`, { value }));
  const { codeOf } = await start(requiring(...rules), loader);
  expect(await codeOf(order)).toBe(status.OK);
});

it('rules see a float with its rounding, and a Struct with its wrappers', async () => {
  const { codeOf } = await start(
    requiring(
      rule('equals', '$.share', { value: 0.699999988079071 }),
      rule('equals', '$.extra.fields.color.stringValue', { value: 'red' }),
    ),
  );
  const extra = { fields: { color: { stringValue: 'red' } } };
  expect(await codeOf({ share: 0.7, extra })).toBe(status.OK);
});

it('measures and passes over 4 MB of bytes within a small limit', async () => {
  const { codeOf } = await start({
    ...requiring(
      rule('length', '$.photo', { max: 4e6 }),
      rule('not-empty', '$.photo'),
      rule('absent', '$..x'),
    ),
    limits: { maxTotalVisits: 1000 },
  });
  expect(await codeOf({ photo: Buffer.alloc(4e6) })).toBe(status.OK);
  expect(await codeOf({ photo: Buffer.alloc(4e6 + 1) })).toBe(status.PERMISSION_DENIED);
});

it('without `defaults`, a field that was not sent is missing', async () => {
  const { codeOf } = await start(requiring(rule('absent', '$.total')));
  expect(await codeOf({})).toBe(status.OK);
});

it.each([
  ['PERMISSION_DENIED', {}],
  ['UNAUTHENTICATED', { status: 401 }],
  ['NOT_FOUND', { status: 404 }],
  ['ABORTED', { status: 409 }],
  ['FAILED_PRECONDITION', { status: 412 }],
  ['INVALID_ARGUMENT', { status: 422 }],
  ['RESOURCE_EXHAUSTED', { status: 429 }],
  ['INTERNAL', { status: 500 }],
  ['OUT_OF_RANGE', { exceptionFactory: ({ message }) => new RpcException({ code: 11, message }) }],
])('refuses with %s under %o', async (name, options) => {
  const { place } = await start({ ...withOutage(), ...options });
  expect(await place({ total: 5000 })).toMatchObject({
    code: status[name],
    details: expect.stringContaining('$.total'),
  });
});

it('answers UNAVAILABLE if there is no verdict', async () => {
  const { codeOf } = await start(withOutage());
  expect(await codeOf({ down: true })).toBe(status.UNAVAILABLE);
});

it('checks the request of a streamed response, and refuses a stream of requests', async () => {
  const { client } = await start(withOutage());
  expect(await client.watch({ total: 5 }).toArray()).toEqual([{}]);
  await expect(client.watch({ total: 5000 }).toArray()).rejects.toMatchObject({
    code: status.PERMISSION_DENIED,
  });
  for (const method of ['upload', 'pipe']) {
    const error = await new Promise((resolve) => client[method](resolve).end({ total: 5 }));
    expect(error).toMatchObject({ code: status.INVALID_ARGUMENT });
  }
});

it("takes the code from a rule set's status, and the language from the metadata", async () => {
  const { client, place } = await start({ ruleSets: [TRANSLATED] });
  expect(await place({})).toMatchObject({ code: status.ABORTED, details: '$.ok is missing' });
  const metadata = new Metadata();
  metadata.set('Accept-Language', 'de-AT');
  const error = await new Promise((resolve) => client.place({}, metadata, resolve));
  expect(error.details).toBe('$.ok fehlt');
});

it('checks a message after its pipes, with its 64-bit integers and bytes as before them', async () => {
  const options = requiring(
    rule('range', '$.total', { max: 20 }),
    rule('not-equals', '$.giftNote', { value: 'free' }),
    rule('length', '$.photo', { min: 3e6, max: 3e6 }),
  );
  const tidy = {
    transform: (order) => (order.giftNote ? { ...order, giftNote: order.giftNote.trim() } : order),
  };
  const { client, codeOf, handled } = await start({ ...options, afterPipes: true }, {}, [tidy]);
  const order = { total: 5, giftNote: 'Hi', photo: Buffer.alloc(3e6) };
  expect(await codeOf({ ...order, giftNote: ' free ' })).toBe(status.PERMISSION_DENIED);
  expect(await codeOf({ ...order, total: 2 ** 32 + 5 })).toBe(status.PERMISSION_DENIED);
  expect(await codeOf(order)).toBe(status.OK);
  expect(handled).toMatchObject([{ total: { low: 5 } }]);
  const streamed = await new Promise((resolve) => client.upload(resolve).end(order));
  expect(streamed.code).toBe(status.INVALID_ARGUMENT);
});
