import { copyDocument } from '../../base/issues/copy-document.js';
import { IssueCollector } from '../../base/issues/issue-collector.js';
import type { Issue } from '../../base/issues/issue.js';
import { isObject, member } from '../../base/json/json-value.js';
import { describeType } from '../../base/json/quote.js';
import type { Limits } from '../../base/runtime/limits.js';
import type { Registry } from '../components/registry.js';
import { group, type Condition, type Conditions, type FactRead } from '../conditions/condition.js';
import { TreeBudget } from '../conditions/tree-budget.js';
import { ListUses, type ListOptions } from '../lists/list-uses.js';
import type { ListOverlay } from '../lists/lists.js';
import { readWindow, type ActiveWindow } from './active-window.js';
import { brokenCondition, ConditionLoader } from './load-conditions.js';
import { ruleSetDefinition, soundField } from './rule-set-fields.js';
import type { RuleSet } from './rule-set.js';
import { loadTestLists } from './test-lists.js';

/** A rule set, checked and parsed. */
export interface LoadedRuleSet extends Conditions {
  /** A private copy of what was given. It is a sound RuleSet only if there are no issues. */
  readonly source: RuleSet;
  readonly name: string;
  readonly description: string | undefined;
  readonly scopes: readonly string[];
  readonly mode: NonNullable<RuleSet['mode']>;
  readonly onError: NonNullable<RuleSet['onError']>;
  readonly status: number | undefined;
  readonly window: ActiveWindow | undefined;
  /** Whether its violations can depend on the language. */
  readonly hasMessages: boolean;
  /** The names of the lists that it uses, unknown ones too. */
  readonly lists: readonly string[];
  /** For each test, the lists that it sees in place of those in force. */
  readonly testLists: readonly ListOverlay[] | undefined;
  readonly issues: readonly Issue[];
  /** The engine adds these for the few rule sets that have such conditions. */
  readonly factReads?: ReadonlyMap<Condition, FactRead>;
  /** What the compiler and the index get, if some conditions are for the interpreter alone. */
  readonly compilable?: Conditions;
}

export function isInScope(ruleSet: LoadedRuleSet, scopes: readonly string[] = []): boolean {
  return ruleSet.scopes.length === 0 || ruleSet.scopes.some((scope) => scopes.includes(scope));
}

const NONE: readonly string[] = [];

/**
 * Never throws. Whatever has a fault is listed in `issues` and replaced by a condition that fails
 * when asked, so that a stored rule set that cannot be loaded still lets nothing through.
 */
export function loadRuleSet(
  given: unknown,
  registry: Registry,
  limits: Limits,
  storedAs?: string,
  listOptions?: ListOptions,
): LoadedRuleSet {
  const issues = new IssueCollector();
  const source = copyDocument(given, issues, limits.maxRuleSetBytes);
  if (isObject(source)) ruleSetDefinition().parse(source, issues);
  else if (issues.all.length === 0)
    issues.add(`a rule set must be an object, but this is ${describeType(source)}`);
  // Of a rule set that is too large to copy, the scopes, the mode and the window still count.
  const fields = isObject(source) ? source : given;
  const window = readWindow(fields, issues);
  const ownIssues = [...issues.all];

  const uses = new ListUses(registry.lists, listOptions);
  const loader = new ConditionLoader(registry, new TreeBudget(limits), uses);
  const matchers = loader.top(source, 'matcher', issues);
  const rules = loader.top(source, 'rule', issues);
  const testLists = loadTestLists(member(source, 'tests'), uses, issues.at('tests'), limits);
  if (ownIssues.length > 0) rules.push(brokenCondition('rule-set', true, ownIssues));

  const name = member(fields, 'name');
  const scopes = soundField(fields, 'scopes');
  return {
    source: (source ?? given) as RuleSet,
    name: storedAs ?? (typeof name === 'string' ? name : ''),
    description: soundField(fields, 'description') ?? undefined,
    scopes: scopes?.length ? [...new Set(scopes)] : NONE,
    mode: soundField(fields, 'mode') ?? 'enforce',
    onError: soundField(fields, 'onError') ?? 'refuse',
    status: soundField(fields, 'status'),
    window,
    hasMessages: loader.hasMessages,
    matchers: group('all', 'matchers', matchers),
    rules: group('all', 'rules', rules),
    lists: uses.names.size > 0 ? [...uses.names] : NONE,
    testLists,
    issues: issues.all,
  };
}
