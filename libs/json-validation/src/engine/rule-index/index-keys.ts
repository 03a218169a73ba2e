// Finds in a rule set's matchers the keys under which the index can file it.

import {
  translationOf,
  type Condition,
  type Elements,
  type Field,
} from '../../language/conditions/condition.js';
import type { Constraint, Span } from '../../language/conditions/constraint.js';
import { NUMBER, type View } from '../../language/conditions/views.js';
import { sourceOf, type Root } from '../../language/paths/path.js';
import { opensList, type FieldStep } from './list-values.js';
import { LONGEST_PREFIX } from './lookups/prefix.js';

/** How a field's value finds a rule set. */
interface Finding {
  readonly lookup: 'exact' | 'prefix' | 'interval';
  readonly view: View | undefined;
  /** Scalars, prefixes or spans, as the lookup takes them. */
  readonly values: readonly unknown[];
  /** How many of the matchers' tests cannot be false once the key is met. */
  readonly settles: number;
}

/** The matchers are false unless a value of the field meets one of `values`, or is unknown. */
export interface IndexKey extends Finding {
  /** The same for keys that read the same field, through the same view, into the same lookup. */
  readonly id: string;
  readonly root: Root;
  readonly steps: readonly FieldStep[];
}

/** Lists within lists, which are read by recursion. */
const MAX_LISTS = 4;
const ELEMENTS: FieldStep = { kind: 'elements' };

/** A plain key takes one read and one look in a map, so nobody pays for it. */
export function isPlain({ view, steps }: IndexKey): boolean {
  return !view && !steps.some(opensList);
}

/** Audited rule sets pay from a total of their own, so they share only plain keys with the others. */
export function indexKeysOf(matchers: Condition, isAudited = false): IndexKey[] {
  const keys = keysOf(matchers, false);
  return isAudited
    ? keys.map((key) => (isPlain(key) ? key : { ...key, id: `audited ${key.id}` }))
    : keys;
}

/** What a payload must have for a condition not to be false. Outside a list, `@` is the body. */
function keysOf(condition: Condition, inList: boolean): IndexKey[] {
  if (condition.kind === 'all') {
    const keys = new Map<string, IndexKey>();
    for (const key of condition.children.flatMap((child) => keysOf(child, inList))) {
      const twin = keys.get(key.id);
      keys.set(key.id, twin ? both(twin, key) : key);
    }
    return [...keys.values()].sort((a, b) => b.values.length - a.values.length);
  }
  if (condition.kind === 'any') {
    const [first = [], ...others] = condition.children.map((child) => keysOf(child, inList));
    return first.flatMap((key) => {
      const twins = others.map((keys) => keys.find(({ id }) => id === key.id));
      if (twins.includes(undefined)) return [];
      const values = [key, ...twins].flatMap((twin) => twin!.values);
      return { ...key, values: distinct(key.lookup, values), settles: 0 };
    });
  }
  if (condition.kind !== 'field' && condition.kind !== 'some') return [];
  const translation = translationOf(condition, 'reasoning');
  if (translation) return keysOf(translation, inList);
  const { path, quantifier } = condition;
  if (!path.chain || (path.many && quantifier !== 'some') || (inList && path.root !== 'element'))
    return [];
  return condition.kind === 'field' ? keysOfField(condition) : keysOfSome(condition);
}

function keysOfField(field: Field): IndexKey[] {
  const { constraint } = field.check;
  const finding = constraint && findingOf(constraint);
  return finding ? keyAt(field, constraint.kind === 'has-element' ? [ELEMENTS] : [], finding) : [];
}

function keysOfSome(some: Elements): IndexKey[] {
  if (some.pick) return [];
  const tests = countTests(some.body);
  return keysOf(some.body, true).flatMap((key) =>
    keyAt(some, [ELEMENTS, ...key.steps], { ...key, settles: key.settles === tests ? 1 : 0 }),
  );
}

function findingOf(constraint: Constraint): Finding | undefined {
  if (constraint.kind === 'range') {
    const { min, max } = constraint;
    return { lookup: 'interval', view: NUMBER, values: [{ min, max }], settles: 1 };
  }
  const { view } = constraint;
  if (constraint.kind === 'interval') {
    const { min, max, loose } = constraint;
    return { lookup: 'interval', view, values: [{ min, max }], settles: loose ? 0 : 1 };
  }
  if (constraint.kind === 'prefix') {
    const starts = constraint.starts();
    if (!starts) return undefined;
    const values = starts.prefixes.map((prefix) => prefix.slice(0, LONGEST_PREFIX));
    const loose = starts.loose || starts.prefixes.some(({ length }) => length > LONGEST_PREFIX);
    return { lookup: 'prefix', view, values, settles: loose ? 0 : 1 };
  }
  let { values } = constraint;
  if (constraint.kind === 'one-of') {
    if (constraint.negated) return undefined;
    // Where a missing value is undecidable, the rule set applies without it.
    if (constraint.needsValue) values = [...values, undefined];
  }
  return { lookup: 'exact', view, values, settles: 1 };
}

const viewNumbers = new Map<View | undefined, number>();

function keyAt(
  { path }: Field | Elements,
  further: readonly FieldStep[],
  { lookup, view, values, settles }: Finding,
): IndexKey[] {
  const own = path.steps as readonly FieldStep[];
  const steps = further.length > 0 ? [...own, ...further] : own;
  // Filed under no value, a rule set could not be reached by an unknown one either.
  if (values.length === 0 || steps.filter(opensList).length > MAX_LISTS) return [];
  if (!viewNumbers.has(view)) viewNumbers.set(view, viewNumbers.size);
  const { root } = path;
  const id = `${lookup} ${viewNumbers.get(view)} ${sourceOf(root)} ${JSON.stringify(steps)}`;
  return [{ id, root, steps, lookup, view, values: distinct(lookup, values), settles }];
}

function distinct(lookup: Finding['lookup'], values: readonly unknown[]): readonly unknown[] {
  if (values.length === 1) return values;
  if (lookup !== 'interval') return [...new Set(values)];
  const spans = values as readonly Span[];
  return [...new Map(spans.map((span) => [`${span.min} ${span.max}`, span])).values()];
}

/** Two bounds on one value make one span. Of any other two keys either would do, so the narrower stays. */
function both(one: IndexKey, other: IndexKey): IndexKey {
  const values = [...one.values, ...other.values];
  // In a list, each bound may be met by a different value.
  if (one.lookup !== 'interval' || values.length > 2 || one.steps.some(opensList))
    return one.values.length < other.values.length ? one : other;
  const [a, b] = values as [Span, Span];
  const span = { min: Math.max(a.min, b.min), max: Math.min(a.max, b.max) };
  return { ...one, values: [span], settles: one.settles + other.settles };
}

/** How many tests a plain conjunction makes. When keys that settle as many are met, it is not false. */
export function countTests(condition: Condition): number {
  const translation = translationOf(condition, 'reasoning');
  if (translation) return countTests(translation);
  if (condition.kind === 'all')
    return condition.children.reduce((sum, child) => sum + countTests(child), 0);
  return condition.kind === 'field' || condition.kind === 'some' ? 1 : Infinity;
}
