// What the detectors share about one rule set: the values that it reads, the shape at each of them,
// and one allowance of work. When that is used up, every shape is open and no name is near.

import type { JsonObject } from '../../base/json/json-value.js';
import { printable } from '../../base/json/quote.js';
import { levenshtein } from '../../base/libraries/libraries.js';
import type { Route } from '../../language/paths/route.js';
import type { WarningCode } from '../../language/rule-sets/rule-set.js';
import { readShape } from '../shapes/read-shape.js';
import { NOTHING, OPEN, shapeBelow, sharedUnion, type Shape } from '../shapes/shape.js';
import type { Reach } from './reach.js';
import { Uses, type Loop, type Use } from './uses.js';
import type { Detector, Finding, LintSubject } from './warning.js';

/** Of one code, for one rule set. */
export const MAX_FINDINGS = 20;
/** In schemas consulted and names compared. */
const MAX_WORK = 300_000;
const LONGEST_NAME = 100;

export class Survey {
  readonly uses: readonly Use[];
  readonly loops: readonly Loop[];
  readonly leaves: Uses['leaves'];
  readonly tables: Uses['tables'];
  readonly isPartial: boolean;
  readonly hasShape: boolean;
  private readonly body: Shape;
  private readonly shapes = new Map<Route, Shape>();
  private work = 0;

  constructor(
    readonly ruleSet: LintSubject['ruleSet'],
    readonly schemas: readonly JsonObject[] | undefined,
    readonly reach?: Reach,
  ) {
    ({
      all: this.uses,
      loops: this.loops,
      leaves: this.leaves,
      tables: this.tables,
      isPartial: this.isPartial,
    } = new Uses(ruleSet));
    this.body = schemas?.length ? bodyShape(schemas) : OPEN;
    this.hasShape = this.body !== OPEN || !!reach?.host;
  }

  affords(work: number): boolean {
    return (this.work += work) <= MAX_WORK;
  }

  /** `NOTHING` where the shape has no such value. */
  shapeAt(route: Route): Shape {
    if (!this.hasShape) return OPEN;
    if (!route.parent)
      return route.isInBody
        ? this.body
        : (route.kind === 'context' && this.reach?.context()) || OPEN;
    let shape = this.shapes.get(route);
    if (!shape) {
      const parent = this.shapeAt(route.parent);
      this.shapes.set(
        route,
        (shape = this.affords(parent.size) ? shapeBelow(parent, route) : OPEN),
      );
    }
    return shape;
  }

  /** The first step of a route that finds nothing in the shape. */
  deadEnd(route: Route): Route | undefined {
    if (this.shapeAt(route) !== NOTHING) return undefined;
    let end = route;
    while (this.shapeAt(end.parent!) === NOTHING) end = end.parent!;
    return end;
  }

  /** The known name of which this one is likely to be a misspelling. */
  misspelt(name: string, known: readonly unknown[]): string | undefined {
    if (name.length > LONGEST_NAME || !this.affords(known.length)) return undefined;
    const most = name.length < 4 ? 0 : name.length < 5 ? 1 : 2;
    const { distance } = levenshtein();
    const near = known.filter(
      (other): other is string =>
        typeof other === 'string' && Math.abs(other.length - name.length) <= most,
    );
    const distances = near.map((other) => distance(name.toLowerCase(), other.toLowerCase()));
    const least = distances.reduce((one, other) => Math.min(one, other), most);
    return near[distances.indexOf(least)];
  }
}

const bodies = new WeakMap<readonly JsonObject[], Shape>();

/** What is wrong for the union is wrong for each of them. */
function bodyShape(schemas: readonly JsonObject[]): Shape {
  if (!bodies.has(schemas)) bodies.set(schemas, sharedUnion(schemas.map(readShape)));
  return bodies.get(schemas)!;
}

/**
 * Makes a test for whether a faulty step is worth a finding at a use. It is not if the same condition,
 * or an `each` around it, has had that finding.
 */
export function firstMentions(): (step: Route, use: Use) => boolean {
  const mentioned = new Map<Route, string>();
  return (route, { at }) => {
    const last = mentioned.get(route);
    if (last !== undefined && `${at}/`.startsWith(`${last}/`)) return false;
    mentioned.set(route, at);
    return true;
  };
}

// The detectors are asked about one rule set in turn, so only the latest survey is worth keeping.
let latest: Survey | undefined;

export function detector(code: WarningCode, find: (survey: Survey) => Iterable<Finding>): Detector {
  return {
    code,
    find({ ruleSet, schemas, reach }) {
      if (latest?.ruleSet !== ruleSet || latest.schemas !== schemas || latest.reach !== reach)
        latest = new Survey(ruleSet, schemas, reach);
      const findings: Finding[] = [];
      let seen = 0;
      for (const { pointer, message: text } of find(latest)) {
        const message = printable(text);
        if (!findings.some((one) => one.pointer === pointer && one.message === message))
          findings.push({ pointer, message });
        if (++seen === MAX_FINDINGS) break;
      }
      return findings;
    },
  };
}
