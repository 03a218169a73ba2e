// Finds the parts of `$context` that conditions may read. To name too much only costs time, and to
// leave something out would change a verdict, so whatever is in doubt counts as read.

import type { Check } from '../../language/conditions/check.js';
import { isGroup, type Condition } from '../../language/conditions/condition.js';
import { NO_POLARITY } from '../../language/conditions/hints.js';
import type { Path } from '../../language/paths/path.js';
import { Route } from '../../language/paths/route.js';

/** The names that lead to a value, of which everything may be read. No names mean the whole context. */
export type ContextPath = readonly string[];

const WHOLE: ContextPath = [];

export function contextPathsOf(
  conditions: readonly Condition[],
  paths: readonly Path[] = [],
): ContextPath[] {
  const finder = new Finder();
  for (const condition of conditions) finder.condition(condition);
  for (const path of paths) finder.path(path);
  // From an element of a list in the context, `^` leads to any other part of it.
  return finder.looksUp && finder.found.length > 0 ? [WHOLE] : finder.found;
}

class Finder {
  readonly found: ContextPath[] = [];
  looksUp = false;

  condition(condition: Condition): void {
    if (isGroup(condition)) return condition.children.forEach((child) => this.condition(child));
    if (condition.kind === 'custom') return void this.found.push(WHOLE);
    this.path(condition.path);
    if (condition.kind === 'field') this.check(condition.check);
    else if (condition.kind !== 'unique') {
      if (condition.pick) this.condition(condition.pick);
      this.condition(condition.body);
    }
  }

  path({ root, steps, text, looksUp }: Path): void {
    if (looksUp) this.looksUp = true;
    // No grammar allows it in a filter or an argument. If one ever does, its steps will not say so.
    if (text.includes('$context', 1)) this.found.push(WHOLE);
    if (root !== 'context') return;
    const names: string[] = [];
    for (const step of steps) {
      if (step.kind !== 'name') break;
      names.push(step.name);
    }
    this.found.push(names);
  }

  private check({ operandPath, expression }: Check): void {
    if (operandPath) this.path(operandPath);
    if (!expression) return;
    const context = new Route('context');
    const noted = new Set<Route>();
    expression.reads({
      body: Route.UNKNOWN,
      self: Route.UNKNOWN,
      context,
      polarity: NO_POLARITY,
      note: ({ route }) => void noted.add(route),
    });
    const visit = (route: Route, names: ContextPath): void => {
      const branches = [...route.branches];
      const isEnd = branches.length === 0 && route !== context;
      if (isEnd || noted.has(route) || branches.some(({ kind }) => kind !== 'name'))
        this.found.push(names);
      else for (const branch of branches) visit(branch, [...names, branch.key]);
    };
    visit(context, WHOLE);
  }
}
