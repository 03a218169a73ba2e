// Finds the parts of `$context` that conditions may read. To name too much only costs time, and to
// leave something out would change a verdict, so whatever is in doubt counts as read.

import { member } from '../../base/json/json-value.js';
import { partsOf, pathsOf, type Condition } from '../../language/conditions/condition.js';
import { NO_POLARITY } from '../../language/conditions/hints.js';
import { leadingNames, type Path } from '../../language/paths/path.js';
import { Route } from '../../language/paths/route.js';

/** The names that lead to a value, of which everything may be read. No names mean the whole context. */
export type ContextPath = readonly string[];

const WHOLE: ContextPath = [];

export function contextPathsOf(
  conditions: readonly Condition[],
  paths: readonly Path[] = [],
): ContextPath[] {
  const all = conditions.flatMap(withParts);
  const written = [...all.flatMap(pathsOf), ...paths];
  const found = [...written.flatMap(readByPath), ...all.flatMap(readByItself)];
  // From an element of a list in the context, `^` leads to any other part of it.
  if (found.length === 0 || !written.some(({ looksUp }) => looksUp)) return found;
  return [WHOLE, ...found.map((names) => names.slice(0, 1))];
}

/** What a condition reads, apart from the conditions inside it. */
export function ownContextPathsOf(condition: Condition): ContextPath[] {
  return [...pathsOf(condition).flatMap(readByPath), ...readByItself(condition)];
}

function withParts(condition: Condition): Condition[] {
  return [condition, ...partsOf(condition).flatMap(withParts)];
}

function readByPath(path: Path): ContextPath[] {
  // No grammar allows it in a filter or an argument. If one ever does, its steps will not say so.
  const inside = path.text.includes('$context', 1) ? [WHOLE] : [];
  return path.root === 'context' ? [...inside, leadingNames(path)] : inside;
}

/** A host's component and an expression read the context without a path. */
function readByItself(condition: Condition): ContextPath[] {
  if (condition.kind === 'custom') return [WHOLE];
  if (condition.kind !== 'field' || !condition.check.expression) return [];
  const context = new Route('context');
  const noted = new Set<Route>();
  condition.check.expression.reads({
    body: Route.UNKNOWN,
    self: Route.UNKNOWN,
    context,
    polarity: NO_POLARITY,
    note: ({ route }) => void noted.add(route),
  });
  const ends = (route: Route, names: ContextPath): ContextPath[] => {
    const branches = [...route.branches];
    const isEnd = branches.length === 0 && route !== context;
    if (isEnd || noted.has(route) || branches.some(({ kind }) => kind !== 'name')) return [names];
    return branches.flatMap((branch) => ends(branch, [...names, branch.key]));
  };
  const found = ends(context, WHOLE);
  if (found[0]?.length !== 0) return found;
  // It passes the context around, and so may reach the request or any fact whose name it spells.
  const sources = ['cel', 'variables', 'messageExpression'].map((key) =>
    member(condition.label.fields, key),
  );
  const text = JSON.stringify(sources).replace(/\\./g, ' ');
  const words = new Set([...text.match(/\w+/g)!, ...text.match(/[\w-]+/g)!]);
  return [WHOLE, ...Array.from(words, (word) => [word])];
}
