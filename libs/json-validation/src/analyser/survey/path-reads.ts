// Follows a path without a payload: gives the route of its value, and notes what its filters and
// functions read on the way.

import { ORDERS } from '../../base/json/json-value.js';
import {
  NO_POLARITY,
  orderHints,
  polarityWithin,
  type Hints,
  type Polarity,
  type ValueRead,
} from '../../language/conditions/hints.js';
import { MIRRORED } from '../../language/conditions/mirrored.js';
import {
  branches,
  type Call,
  type FilterExpression,
  type Operand,
  type Query,
  type Selector,
} from '../../language/paths/native/syntax.js';
import type { Path, Step } from '../../language/paths/path.js';
import { Route } from '../../language/paths/route.js';

const CONTAINER: Hints = { types: ['array', 'object'] };
const LIST: Hints = { types: ['array'] };
const RECEIVERS: Record<string, Hints> = {
  length: CONTAINER,
  size: CONTAINER,
  first: LIST,
  last: LIST,
};

export class PathReader {
  constructor(
    private readonly roots: { readonly body: Route; readonly context: Route },
    private readonly note: (read: ValueRead) => void,
  ) {}

  /** `found`: how the rule stands to the path's finding anything. */
  follow(path: Path, element: Route, found: Polarity): Route {
    if (path.query) return this.query(path.query, element, found);
    return this.steps(path.steps, path.root === 'element' ? element : this.roots[path.root], found);
  }

  /** Notes the last value that is known, on the way to one that is not. */
  private end(route: Route, polarity: Polarity, hints: Hints = { presence: true }): Route {
    this.note({ route, hints, polarity });
    return Route.UNKNOWN;
  }

  private steps(steps: readonly Step[], start: Route, found: Polarity): Route {
    let route = start;
    for (const step of steps) {
      if (step.kind === 'name') route = route.member(step.name);
      else if (step.kind === 'token') route = route.step('token', step.name);
      else if (step.kind === 'index') route = route.step('index', String(step.index));
      else if (step.kind === 'wildcard') route = route.step('children');
      else {
        const gathered = step.kind === 'compute' && step.gathers;
        return this.end(gathered ? this.steps(gathered, route, found) : route, found);
      }
    }
    return route;
  }

  private query({ root, segments }: Query, element: Route, found: Polarity): Route {
    let route = root === 'element' ? element : this.roots[root];
    let isMany = false;
    for (const segment of segments) {
      if (segment.kind === 'call') route = this.call(segment, route, isMany ? route : element);
      else {
        const from = segment.descends ? this.end(route, found) : route;
        const isQuoted = /['"]/.test(segment.text);
        const routes = segment.selectors.map((one) => this.select(one, from, isQuoted, found));
        if (routes.length > 1) for (const one of routes) this.end(one, found);
        route = routes.length > 1 ? Route.UNKNOWN : routes[0]!;
      }
      isMany ||= branches(segment);
    }
    return route;
  }

  private select(selector: Selector, from: Route, isQuoted: boolean, found: Polarity): Route {
    if (selector.kind === 'name') return from.member(selector.name, isQuoted);
    if (selector.kind === 'index') return from.step('index', String(selector.index));
    const route = from.step(selector.kind === 'slice' ? 'elements' : 'children');
    if (selector.kind === 'filter') this.filter(selector.filter, route, found);
    return route;
  }

  private call({ name, args, hasReceiver }: Call, receiver: Route, element: Route): Route {
    for (const one of args)
      if (typeof one === 'object') this.end(this.query(one, element, NO_POLARITY), NO_POLARITY, {});
    if (hasReceiver) this.end(receiver, NO_POLARITY, RECEIVERS[name] ?? {});
    return name === 'first' || name === 'last' ? receiver.step('elements') : Route.UNKNOWN;
  }

  private filter(filter: FilterExpression, element: Route, polarity: Polarity): void {
    const read = (operand: Operand, hints: Hints = {}): void => {
      if (operand.kind === 'literal') return;
      if (operand.kind === 'length') return read(operand.of);
      const route = this.query(operand.query, element, NO_POLARITY);
      this.end(route, NO_POLARITY, operand.kind === 'count' ? {} : hints);
    };
    switch (filter.kind) {
      case 'and':
      case 'or': {
        const inner = polarityWithin(filter.kind === 'and' ? 'all' : 'any', 2, polarity);
        return filter.parts.forEach((part) => this.filter(part, element, inner));
      }
      case 'not':
        return this.filter(filter.part, element, polarityWithin('none', 1, polarity));
      case 'exists':
        return void this.end(this.query(filter.query, element, polarity), polarity);
      case 'pattern':
        return read(filter.subject, {
          types: ['string'],
          pattern: filter.text,
          forAnyCase: 'use `=~ /pattern/i`, which matches the whole string',
        });
      case 'payload-pattern':
        read(filter.subject);
        return read(filter.source);
      case 'compare':
        read(filter.left, comparisonHints(filter.operator, filter.right));
        return read(
          filter.right,
          comparisonHints(MIRRORED[filter.operator] ?? filter.operator, filter.left),
        );
    }
  }
}

function comparisonHints(operator: string, other: Operand): Hints {
  if (other.kind !== 'literal') return {};
  const { value } = other;
  if (Object.hasOwn(ORDERS, operator)) return { ...orderHints(value), order: operator };
  return /^[=!]=/.test(operator) ? { equals: [value], negated: operator.startsWith('!') } : {};
}
