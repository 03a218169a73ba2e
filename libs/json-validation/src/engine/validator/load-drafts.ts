// Loads the rule sets that an administrator sends, before anything is saved.

import { InvalidRuleSetError, type Issue } from '../../base/issues/issue.js';
import { isList } from '../../base/json/json-value.js';
import { quote } from '../../base/json/quote.js';
import { Slices } from '../../base/runtime/slices.js';
import type { ListOverlay } from '../../language/lists/lists.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { runTests } from '../evaluation/rule-set-tests.js';
import { tooManyRuleSets, type Engine } from './engine.js';

const MAX_ISSUES = 1000;

export interface DraftOptions {
  readonly tested?: boolean;
  /** Picks the drafts that are taken as they are, with their faults and without their tests. */
  readonly isUnchecked?: (draft: LoadedRuleSet) => boolean;
  /** Draft lists, which the rule sets may name too. */
  readonly lists?: ListOverlay;
  /** The list's own pointer. */
  readonly at?: string;
}

/** Loads one rule set or a list, and throws with the faults of all. */
export async function loadDrafts(
  given: unknown,
  engine: Engine,
  { tested = true, isUnchecked, lists, at = '' }: DraftOptions = {},
): Promise<LoadedRuleSet[]> {
  const issues: Issue[] = [];
  const names = new Set<string>();
  const list = isList(given) ? given : [given];
  if (list.length > engine.limits.maxRuleSets)
    throw new InvalidRuleSetError([{ pointer: '', message: tooManyRuleSets(engine.limits) }]);
  const slices = new Slices();
  const ruleSets: LoadedRuleSet[] = [];
  for (const [index, draft] of list.entries()) {
    await slices.pause();
    const ruleSet = engine.load(draft, undefined, { lists });
    await slices.pause();
    let own: Issue[] = [];
    if (!isUnchecked?.(ruleSet)) {
      own =
        tested && ruleSet.issues.length === 0
          ? await runTests(ruleSet, engine.limits, slices, lists)
          : ruleSet.issues.slice(0, MAX_ISSUES + 1);
    }
    if (ruleSet.name && names.has(ruleSet.name))
      own.push({ pointer: '/name', message: `the list holds ${quote(ruleSet.name)} twice` });
    names.add(ruleSet.name);
    for (const { pointer, message } of own)
      issues.push({ pointer: isList(given) ? `${at}/${index}${pointer}` : pointer, message });
    // After a fault nothing is saved, so nothing more need be kept.
    if (issues.length === 0) ruleSets.push(ruleSet);
    if (issues.length > MAX_ISSUES) {
      issues.splice(MAX_ISSUES, Infinity, {
        pointer: '',
        message: `only the first ${MAX_ISSUES} faults are listed`,
      });
      break;
    }
  }
  if (issues.length > 0) throw new InvalidRuleSetError(issues);
  return ruleSets;
}

export async function loadDraft(
  given: unknown,
  engine: Engine,
  expectedName?: string,
  options?: DraftOptions,
): Promise<LoadedRuleSet> {
  if (isList(given))
    throw new InvalidRuleSetError([{ pointer: '', message: 'expected one rule set, not a list' }]);
  const [ruleSet] = await loadDrafts(given, engine, options);
  if (expectedName === undefined || ruleSet!.name === expectedName) return ruleSet!;
  throw new InvalidRuleSetError([
    {
      pointer: '/name',
      message: `must be ${quote(expectedName)}, the name that it is saved under`,
    },
  ]);
}
