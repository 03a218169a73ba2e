import type { Violation } from '../components/errors.js';
import type { Issue } from '../issues/issue.js';
import { messageOf } from '../issues/message-of.js';
import { parseNow } from '../json/instant.js';
import { quote } from '../json/quote.js';
import type { LoadedRuleSet } from '../rule-sets/load-rule-set.js';
import type { RuleSetTest } from '../rule-sets/rule-set.js';
import { Walk } from '../runtime/evaluation-context.js';
import type { Limits } from '../runtime/limits.js';
import { AsyncComponentError } from './component-answers.js';
import { Deadline } from './deadline.js';
import { Assessment } from './rule-set-evaluator.js';
import type { Finding } from './rule-set-result.js';
import { addViolations } from './violations.js';

/** Runs a sound rule set's own tests, whatever its scopes and mode, and gives those that fail. */
export async function runTests(ruleSet: LoadedRuleSet, limits: Limits): Promise<Issue[]> {
  const issues: Issue[] = [];
  for (const [index, test] of (ruleSet.source.tests ?? []).entries()) {
    const assessment = assess(ruleSet, test, limits);
    const deadline = new Deadline(limits.timeoutMs);
    const finding =
      assessment.attempt() ?? (await assessment.finish(deadline).finally(() => deadline.cancel()));
    issues.push(...compare(finding, test, index, limits));
  }
  return issues;
}

export function runTestsSync(ruleSet: LoadedRuleSet, limits: Limits): Issue[] {
  return (ruleSet.source.tests ?? []).flatMap((test, index) => {
    try {
      return compare(assess(ruleSet, test, limits).finishSync(false), test, index, limits);
    } catch (error) {
      if (!(error instanceof AsyncComponentError)) throw error;
      return {
        pointer: `/tests/${index}`,
        message: `this test needs the asynchronous \`${error.component}\`; use addRuleSetAsync()`,
      };
    }
  });
}

function assess(
  ruleSet: LoadedRuleSet,
  { payload, context, now }: RuleSetTest,
  limits: Limits,
): Assessment {
  // Copies, so that a component cannot change the stored tests.
  return new Assessment(
    ruleSet,
    new Walk(structuredClone(payload), limits, structuredClone(context), parseNow(now)),
  );
}

function compare(finding: Finding, test: RuleSetTest, index: number, limits: Limits): Issue[] {
  if (finding.outcome === test.expect) return [];
  const subject = test.name === undefined ? 'this test' : `test ${quote(test.name)}`;
  return [
    {
      pointer: `/tests/${index}`,
      message: `${subject} expects \`${test.expect}\`, but ${describe(finding, limits)}`,
    },
  ];
}

function describe(finding: Finding, limits: Limits): string {
  if (finding.outcome === 'pass') return 'the payload passes';
  if (finding.outcome === 'skip') return 'the matchers miss the payload';
  const [error] = finding.errors;
  if (finding.outcome === 'error')
    return `component \`${error!.component}\` gave no answer: ${messageOf(error!.cause)}`;
  const violations: Violation[] = [];
  addViolations(finding, limits, violations);
  return `the payload fails: ${violations[0]?.message}`;
}
