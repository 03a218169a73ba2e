// A Nest host for the benchmark, in a process of its own. It is told its settings over IPC.
import { once } from 'node:events';
import { Body, Controller, Module, Post, UseInterceptors } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { JsonValidationModule, ValidateJsonContent } from 'nestjs-json-validation';
import { PostgresRuleSetRepository } from 'nestjs-json-validation/postgres';

process.on('disconnect', () => process.exit());
const [{ adapter, ruleSets, connectionString, activity }] = await once(process, 'message');

class Nothing {
  intercept(_, next) {
    return next.handle();
  }
}

class Routes {
  checked() {}
  bare() {}
  twin() {}
}
for (const [name, decorator] of [
  ['checked', ValidateJsonContent()],
  ['bare', UseInterceptors(Nothing)],
  ['twin', UseInterceptors(Nothing)],
]) {
  Body()(Routes.prototype, name, 0);
  for (const apply of [Post(name), decorator])
    apply(Routes.prototype, name, Object.getOwnPropertyDescriptor(Routes.prototype, name));
}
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

// A machine's speed drifts within a second, so requests to /either go to the routes in short turns.
// Each round has one turn of each, and no route always follows the same other.
const TURN = 100;
const ORDER = ['bare', 'checked', 'twin', 'bare', 'twin', 'checked'];
const noTurns = () => ({ bare: [], twin: [], checked: [] });
let [count, turnStart, turns] = [0, 0, noTurns()];
const routeAt = (request) => ORDER[Math.floor(request / TURN) % ORDER.length];
app.getHttpServer().prependListener('request', (request) => {
  if (request.url !== '/either') return;
  if (count % TURN === 0) {
    const now = performance.now();
    if (count > 0) turns[routeAt(count - 1)].push((now - turnStart) / TURN);
    turnStart = now;
  }
  request.url = `/${routeAt(count++)}`;
});
process.on('message', () => {
  process.send(turns);
  [count, turns] = [0, noTurns()];
});

process.send(await app.getUrl());
