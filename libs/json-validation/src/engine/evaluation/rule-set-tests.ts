// Runs the examples in a rule set's `tests`.

import type { Issue } from '../../base/issues/issue.js';
import { messageOf } from '../../base/issues/message-of.js';
import { parseNow } from '../../base/json/instant.js';
import { quote } from '../../base/json/quote.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Limits } from '../../base/runtime/limits.js';
import { Slices } from '../../base/runtime/slices.js';
import type { Violation } from '../../language/components/errors.js';
import { Wording } from '../../language/interpreter/wording.js';
import type { ListOverlay } from '../../language/lists/lists.js';
import { closedBy } from '../../language/rule-sets/active-window.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import type { RuleSetTest } from '../../language/rule-sets/rule-set.js';
import { AsyncComponentError } from './component-answers.js';
import { Deadline } from './deadline.js';
import { RuleSetEvaluator } from './rule-set-evaluator.js';
import type { RuleSetResult } from './rule-set-result.js';
import { addViolations } from './violations.js';

/**
 * Runs a sound rule set's own tests, whatever its scopes and mode, and gives those that fail.
 * `lists` are drafts, which count wherever a test has no entries of its own.
 */
export async function runTests(
  ruleSet: LoadedRuleSet,
  limits: Limits,
  slices = new Slices(),
  lists?: ListOverlay,
): Promise<Issue[]> {
  const issues: Issue[] = [];
  for (const [index, test] of (ruleSet.source.tests ?? []).entries()) {
    await slices.pause();
    const deadline = new Deadline(limits.timeoutMs);
    const result = await evaluatorFor(ruleSet, index, limits, lists).evaluate(deadline);
    deadline.cancel();
    issues.push(...compare(result, test, index, limits));
  }
  return issues;
}

export function runTestsSync(ruleSet: LoadedRuleSet, limits: Limits): Issue[] {
  return (ruleSet.source.tests ?? []).flatMap((test, index) => {
    try {
      return compare(evaluatorFor(ruleSet, index, limits).evaluateSync(false), test, index, limits);
    } catch (error) {
      if (!(error instanceof AsyncComponentError)) throw error;
      return {
        pointer: `/tests/${index}`,
        message: `this test needs the asynchronous \`${error.component}\`; use addRuleSetAsync()`,
      };
    }
  });
}

function evaluatorFor(
  ruleSet: LoadedRuleSet,
  index: number,
  limits: Limits,
  drafts?: ListOverlay,
): RuleSetEvaluator {
  const { payload, context, now } = ruleSet.source.tests![index]!;
  // Copies, so that a component cannot change the stored tests.
  const evaluation = new EvaluationContext(
    structuredClone(payload),
    limits,
    structuredClone(context),
    parseNow(now),
  );
  evaluation.lists = new Map([...(drafts ?? []), ...(ruleSet.testLists?.[index] ?? [])]);
  // On the real clock, a test would fail before the window opens and after it has closed.
  const tested = now === undefined ? { ...ruleSet, window: undefined } : ruleSet;
  return new RuleSetEvaluator(tested, evaluation, new Wording(evaluation));
}

function compare(result: RuleSetResult, test: RuleSetTest, index: number, limits: Limits): Issue[] {
  if (result.outcome === test.expect) return [];
  const subject = test.name === undefined ? 'this test' : `test ${quote(test.name)}`;
  return [
    {
      pointer: `/tests/${index}`,
      message: `${subject} expects \`${test.expect}\`, but ${describe(result, test, limits)}`,
    },
  ];
}

function describe(result: RuleSetResult, { now }: RuleSetTest, limits: Limits): string {
  const field = now !== undefined && closedBy(result.ruleSet.window, { now: parseNow(now)! });
  if (field) return `at its \`now\` the rule set is skipped by \`${field}\``;
  if (result.outcome === 'pass') return 'the payload passes';
  if (result.outcome === 'skip') return 'the matchers miss the payload';
  const [error] = result.errors;
  if (result.outcome === 'error')
    return `component \`${error!.component}\` gave no answer: ${messageOf(error!.cause)}`;
  const violations: Violation[] = [];
  addViolations(result, limits, violations);
  return `the payload fails: ${violations[0]?.message}`;
}
