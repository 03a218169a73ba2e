// Google's functions framework reads every body before Nest sees the request.

import assert from 'node:assert/strict';
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { http } from '@google-cloud/functions-framework';
import { getTestServer } from '@google-cloud/functions-framework/testing';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { JsonValidationModule } from 'nestjs-json-validation';

@Module({ imports: [JsonValidationModule.forRoot({ auth: 'none' })] })
class AppModule {}

async function main() {
  const app = await (await NestFactory.create(AppModule, { logger: ['error'] })).init();
  http('api', app.getHttpAdapter().getInstance());
  const server = getTestServer('api').listen(0, '127.0.0.1');
  await once(server, 'listening');
  const post = async (type, body, headers = {}) => {
    const response = await fetch(`http://127.0.0.1:${server.address().port}/jsonvalidation`, {
      method: 'POST',
      headers: { 'content-type': `application/${type}`, connection: 'close', ...headers },
      body,
      signal: AbortSignal.timeout(20_000),
    });
    return `${response.status} ${await response.text()}`;
  };
  assert.match(await post('json', '{"name":"a","rules":[]}'), /^200 .*"a"/);
  assert.match(await post('yaml', 'name: b\nrules: []'), /^200 .*"b"/);
  const zipped = gzipSync('name: c\nrules: []');
  assert.match(await post('yaml', zipped, { 'content-encoding': 'gzip' }), /^200 .*"c"/);
  assert.match(await post('json', '{"name":"a","name":"b"}'), /^400 .*duplicate key/);
  server.close();
  await app.close();
  console.log('served on express');
}

void main();
