// What a rule's expressions read of `context`, and what `context` therefore is to them. The request and
// the facts are added for all rule sets together, so a rule must see only those that it names itself.

import { isObject, member, setMember, type JsonObject } from '../../../base/json/json-value.js';
import { lazy } from '../../../base/libraries/lazy.js';
import type { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { NO_POLARITY } from '../../conditions/hints.js';
import { Route } from '../../paths/route.js';
import { noteReads } from './reads.js';
import type { CelNode } from './syntax.js';

/** The names that lead to a value. No names mean the whole context. */
type Names = readonly string[];

/** `source`: the rule as it was written. */
export function contextPathsIn(roots: ReadonlyMap<string, CelNode>, source: unknown): Names[] {
  const context = new Route('context');
  const noted = new Set<Route>();
  noteReads(roots, {
    body: Route.UNKNOWN,
    self: Route.UNKNOWN,
    context,
    polarity: NO_POLARITY,
    note: ({ route }) => void noted.add(route),
  });
  const ends = (route: Route, names: Names): Names[] => {
    const branches = [...route.branches];
    const isEnd = branches.length === 0 && route !== context;
    if (isEnd || noted.has(route) || branches.some(({ kind }) => kind !== 'name')) return [names];
    return branches.flatMap((branch) => ends(branch, [...names, branch.key]));
  };
  const found = ends(context, []);
  if (found[0]?.length !== 0) return found;
  // It passes the context around, and so may reach the request or any fact whose name it spells.
  const text = JSON.stringify(source).replace(/\\./g, ' ');
  const words = new Set([...text.match(/\w+/g)!, ...text.match(/[\w-]+/g)!]);
  return [[], ...Array.from(words, (word) => [word])];
}

/** Gives the host's own context, with the added members that these paths name. */
export function contextSeenBy(pathsOf: () => readonly Names[]) {
  const reads = lazy(() => {
    const paths = pathsOf();
    return { isWhole: paths[0]?.length === 0, names: paths.flatMap(([name]) => name ?? []) };
  });
  return (evaluation: EvaluationContext): unknown => {
    const { context, ownContext: own } = evaluation;
    if (context === own) return own;
    const { isWhole, names } = reads();
    // Whoever only picks members by name cannot tell that there are others.
    if (!isWhole && (own === undefined || isObject(own))) return context;
    return evaluation.once(reads, () => {
      let seen: JsonObject | undefined;
      for (const name of names) {
        const added = member(own, name) === undefined ? member(context, name) : undefined;
        if (added !== undefined) setMember((seen ??= isObject(own) ? { ...own } : {}), name, added);
      }
      return seen ?? own;
    });
  };
}
