// The shape that one schema gives by its own keywords, leaving aside those that combine schemas.

import {
  isContainer,
  isList,
  isObject,
  isWhole,
  member,
  typeOf,
  type JsonObject,
} from '../../base/json/json-value.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import { foldCase } from '../../base/text/fold-case.js';
import type { ValueType } from '../../language/conditions/hints.js';
import { compilePattern } from '../../language/patterns/pattern.js';
import {
  ALL_TYPES,
  ANYTHING,
  declared,
  MAX_SHAPE_SIZE,
  NOTHING,
  OPEN,
  union,
  type Shape,
} from './shape.js';

const KEYWORDS = [
  'type',
  'enum',
  'const',
  'properties',
  'required',
  'additionalProperties',
  'patternProperties',
  'items',
  'prefixItems',
];
/** What trying a pattern on a name adds to a shape's size. */
const PATTERN_SIZE = 50;
const PATTERN_LIMITS = { ...DEFAULT_LIMITS, maxTotalVisits: 1000 };

/** `read` gives the shape of a schema inside this one. */
export function ownShape(schema: JsonObject, read: (inner: unknown) => Shape): Shape {
  if (KEYWORDS.every((keyword) => schema[keyword] === undefined)) return OPEN;
  const shape = new OwnShape(schema, read);
  return shape.types.length === 0 || shape.size > MAX_SHAPE_SIZE ? ANYTHING : shape;
}

const entriesOf = (value: unknown) => (isObject(value) ? Object.entries(value) : []);
const folded = (value: unknown) => (typeof value === 'string' ? foldCase(value) : value);

class OwnShape implements Shape {
  readonly types: readonly ValueType[];
  readonly size: number;
  readonly format: unknown;
  private readonly listed: ReadonlySet<unknown> | undefined;
  private readonly declaredNames: ReadonlySet<string>;
  private readonly patterns: readonly [string, unknown][];
  private readonly isClosed: boolean;
  private readonly needsWhole: boolean;
  private listedInAnyCase: ReadonlySet<unknown> | undefined;
  private members: Shape | undefined;
  private elements: Shape | undefined;

  constructor(
    private readonly schema: JsonObject,
    private readonly read: (inner: unknown) => Shape,
  ) {
    const { type, properties, required } = schema;
    const listed = schema.const === undefined ? schema.enum : [schema.const];
    const named: unknown[] = type === undefined ? [] : [type].flat();
    const names = entriesOf(properties).map(([name]) => name);
    this.listed = isList(listed) ? new Set(listed) : undefined;
    this.needsWhole = named.includes('integer') && !named.includes('number');
    this.format = schema.format;
    this.isClosed = names.length > 0;
    this.declaredNames = new Set([...names, ...(isList(required) ? required.map(String) : [])]);
    this.patterns = entriesOf(schema.patternProperties);
    this.size = 1 + this.patterns.length * PATTERN_SIZE;

    let types = named.map((one) => (one === 'integer' ? 'number' : one));
    if (type === undefined)
      types = isList(listed) ? listed.map(typeOf) : this.isClosed ? ['object'] : [...ALL_TYPES];
    const known = ALL_TYPES.filter((one) => types.includes(one));
    this.types = types.every((one) => known.includes(one as ValueType)) ? known : [];
  }

  member(name: string): Shape {
    if (!this.types.includes('object')) return NOTHING;
    const own = member(this.schema.properties, name);
    if (own !== undefined) return declared(this.read(own));
    const matching = this.patterns.filter(([pattern]) => mayMatch(pattern, name));
    if (matching.length > 0) return union(matching.map(([, one]) => declared(this.read(one))));
    return this.declaredNames.has(name) ? ANYTHING : this.others();
  }

  private others(): Shape {
    const { additionalProperties: others } = this.schema;
    if (others === undefined) return this.isClosed ? NOTHING : OPEN;
    return others === false ? NOTHING : declared(this.read(others));
  }

  anyMember(): Shape {
    if (!this.types.includes('object')) return NOTHING;
    return (this.members ??= union([
      ...this.names().map((name) => this.member(name)),
      ...this.patterns.map(([, one]) => this.read(one)),
      this.others(),
    ]));
  }

  element(index?: number): Shape {
    if (!this.types.includes('array')) return NOTHING;
    const { items, prefixItems, additionalItems } = this.schema;
    const [first, rest] = isList(items)
      ? [items, additionalItems]
      : [isList(prefixItems) ? prefixItems : [], items];
    const others = rest === false ? NOTHING : this.read(rest);
    if (index !== undefined && index >= 0)
      return index < first.length ? this.read(first[index]) : others;
    return (this.elements ??= union([...first.map((one) => this.read(one)), others]));
  }

  names(): readonly string[] {
    return [...this.declaredNames];
  }

  values(): readonly unknown[] {
    return [...(this.listed ?? [])];
  }

  allows(value: unknown, ignoreCase = false): boolean {
    if (!this.types.includes(typeOf(value) as ValueType)) return false;
    if (typeof value === 'number' && this.needsWhole && !isWhole(value)) return false;
    if (!this.listed || isContainer(value)) return true;
    if (!ignoreCase) return this.listed.has(value);
    return (this.listedInAnyCase ??= new Set(this.values().map(folded))).has(folded(value));
  }
}

function mayMatch(pattern: string, name: string): boolean {
  if (pattern.length > 200 || name.length > 200) return true;
  try {
    const meter = new EvaluationContext(undefined, PATTERN_LIMITS);
    return compilePattern(pattern).test(name, meter) !== false;
  } catch {
    // JSON Schema has JavaScript's patterns, some of which RE2 refuses.
    return true;
  }
}
