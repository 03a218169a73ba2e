// The fields that the form offers: those that the handlers declare, and those seen in payloads.
// Both are walked level by level within a budget, so the fields near the top always make it in.

import { inFull, step } from './paths';
import { branchesOf, choicesOf, elementOf, isObject, jsonType, typesOf } from './shapes';
import type { Shape } from './shapes';

export interface FieldHint {
  /** Such as `$.items[*].sku`. */
  path: string;
  /** JSON types other than null. The declared ones, or else those that were seen. */
  types: string[];
  format?: string;
  description?: string;
  /** For a field of a fact, the fact's description. */
  source?: string;
  /** The values that a handler's schema lists. */
  choices: unknown[];
  examples: unknown[];
}

const MAX_FIELDS = 2000;
const MAX_DEPTH = 8;
const MAX_VISITS = 50_000;
const MAX_ELEMENTS = 20;
const MAX_EXAMPLES = 8;
const MAX_CHOICES = 500;
const MAX_PATH = 300;
const MASKED = '(hidden)';

type Hints = Map<string, FieldHint>;

export function fieldHints(schemas: object[], payloads: unknown[]): FieldHint[] {
  const hints: Hints = new Map();
  addDeclared(hints, schemas);
  addSeen(hints, payloads);
  hints.delete('$');
  return [...hints.values()];
}

/** The fields that one schema declares, for a value that stands at `start`. */
export function hintsUnder(start: string, schema: object): FieldHint[] {
  const hints: Hints = new Map();
  addDeclared(hints, [schema], start);
  return [...hints.values()];
}

function addDeclared(hints: Hints, schemas: object[], start = '$'): void {
  const queue = schemas.map((root) => ({ root, shape: root as Shape, path: start, above: [root] }));
  for (const { root, shape, path, above } of queue) {
    // Some room is left for the fields that only payloads have.
    const hint = hintAt(hints, path, MAX_FIELDS * 0.75);
    if (!hint) continue;
    for (const branch of branchesOf(root, shape)) {
      for (const type of typesOf(branch)) if (type !== 'null') add(hint.types, type);
      for (const value of choicesOf(branch) ?? []) add(hint.choices, value, MAX_CHOICES);
      for (const value of [branch.examples ?? []].flat()) addExample(hint, value);
      hint.format ??= branch.format;
      hint.description ??= branch.description;
      const below = Object.entries(branch.properties ?? {}).map(
        ([name, child]) => [step(name), child] as const,
      );
      if (branch.items) below.push(['[*]', elementOf(branch) ?? {}]);
      for (const [next, child] of below) {
        // A shape that holds itself is followed once round.
        if (above.length > MAX_DEPTH || queue.length > MAX_VISITS || above.includes(child))
          continue;
        queue.push({ root, shape: child, path: path + next, above: [...above, child] });
      }
    }
  }
}

function addSeen(hints: Hints, payloads: unknown[]): void {
  const declared = new Set([...hints.values()].filter(({ types }) => types.length > 0));
  const queue = payloads.slice(0, 200).map((value) => ({ value, path: '$', depth: 0 }));
  for (const { value, path, depth } of queue) {
    const hint = hintAt(hints, path, MAX_FIELDS);
    if (!hint || value === null || value === undefined || value === MASKED) continue;
    if (!declared.has(hint)) add(hint.types, jsonType(value));
    if (hint.types.includes(jsonType(value))) addExample(hint, value);
    const visit = (next: string, child: unknown) =>
      queue.length < MAX_VISITS &&
      queue.push({ value: child, path: path + next, depth: depth + 1 });
    if (depth === MAX_DEPTH) continue;
    if (Array.isArray(value)) for (const item of value.slice(0, MAX_ELEMENTS)) visit('[*]', item);
    else if (isObject(value))
      for (const name of Object.keys(value).slice(0, 200)) visit(step(name), value[name]);
  }
}

function hintAt(hints: Hints, path: string, most: number): FieldHint | undefined {
  if (!hints.has(path) && hints.size <= most && path.length <= MAX_PATH)
    hints.set(path, { path, types: [], choices: [], examples: [] });
  return hints.get(path);
}

function add<T>(list: T[], value: T, most = Infinity): void {
  if (list.length < most && !list.includes(value)) list.push(value);
}

function addExample({ examples }: FieldHint, value: unknown): void {
  // A longer integer has lost digits by now.
  const fits =
    typeof value === 'string'
      ? value !== '' && value.length <= 60
      : typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  if (fits) add(examples, value, MAX_EXAMPLES);
}

/** A path as hints spell it. `element` is what `@` stands for. */
export function hintPath(path: string, element = '$'): string {
  return inFull(path)
    .replace(/^@/, () => element)
    .replace(/\[(?:-?\d+|\?[^\]]*)\]/g, '[*]');
}

export function hintFor(
  fields: readonly FieldHint[],
  path: string,
  element?: string,
): FieldHint | undefined {
  if (/^(?:count|sum|avg|min|max)\(|\.(?:length|size|sum|avg|min|max)\(\)$/.test(path))
    return { path, types: ['number'], choices: [], examples: [] };
  const wanted = hintPath(path, element);
  return fields.find((hint) => hint.path === wanted);
}
