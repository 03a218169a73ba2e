// Finds the values of a payload that conditions compare with one another.

import { isGroup, partsOf, type Condition } from '../conditions/condition.js';
import { makePath, type Path } from '../paths/path.js';
import { namePatternOf, type NamePattern } from './name-pattern.js';

/** One side of a comparison. Its path starts at the body or the context. */
interface Side {
  readonly path: Path;
  readonly pattern: NamePattern;
}

const BODY: Side = { path: makePath('$', 'body', []), pattern: [] };
const ELEMENTS = makePath('@[*]', 'element', [{ kind: 'wildcard' }]);

/** Gives the sides of each comparison. `element` is what `@` means. */
export function comparisonsIn(conditions: readonly Condition[], element = BODY): Side[][] {
  return conditions.flatMap((condition) => {
    if (isGroup(condition)) return comparisonsIn(condition.children, element);
    if (condition.kind === 'custom' || condition.kind === 'unique') return [];
    const self = () => from(element, condition.path);
    if (condition.kind !== 'field')
      return comparisonsIn(partsOf(condition), from(self(), ELEMENTS));
    const { operandPath, expression } = condition.check;
    if (operandPath) return [[self(), from(element, operandPath)]];
    return expression?.compares().map((paths) => paths.map((path) => from(self(), path))) ?? [];
  });
}

function from(element: Side, path: Path): Side {
  const pattern = namePatternOf(path);
  if (path.root !== 'element') return { path, pattern };
  const { text, root, steps } = element.path;
  return {
    path: { ...path, text: `${text} ${path.text}`, root, steps: [...steps, ...path.steps] },
    pattern: [...element.pattern, ...pattern],
  };
}
