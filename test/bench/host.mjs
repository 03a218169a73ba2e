// A Nest host for the benchmark, in a process of its own. It is told its settings over IPC.
import { once } from 'node:events';
import { Body, Controller, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { JsonValidationModule, ValidateJsonContent } from 'nestjs-json-validation';
import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';

process.on('disconnect', () => process.exit());
const [{ adapter, ruleSets, connectionString, activity }] = await once(process, 'message');

class Routes {
  checked() {}
}
Body()(Routes.prototype, 'checked', 0);
for (const apply of [Post('checked'), ValidateJsonContent()])
  apply(Routes.prototype, 'checked', Object.getOwnPropertyDescriptor(Routes.prototype, 'checked'));
Controller()(Routes);

const repository = connectionString && new PostgresRuleSetRepository({ connectionString });
class Host {}
Module({
  imports: [JsonValidationModule.forRoot({ auth: 'none', ruleSets, repository, activity })],
  controllers: [Routes],
})(Host);

const app = await NestFactory.create(
  Host,
  adapter === 'fastify' ? new FastifyAdapter() : new ExpressAdapter(),
  { logger: ['error'] },
);
await app.listen(0, '127.0.0.1');

process.send(await app.getUrl());
