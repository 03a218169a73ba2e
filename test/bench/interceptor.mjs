// The decorator's interceptor, called as Nest calls it, but with no server around it.
import { Controller, Module, Post } from '@nestjs/common';
import { ModuleRef, NestFactory } from '@nestjs/core';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import { JsonValidationModule, ValidateJsonContent } from 'nestjs-json-validation';

/** Gives a contender for `race`, whose check says whether the handler would run. */
export async function intercepting(options, bodies, scopes = []) {
  class Routes {
    checked() {}
  }
  const descriptor = Object.getOwnPropertyDescriptor(Routes.prototype, 'checked');
  const checked = descriptor.value;
  for (const apply of [Post(), ValidateJsonContent({ scopes })])
    apply(Routes.prototype, 'checked', descriptor);
  Controller()(Routes);
  class Host {}
  Module({
    imports: [JsonValidationModule.forRoot({ enableEndpoint: false, ...options })],
    controllers: [Routes],
  })(Host);
  const app = await NestFactory.createApplicationContext(Host, { logger: ['error'] });
  const interceptor = await app
    .get(ModuleRef)
    .create(Reflect.getMetadata('__interceptors__', checked)[0]);
  const next = { handle: () => true };
  const headers = { 'content-type': 'application/json', 'content-length': '100' };
  return {
    check: (execution) => interceptor.intercept(execution, next) === true,
    payloads: bodies.map(
      (body) => new ExecutionContextHost([{ method: 'POST', headers, body }, {}], Routes, checked),
    ),
    close: () => app.close(),
  };
}
