// Reads JSON Schema as far as a form needs it: references are followed, and unions are laid flat.

export interface Shape {
  $ref?: string;
  title?: string;
  description?: string;
  type?: string | string[];
  format?: string;
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  examples?: unknown[];
  properties?: Record<string, Shape>;
  propertyNames?: { pattern?: string };
  required?: string[];
  items?: Shape | Shape[];
  allOf?: Shape[];
  anyOf?: Shape[];
  oneOf?: Shape[];
}

const MAX_BRANCHES = 64;
const MAX_STEPS = 2000;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function own<T>(holder: Record<string, T> | undefined, key: string): T | undefined {
  return holder && Object.hasOwn(holder, key) ? holder[key] : undefined;
}

export function resolve(root: object, reference: string): Shape | undefined {
  if (!reference.startsWith('#')) return undefined;
  let part: unknown = root;
  for (const token of reference.split('/').slice(1)) {
    const key = unescaped(token).replaceAll('~1', '/').replaceAll('~0', '~');
    part = typeof part === 'object' && part ? own(part as Record<string, unknown>, key) : undefined;
  }
  return isObject(part) ? part : undefined;
}

function unescaped(token: string): string {
  try {
    return decodeURIComponent(token);
  } catch {
    return token;
  }
}

/** The alternatives that a schema allows, each without references or unions at its top. */
export function branchesOf(root: object, schema: Shape | undefined): Shape[] {
  let steps = 0;
  const visit = (shape: Shape | undefined, depth: number): Shape[] => {
    if (!isObject(shape as unknown) || depth > 16 || ++steps > MAX_STEPS) return [{}];
    const { $ref, allOf = [], anyOf, oneOf, ...rest } = shape!;
    const parts = allOf.map((part) => visit(part, depth + 1));
    if (typeof $ref === 'string') parts.push(visit(resolve(root, $ref), depth + 1));
    for (const union of [anyOf, oneOf]) {
      // A union that only says which fields are required adds no alternatives.
      if (union && !union.every(onlyRequires))
        parts.push(union.flatMap((part) => visit(part, depth + 1)));
    }
    return parts.reduce<Shape[]>(
      (sofar, next) => sofar.flatMap((a) => next.map((b) => both(a, b))).slice(0, MAX_BRANCHES),
      [rest],
    );
  };
  return visit(schema, 0);
}

function onlyRequires({ required, properties = {}, ...rest }: Shape): boolean {
  const isEmpty = (part: object) => Object.keys(part).length === 0;
  return !!required && isEmpty(rest) && Object.values(properties).every(isEmpty);
}

function both(outer: Shape, inner: Shape): Shape {
  const shape = { ...inner, ...outer };
  if (outer.properties) shape.properties = { ...outer.properties, ...inner.properties };
  if (outer.required && inner.required) shape.required = [...outer.required, ...inner.required];
  return shape;
}

export function jsonType(value: unknown): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

/** The values that a branch is limited to. */
export function choicesOf(shape: Shape): unknown[] | undefined {
  return 'const' in shape ? [shape.const] : shape.enum;
}

/** A branch's JSON types, where an integer is a number. Empty if it takes any. */
export function typesOf(shape: Shape): string[] {
  const types = shape.type ?? choicesOf(shape)?.map(jsonType) ?? (shape.properties ? 'object' : []);
  return [...new Set([types].flat().map((type) => (type === 'integer' ? 'number' : type)))];
}

/** The schema of every element. A tuple has none. */
export function elementOf({ items }: Shape): Shape | undefined {
  return Array.isArray(items) ? undefined : (items ?? {});
}

/**
 * One object's schema from a union of them. A member that is a constant in each becomes a choice,
 * and the other members are those of the branches that the present choice leaves.
 */
export function narrow(branches: Shape[], read: (key: string) => unknown): Shape {
  const [first = {}] = branches;
  if (branches.length <= 1) return first;
  const choices = (branch: Shape, key: string) => choicesOf(own(branch.properties, key) ?? {});
  const tag = Object.keys(first.properties ?? {}).find(
    (key) =>
      branches.every((branch) => choices(branch, key)?.length === 1) &&
      new Set(branches.map((branch) => choices(branch, key)![0])).size > 1,
  );
  const left = tag ? branches.filter((one) => choices(one, tag)![0] === read(tag)) : branches;
  const sources = left.length > 0 ? left : [sharedBy(branches)];
  const properties = Object.fromEntries(
    sources.flatMap((one) => Object.entries(one.properties ?? {})),
  );
  if (tag) properties[tag] = { enum: [...new Set(branches.map((one) => choices(one, tag)![0]))] };
  return { ...first, properties, required: sharedBy(sources).required };
}

function sharedBy(branches: Shape[]): Shape {
  const { properties = {}, required = [] } = branches[0]!;
  const everywhere = ([key]: [string, Shape]) => branches.every((one) => own(one.properties, key));
  return {
    properties: Object.fromEntries(Object.entries(properties).filter(everywhere)),
    required: required.filter((key) => branches.every((one) => one.required?.includes(key))),
  };
}
