// A Nest host whose routes do the same work in different ways. It measures its own CPU time for each.
import { once } from 'node:events';
import {
  Body,
  Controller,
  ForbiddenException,
  Module,
  ParseIntPipe,
  Post,
  Query,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Type } from 'class-transformer';
import * as is from 'class-validator';
import { JsonFact, JsonValidationModule, ValidateJsonContent } from 'nestjs-json-validation';
import { PAGE_SIZE, RULE_SETS } from './request-rules.mjs';

process.on('disconnect', () => process.exit());
const [{ adapter, routes, ruleSets = RULE_SETS, activity, facts = 0 }] = await once(
  process,
  'message',
);

class Idle {
  intercept(_, next) {
    return next.handle();
  }
}

function dtoOf(members) {
  class Dto {}
  for (const [name, decorators] of Object.entries(members))
    for (const decorate of decorators) decorate(Dto.prototype, name);
  return Dto;
}
// The same checks as RULE_SETS.
const Line = dtoOf({ sku: [is.Matches(/^[A-Z]{3}-\d+$/)], quantity: [is.Min(1), is.Max(100)] });
const Order = dtoOf({
  email: [is.IsEmail()],
  currency: [is.IsIn(['EUR', 'USD'])],
  total: [is.Min(0), is.Max(10_000)],
  items: [is.ValidateNested({ each: true }), Type(() => Line)],
});

const ROUTES = {
  plain: {},
  idle: { decorator: UseInterceptors(Idle) },
  twin: { decorator: UseInterceptors(Idle) },
  checked: { decorator: ValidateJsonContent() },
  // With a query and a pipe. Only a host that measures it has `afterPipes`, which others must not pay for.
  idleQuery: { decorator: UseInterceptors(Idle), query: true },
  afterPipes: routes.includes('afterPipes') && {
    decorator: ValidateJsonContent({ afterPipes: true, scopes: PAGE_SIZE.scopes }),
    query: true,
  },
  pipe: { pipes: [new ValidationPipe({ expectedType: Order })] },
  throwing: {
    handle: () => {
      throw new ForbiddenException();
    },
  },
};

class Routes {}
for (const [name, { decorator, pipes = [], query, handle = () => {} }] of Object.entries(ROUTES)) {
  const descriptor = { value: handle, configurable: true, writable: true };
  Object.defineProperty(Routes.prototype, name, descriptor);
  Body(...pipes)(Routes.prototype, name, 0);
  if (query) Query('size', new ParseIntPipe())(Routes.prototype, name, 1);
  for (const apply of [Post(name), decorator]) apply?.(Routes.prototype, name, descriptor);
}
Controller()(Routes);

if (ROUTES.afterPipes) ruleSets.push(PAGE_SIZE);

class Facts {}
for (let i = 0; i < facts; i++) {
  const value = () => process.exit(1);
  Facts.prototype[`fact${i}`] = value;
  JsonFact({ name: `fact${i}` })(Facts.prototype, `fact${i}`, { value });
}

class Host {}
Module({
  imports: [JsonValidationModule.forRoot({ enableEndpoint: false, ruleSets, activity })],
  controllers: [Routes],
  providers: [Facts],
})(Host);
const app = await NestFactory.create(
  Host,
  adapter === 'fastify' ? new FastifyAdapter() : new ExpressAdapter(),
  { logger: ['error'] },
);
await app.listen(0, '127.0.0.1');

// A machine's speed drifts within a second, so requests to /any go to the routes in short turns.
// Each round has one turn of each, in a new order.
const TURN = 100;
const noTurns = () => Object.fromEntries(routes.map((name) => [name, []]));
let [count, turnStart, turns, round, route] = [0, 0, noTurns(), [], undefined];
app.getHttpServer().prependListener('request', (request) => {
  if (request.url !== '/any') return;
  if (count++ % TURN === 0) {
    const { user, system } = process.cpuUsage();
    turns[route]?.push((user + system - turnStart) / TURN);
    turnStart = user + system;
    if (round.length === 0) round = [...routes];
    [route] = round.splice(Math.random() * round.length, 1);
  }
  request.url = ROUTES[route].query ? `/${route}?size=20` : `/${route}`;
});
process.on('message', () => {
  process.send(turns);
  [count, turns, round, route] = [0, noTurns(), [], undefined];
});
process.send(await app.getUrl());
