// Recognises a request for an admin route before the host's router has seen it. The routes are read
// from the controllers, where alone they are declared.

import { RequestMethod, type Type } from '@nestjs/common';
import { MetadataScanner } from '@nestjs/core';
import { mappingOf } from '../internals/nest-internals.js';

export interface AdminRoute {
  readonly method: string;
  readonly handler: object;
  /** Matches what follows the endpoint. Its named groups are the route's parameters. */
  readonly pattern: RegExp;
}

export interface RouteMatch {
  readonly route: AdminRoute;
  /** The part of the URL up to the end of the endpoint. */
  readonly base: string;
  /** Still encoded. */
  readonly params: Record<string, string>;
}

export function routesOf(controller: Type): AdminRoute[] {
  return new MetadataScanner().getAllMethodNames(controller.prototype).flatMap((key) => {
    const handler: object = controller.prototype[key];
    const { method, paths } = mappingOf(handler);
    return paths.map((path) => ({
      method: RequestMethod[method],
      handler,
      pattern: new RegExp(`^${pathPattern(path, true)}/?(?:\\?|$)`, 'i'),
    }));
  });
}

/** The source of a pattern for a Nest path such as `rule-sets/:name`. */
export function pathPattern(path: string, captures = false): string {
  const segment = (text: string) => {
    if (!text.startsWith(':')) return text.replace(/\W/g, '\\$&');
    return captures ? `(?<${text.slice(1)}>[^/?]+)` : '[^/?]+';
  };
  return path
    .split('/')
    .filter(Boolean)
    .map((text) => `/${segment(text)}`)
    .join('');
}

export class AdminRoutes {
  /** Matches all that stands before a route's own path. Known once the host has been set up. */
  base: RegExp | undefined;

  constructor(readonly all: readonly AdminRoute[]) {}

  match(method: string | undefined, url = ''): RouteMatch | undefined {
    const base = this.base?.exec(url)?.[0];
    if (base === undefined) return undefined;
    for (const route of this.all) {
      const found =
        route.method === (method === 'HEAD' ? 'GET' : method) &&
        route.pattern.exec(url.slice(base.length));
      if (found) return { route, base, params: { ...found.groups } };
    }
    return undefined;
  }
}
