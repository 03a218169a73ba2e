// Finds the parts of `$context` that conditions may read. To name too much only costs time, and to
// leave something out would change a verdict, so whatever is in doubt counts as read.

import { partsOf, pathsOf, type Condition } from '../../language/conditions/condition.js';
import { leadingNames, type Path } from '../../language/paths/path.js';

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
  return [WHOLE, ...[...found, ...written.flatMap(readAfterUps)].map((names) => names.slice(0, 1))];
}

/** What a condition reads, apart from the conditions inside it. `inContext`: its element may be the context's. */
export function ownContextPathsOf(condition: Condition, inContext: boolean): ContextPath[] {
  const paths = pathsOf(condition);
  const climbed = inContext ? paths.flatMap(readAfterUps) : [];
  return [...paths.flatMap(readByPath), ...climbed, ...readByItself(condition)];
}

/** A `^` may lead back to the root, and the name after it to the request or a fact. */
function readAfterUps({ root, afterUps = [] }: Path): ContextPath[] {
  return root === 'body' ? [] : afterUps.map((name) => [name]);
}

function withParts(condition: Condition): Condition[] {
  return [condition, ...partsOf(condition).flatMap(withParts)];
}

function readByPath(path: Path): ContextPath[] {
  // No grammar allows it in a filter or an argument. If one ever does, its steps will not say so.
  const inside = path.text.includes('$context', 1) ? [WHOLE] : [];
  if (path.root !== 'context') return inside;
  const heads = (path.unionHeads ?? []).map((name) => [name]);
  return [...inside, leadingNames(path), ...heads, ...readAfterUps(path)];
}

/** A host's component and an expression read the context without a path. */
function readByItself(condition: Condition): ContextPath[] {
  if (condition.kind === 'custom') return [WHOLE];
  return (condition.kind === 'field' && condition.check.expression?.contextPaths()) || [];
}
