// Finds the conditions of a rule set that read facts. Compiled code and the index run before any fact is
// loaded, and would take it for missing. They get a tree in which those conditions look like custom
// components, which they never decide. So a request whose other matchers are false loads nothing.

import {
  isGroup,
  pathsOf,
  type Condition,
  type FactRead,
  type Group,
} from '../../language/conditions/condition.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { ownContextPathsOf } from './context-paths.js';

export function withFactReads(
  ruleSet: LoadedRuleSet,
  facts: ReadonlyMap<string, unknown>,
): LoadedRuleSet {
  const factReads = new Map<Condition, FactRead>();
  let isChanged = false;

  const inGroup = (group: Group, excusedAs: boolean): Group => ({
    ...group,
    children: group.children.map((child) => visit(child, excusedAs !== (group.kind === 'none'))),
  });

  const visit = (condition: Condition, excusedAs: boolean): Condition => {
    if (isGroup(condition)) return inGroup(condition, excusedAs);
    if (condition.kind === 'custom') return condition;
    const inner =
      'body' in condition
        ? {
            ...condition,
            pick: condition.pick && inGroup(condition.pick, !excusedAs),
            body: inGroup(condition.body, excusedAs),
          }
        : condition;
    const heads = facts.size > 0 ? ownContextPathsOf(condition).map(([head = '']) => head) : [];
    const names = [...new Set(heads)].filter((head) => facts.has(head));
    if (names.length > 0) factReads.set(condition, { names, excusedAs });
    // Only the interpreter tells the host's own context from the one with the request in it.
    else if (!pathsOf(condition).some(({ root, head }) => root === 'context' && head === undefined))
      return inner;
    isChanged = true;
    return { kind: 'custom', label: condition.label, excusedAs, ask: () => ({ truth: undefined }) };
  };

  const compilable = {
    matchers: inGroup(ruleSet.matchers, false),
    rules: inGroup(ruleSet.rules, true),
  };
  return isChanged ? { ...ruleSet, compilable, ...(factReads.size > 0 && { factReads }) } : ruleSet;
}
