// What the admin API needs from Express and Fastify themselves.

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AbstractHttpAdapter } from '@nestjs/core';
import type { Limits } from '../../base/runtime/limits.js';
import { bodyLimitsOf, claimBody, CLAIMED_TYPE } from './admin-body.js';
import type { RouteMatch, RouteMatcher } from './route-matcher.js';
import type { Route } from './route.js';

interface FastifyRequest {
  readonly raw: IncomingMessage;
  params: object;
}

interface FastifyReply {
  readonly raw: ServerResponse;
  code(status: number): { send(body: object): void };
}

type FastifyHandler = (request: FastifyRequest, reply: FastifyReply) => unknown;

interface FastifyInstance {
  addHook(
    name: 'onRequest',
    hook: (request: FastifyRequest, reply: FastifyReply, done: () => void) => void,
  ): void;
  addHook(
    name: 'onRoute',
    hook: (route: { method: unknown; url: string; handler: FastifyHandler }) => void,
  ): void;
  addContentTypeParser(
    type: string,
    parser: (request: unknown, payload: unknown, done: (error: null) => void) => void,
  ): void;
  all(url: string, handler: FastifyHandler): void;
}

export function prepareAdapter(
  adapter: AbstractHttpAdapter,
  routes: RouteMatcher,
  limits: Limits,
): void {
  const claim = (request: IncomingMessage, response: ServerResponse, next: () => void) => {
    const match = request.method !== 'GET' && routes.match(request.method, request.url);
    if (match) claimBody(request, response, bodyLimitsOf(!!match.route.takesEntries, limits));
    next();
  };
  if (adapter.getType() !== 'fastify') return void adapter.use(claim);
  const fastify = adapter.getInstance<FastifyInstance>();
  fastify.addHook('onRequest', (request, reply, done) => claim(request.raw, reply.raw, done));
  fastify.addContentTypeParser(CLAIMED_TYPE, (_request, _payload, done) => done(null));
  routeLikeExpress(fastify, routes);
}

/**
 * Fastify routes neither a trailing slash nor a parameter of more than 100 UTF-16 units. A wildcard
 * under the endpoint hands such requests to the handler that Nest registered, guards and all.
 */
function routeLikeExpress(fastify: FastifyInstance, routes: RouteMatcher): void {
  const handlers = new Map<Route, FastifyHandler>();
  const bases = new Set<string>();
  const forward: FastifyHandler = (request, reply) => {
    const match = routes.match(request.raw.method, request.raw.url);
    const handler = match && handlers.get(match.route);
    if (!handler)
      return reply.code(404).send({ statusCode: 404, message: 'There is no such route' });
    const params = Object.entries(match.params).map(([name, text]) => [
      name,
      decodeURIComponent(text),
    ]);
    request.params = { ...request.params, ...Object.fromEntries(params) };
    return handler(request, reply);
  };
  fastify.addHook('onRoute', ({ method, url, handler }) => {
    const match = routes.match(String(method), url);
    if (!match || !isDeclaredAs(match, url)) return;
    handlers.set(match.route, handler);
    if (bases.has(match.base)) return;
    bases.add(match.base);
    fastify.all(`${match.base}/*`, forward);
  });
}

/** A route of the host's, such as `rule-sets/export`, can also match one of ours that has a parameter. */
function isDeclaredAs({ params }: RouteMatch, url: string): boolean {
  return !url.endsWith('/') && Object.entries(params).every(([name, text]) => text === `:${name}`);
}
