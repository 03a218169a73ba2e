// A route says where a value is, without a payload and in no particular syntax. Routes from one root
// are shared, so two spellings of one path give the same object.

import { MAX_PATH_DEPTH } from './path.js';
import { formatName, SOURCES, type Source } from './place.js';

type Kind =
  | Source
  | 'unknown'
  | 'name'
  | 'index'
  /** Digits in a JSON Pointer: an index or a name. */
  | 'token'
  /** Any element of a list. */
  | 'elements'
  /** Any element of a list, or any member of an object. */
  | 'children';

export class Route {
  /** For a value that is worked out, or searched for. Every step from it is unknown too. */
  static readonly UNKNOWN = new Route('unknown');

  /** Its name was written in quotes somewhere, so it is surely meant as a name. */
  isQuoted = false;
  readonly depth: number;
  readonly isInBody: boolean;
  private next: Map<string, Route> | undefined;

  constructor(
    readonly kind: Kind,
    readonly parent?: Route,
    readonly key = '',
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.isInBody = parent ? parent.isInBody : kind === 'body';
  }

  member(name: string, isQuoted = false): Route {
    const route = this.step('name', name);
    if (isQuoted && route.parent) route.isQuoted = true;
    return route;
  }

  step(kind: Exclude<Kind, Source | 'unknown'>, key = ''): Route {
    if (this.kind === 'unknown' || this.depth >= MAX_PATH_DEPTH) return Route.UNKNOWN;
    const id = kind === 'name' ? key : `\0${kind}${key}`;
    let route = (this.next ??= new Map<string, Route>()).get(id);
    if (!route) this.next.set(id, (route = new Route(kind, this, key)));
    return route;
  }

  /** The routes that have been taken from here. */
  get branches(): Iterable<Route> {
    return this.next?.values() ?? [];
  }

  /** Its root, each step, and itself. */
  get line(): Route[] {
    const line: Route[] = [this];
    while (line.at(-1)!.parent) line.push(line.at(-1)!.parent!);
    return line.reverse();
  }

  /** As a JSONPath. */
  get text(): string {
    const { kind, parent, key } = this;
    if (!parent) return kind === 'unknown' ? '' : SOURCES[kind as Source].text;
    return parent.text + (kind === 'name' ? formatName(key.slice(0, 200)) : `[${key || '*'}]`);
  }
}
