// Finds the conditions of a rule set that read facts. Compiled code and the index run before any fact is
// loaded, and would take it for missing. They get a tree in which those conditions look like custom
// components, which they never decide. So a request whose other matchers are false loads nothing.

import {
  isGroup,
  pathsOf,
  type Condition,
  type Elements,
  type FactRead,
  type Field,
  type Group,
  type Unique,
} from '../../language/conditions/condition.js';
import type { Path } from '../../language/paths/path.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { ownContextPathsOf } from './context-paths.js';

export function withFactReads(
  ruleSet: LoadedRuleSet,
  facts: ReadonlyMap<string, unknown>,
): LoadedRuleSet {
  const factReads = new Map<Condition, FactRead>();
  let isChanged = false;

  const inGroup = (group: Group, excusedAs: boolean, inContext = false): Group => ({
    ...group,
    children: group.children.map((child) =>
      visit(child, excusedAs !== (group.kind === 'none'), inContext),
    ),
  });

  const visit = (condition: Condition, excusedAs: boolean, inContext: boolean): Condition => {
    if (isGroup(condition)) return inGroup(condition, excusedAs, inContext);
    if (condition.kind === 'custom') return condition;
    const { root } = condition.path;
    const entersContext = root === 'context' || (root === 'element' && inContext);
    const inner =
      'body' in condition
        ? {
            ...condition,
            pick: condition.pick && inGroup(condition.pick, !excusedAs, entersContext),
            body: inGroup(condition.body, excusedAs, entersContext),
          }
        : condition;
    const heads =
      facts.size > 0 ? ownContextPathsOf(condition, inContext).map(([head = '']) => head) : [];
    const names = [...new Set(heads)].filter((head) => facts.has(head));
    if (names.length === 0 && !pathsOf(condition).some(readsWholeContext)) return inner;
    isChanged = true;
    if (names.length === 0) return interpreted(inner);
    factReads.set(condition, { names, excusedAs });
    return { kind: 'custom', label: condition.label, excusedAs, ask: () => ({ truth: undefined }) };
  };

  const compilable = {
    matchers: inGroup(ruleSet.matchers, false),
    rules: inGroup(ruleSet.rules, true),
  };
  return isChanged ? { ...ruleSet, compilable, ...(factReads.size > 0 && { factReads }) } : ruleSet;
}

/** Only the interpreter tells the host's own context from the one with the request in it. */
function readsWholeContext({ root, head }: Path): boolean {
  return root === 'context' && head === undefined;
}

/** With paths whose steps cannot be told, so that compiled code asks the interpreter and the index has no key. */
function interpreted(condition: Field | Unique | Elements): Condition {
  const opaque = (path: Path): Path => ({ ...path, chain: false, query: undefined });
  const path = opaque(condition.path);
  if (condition.kind !== 'field') return { ...condition, path };
  const { expression: _, operandPath, keyPaths, ...check } = condition.check;
  return {
    ...condition,
    path,
    check: {
      ...check,
      operandPath: operandPath && opaque(operandPath),
      keyPaths: keyPaths?.map(opaque),
    },
  };
}
