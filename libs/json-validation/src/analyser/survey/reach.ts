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

/** What each handler has at one route. */
interface Column {
  readonly shapes: readonly Shape[];
  /** Two handlers have the same number if no condition on the route can tell them apart. */
  readonly kinds: readonly number[];
  readonly kindCount: number;
}

export class Reach {
  readonly schemas: readonly JsonObject[];
  /** On some handler, rules may see a body that is not as JSON gave it. */
  readonly hasPipedBody: boolean;
  readonly context = lazy(() => sharedUnion(this.contexts()));
  private readonly contexts = lazy(() =>
    this.handlers.map(({ request }) => (this.host ? contextShape(this.host, request) : OPEN)),
  );
  private readonly columns = new Map<string, Column>();
  /** Quicker than by text, for the many questions about one rule set. */
  private readonly latest = new WeakMap<Route, Column>();
  private readonly groups = new Map<string, readonly Group[]>();
  private readonly changes = new Map<string, readonly SharedChange[]>();

  constructor(
    readonly handlers: readonly HandlerFacts[],
    readonly host: HostContext | undefined,
  ) {
    const taking = handlers.filter(({ takesNoBody }) => !takesNoBody);
    this.hasPipedBody = taking.some(({ request }) => request?.http?.isPiped ?? true);
    this.schemas = [...new Set(taking.map(({ schema }) => schema ?? UNKNOWN_SCHEMA))];
  }

  columnAt(route: Route): Column {
    let column = this.latest.get(route);
    if (!column)
      this.latest.set(route, (column = kept(this.columns, route.text, () => this.column(route))));
    return column;
  }

  /** Handlers that these routes cannot tell apart. */
  groupsFor(routes: readonly Route[]): readonly Group[] {
    const telling = routes.filter((route) => this.columnAt(route).kindCount > 1);
    return kept(this.groups, telling.map(({ text }) => text).join('\n'), () => {
      let kinds = this.handlers.map(
        (one) => (one.takesNoBody ? 2 : 0) + (one.skipsBodyless ? 1 : 0),
      );
      for (const route of telling) {
        const column = this.columnAt(route);
        kinds = numbered(kinds.map((kind, i) => kind * column.kindCount + column.kinds[i]!));
      }
      const groups = new Map<number, { index: number; handlers: HandlerFacts[] }>();
      kinds.forEach((kind, index) =>
        kept(groups, kind, () => ({ index, handlers: [] })).handlers.push(this.handlers[index]!),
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

  private column(route: Route): Column {
    const above = route.parent && this.columnAt(route.parent);
    const shapes = above?.shapes.map((shape) => shapeBelow(shape, route)) ?? this.rootShapes(route);
    const marks = shapes.map((shape, index) =>
      shape === NOTHING
        ? above?.kinds[index]
        : (fixedValue(this.handlers[index]!, route) ?? shape.values().join()),
    );
    const kinds = numbered(marks);
    return { shapes, kinds, kindCount: new Set(kinds).size };
  }

  private rootShapes(root: Route): readonly Shape[] {
    if (root.kind === 'context') return this.contexts();
    return this.handlers.map(({ schema, takesNoBody }) =>
      root.isInBody ? readShape(takesNoBody ? NO_MEMBERS : (schema ?? UNKNOWN_SCHEMA)) : OPEN,
    );
  }
}

export interface Group {
  /** That of its first handler in the reach. */
  readonly index: number;
  readonly handlers: readonly HandlerFacts[];
}

/** Equal values get the same number, counting from 0. */
function numbered(values: readonly unknown[]): number[] {
  const numbers = new Map<unknown, number>();
  return values.map((value) => numbers.get(value) ?? numbers.set(value, numbers.size).size - 1);
}

export function kept<Key, T>(known: Map<Key, T>, key: Key, make: () => T): T {
  return known.get(key) ?? known.set(key, make()).get(key)!;
}

/** The request's `method` or `route`, where that is the same for all requests of a handler. */
export function fixedValue({ request }: HandlerFacts, route: Route): string | undefined {
  if (route.depth !== 2 || route.isInBody || route.parent!.key !== 'request') return undefined;
  const { method, patterns = [] } = request?.http ?? {};
  if (route.key === 'method') return method;
  return route.key === 'route' && patterns.length === 1 ? patterns[0] : undefined;
}

/** Takes them in lists, since joining those of a large application would take longer than the rest. */
export function describeHandlers(lists: readonly (readonly HandlerFacts[])[]): string {
  const count = lists.reduce((sum, { length }) => sum + length, 0);
  const first = lists.slice(0, MOST_NAMED).flatMap((list) => list.slice(0, MOST_NAMED));
  const named = first.slice(0, MOST_NAMED).map(({ route }) => quote(route));
  const last = count > MOST_NAMED ? `${count - MOST_NAMED} more` : named.pop();
  return named.length > 0 ? `${named.join(', ')} and ${last}` : last!;
}
