// The handlers on which a rule set runs. Rule sets with the same scopes share one reach, and it keeps
// what they ask about each path, so that many rule sets on many handlers stay quick to lint.

import type { JsonObject } from '../../base/json/json-value.js';
import { jsonPrefix, quote } from '../../base/json/quote.js';
import { lazy } from '../../base/libraries/lazy.js';
import type { Route } from '../../language/paths/route.js';
import { contextShape, type HostContext } from '../shapes/context-shape.js';
import type { PipeChange } from '../shapes/pipe-change.js';
import { readShape } from '../shapes/read-shape.js';
import { NOTHING, OPEN, shapeBelow, sharedUnion, type Shape } from '../shapes/shape.js';
import type { HandlerFacts } from './warning.js';

const UNKNOWN_SCHEMA = {};
const NO_MEMBERS = { type: 'object', additionalProperties: false };
const MOST_NAMED = 3;

/** One change to a value, and the handlers on which it is made. */
export interface SharedChange {
  readonly change: PipeChange;
  readonly handlers: HandlerFacts[];
}

export class Reach {
  readonly schemas: readonly JsonObject[];
  readonly context = lazy(() => sharedUnion(this.contexts()));
  private readonly contexts = lazy(() =>
    this.handlers.map(({ request }) => (this.host ? contextShape(this.host, request) : OPEN)),
  );
  private readonly shapes = new Map<string, readonly Shape[]>();
  private readonly groups = new Map<string, readonly Group[]>();
  private readonly changes = new Map<string, readonly SharedChange[]>();

  constructor(
    readonly handlers: readonly HandlerFacts[],
    readonly host: HostContext | undefined,
  ) {
    const taking = handlers.filter(({ takesNoBody }) => !takesNoBody);
    this.schemas = [...new Set(taking.map(({ schema }) => schema ?? UNKNOWN_SCHEMA))];
  }

  /** The shape on each handler. */
  shapesAt(route: Route): readonly Shape[] {
    return kept(this.shapes, route.text, () => {
      if (route.parent) return this.shapesAt(route.parent).map((shape) => shapeBelow(shape, route));
      if (route.kind === 'context') return this.contexts();
      return this.handlers.map(({ schema, takesNoBody }) =>
        route.isInBody ? readShape(takesNoBody ? NO_MEMBERS : (schema ?? UNKNOWN_SCHEMA)) : OPEN,
      );
    });
  }

  /** Handlers that these routes cannot tell apart. */
  groupsFor(routes: readonly Route[]): readonly Group[] {
    return kept(this.groups, routes.map(({ text }) => text).join('\n'), () => {
      const marks = this.handlers.map(
        ({ takesNoBody, skipsBodyless }) => `${takesNoBody} ${skipsBodyless}`,
      );
      for (const route of new Set(routes.flatMap(({ line }) => line))) {
        this.shapesAt(route).forEach((shape, index) => {
          const known = fixedValue(this.handlers[index]!, route) ?? shape.values().join();
          marks[index] += shape === NOTHING ? '\0-' : `\0+${known}`;
        });
      }
      const groups = new Map<string, { index: number; handlers: HandlerFacts[] }>();
      marks.forEach((mark, index) =>
        kept(groups, mark, () => ({ index, handlers: [] })).handlers.push(this.handlers[index]!),
      );
      return [...groups.values()];
    });
  }

  changesAt(route: Route): readonly SharedChange[] {
    return kept(this.changes, route.text, () => {
      const keys = route.line.slice(1).map(({ kind, key }) => (kind === 'name' ? key : null));
      const part = route.isInBody ? 'body' : keys.shift() === 'request' && keys.shift();
      if (part !== 'body' && part !== 'query' && part !== 'params') return [];
      const shared = new Map<string, SharedChange>();
      for (const handler of this.handlers)
        for (const change of handler.changesAt?.(part, keys) ?? []) {
          const id = jsonPrefix({ ...change, by: undefined }, 1000);
          const { handlers } = kept(shared, id, () => ({ change, handlers: [] }));
          if (handlers.at(-1) !== handler) handlers.push(handler);
        }
      return [...shared.values()];
    });
  }
}

export interface Group {
  /** That of its first handler in the reach. */
  readonly index: number;
  readonly handlers: readonly HandlerFacts[];
}

function kept<T>(known: Map<string, T>, key: string, make: () => T): T {
  return known.get(key) ?? known.set(key, make()).get(key)!;
}

/** The request's `method` or `route`, where that is the same for all requests of a handler. */
export function fixedValue({ request }: HandlerFacts, route: Route): string | undefined {
  if (route.depth !== 2 || route.isInBody || route.parent!.key !== 'request') return undefined;
  const { method, patterns = [] } = request?.http ?? {};
  if (route.key === 'method') return method;
  return route.key === 'route' && patterns.length === 1 ? patterns[0] : undefined;
}

export function describeHandlers(handlers: readonly HandlerFacts[]): string {
  const named = handlers.slice(0, MOST_NAMED).map(({ route }) => quote(route));
  const last =
    handlers.length > MOST_NAMED ? `${handlers.length - named.length} more` : named.pop();
  return named.length > 0 ? `${named.join(', ')} and ${last}` : last!;
}
