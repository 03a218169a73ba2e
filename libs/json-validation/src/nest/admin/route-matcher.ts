// Recognises a request for an admin route before the host's router has seen it.

import type { Route } from './route.js';
import { ROUTES } from './routes/all.routes.js';

export interface RouteMatch {
  readonly route: Route;
  /** The part of the URL up to the end of the endpoint. */
  readonly base: string;
  /** Still encoded. */
  readonly params: Record<string, string>;
}

/** Each matches what follows the endpoint. Its named groups are the route's parameters. */
const PATTERNS = new Map(
  ROUTES.map(([, route]) => [
    route,
    new RegExp(`^${pathPattern(route.path, true)}/?(?:\\?|$)`, 'i'),
  ]),
);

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

export class RouteMatcher {
  /** Matches all that stands before a route's own path. Known once the host has been set up. */
  base: RegExp | undefined;

  match(method: string | undefined, url = ''): RouteMatch | undefined {
    const base = this.base?.exec(url)?.[0];
    if (base === undefined) return undefined;
    for (const [route, pattern] of PATTERNS) {
      const found =
        route.method === (method === 'HEAD' ? 'GET' : method) &&
        pattern.exec(url.slice(base.length));
      if (found) return { route, base, params: { ...found.groups } };
    }
    return undefined;
  }
}
