// The types of the values that an expression reads from the request.

import type { ValueType } from '../../../conditions/hints.js';
import type { TypeSite } from '../../../conditions/type-faults.js';
import type { Route } from '../../../paths/route.js';
import { numericOf } from '../values.js';
import { ofType, type Inner, type Typed } from './typed.js';

const NAMES: Record<ValueType, string> = {
  string: 'string',
  number: 'double',
  boolean: 'bool',
  object: 'map',
  array: 'list',
  null: 'null',
};
const JSON_TYPES = Object.values(NAMES);

export class RequestTypes {
  private readonly doubted = new Set<Route>();

  constructor(private readonly site: TypeSite) {}

  get hasDoubts(): boolean {
    return this.doubted.size > 0;
  }

  /** A shape validates nothing, so an expression that asks for a value's type may well expect others. */
  doubt(route: Route): void {
    this.doubted.add(route);
  }

  isDoubted(route: Route): boolean {
    return this.hasDoubts && route.line.some((step) => this.doubted.has(step));
  }

  root(name: 'body' | 'context' | 'self'): Typed {
    return this.at(this.site[name]);
  }

  /** A value that the shape lacks may be anything, and has a warning of its own. */
  declaredAt(route: Route): Typed {
    const types = this.site.typesAt(route);
    const isOpen = types.length === 0 || types.length === JSON_TYPES.length;
    return this.typed(route, isOpen ? JSON_TYPES : types.map((type) => NAMES[type]));
  }

  private at(route: Route): Typed {
    return this.isDoubted(route) ? this.typed(route, JSON_TYPES) : this.declaredAt(route);
  }

  private typed(route: Route, names: readonly string[]): Typed {
    const isNumber = names.includes('double');
    const isParsed = isNumber && this.site.isParsed(route);
    return {
      names: isNumber && !isParsed ? [...names, 'int'] : names,
      route,
      rounded: isParsed ? 'plain' : undefined,
      inside: (inner, key) => this.below(route, names, inner, key),
    };
  }

  private below(route: Route, names: readonly string[], inner: Inner, key: unknown): Typed {
    if (inner === 'element')
      return names.includes('list') ? this.at(route.step('elements')) : ofType('string');
    if (typeof key === 'string') return this.at(route.member(key));
    const index = numericOf(key);
    return this.at(
      index === undefined ? route.step('children') : route.step('index', String(index)),
    );
  }
}
