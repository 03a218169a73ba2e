// What `parseExpression` and `parseFilter` share: a rule that stands outside any rule set.

import { copyDocument } from '../../base/issues/copy-document.js';
import { IssueCollector } from '../../base/issues/issue-collector.js';
import { InvalidRuleSetError } from '../../base/issues/issue.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../base/runtime/limits.js';
import { readDocuments } from '../../base/text/read-text.js';
import { TextFault } from '../../base/text/text-document.js';
import type { Condition } from '../conditions/condition.js';
import { TreeBudget } from '../conditions/tree-budget.js';
import type { ConditionResult } from '../interpreter/condition-result.js';
import { Interpreter } from '../interpreter/interpreter.js';
import { bodyPlace } from '../paths/place.js';

/** Loads an expression or a filter that stands outside any rule set, from a value or from text. */
export function loadAlone(
  subject: string,
  input: unknown,
  parse: (source: unknown, issues: IssueCollector, budget: TreeBudget) => Condition | undefined,
): { source: unknown; condition: Condition } {
  const issues = new IssueCollector();
  const value = typeof input === 'string' ? readOne(input, issues) : input;
  const source =
    issues.all.length > 0 ? undefined : copyDocument(value, issues, DEFAULT_LIMITS.maxRuleSetBytes);
  if (source !== undefined) issues.refuseLargeIntegers(source);
  const condition =
    source === undefined ? undefined : parse(source, issues, new TreeBudget(DEFAULT_LIMITS));
  if (!condition || issues.all.length > 0) throw new InvalidRuleSetError(issues.all, subject);
  return { source, condition };
}

function readOne(text: string, issues: IssueCollector): unknown {
  try {
    const documents = readDocuments(text.replace(/^\ufeff/, ''));
    return documents.length === 1
      ? documents[0]!.value
      : issues.add(`expected one document, found ${documents.length}`);
  } catch (error) {
    if (error instanceof TextFault) return issues.add(error.message);
    throw error;
  }
}

/** The full explanation, of which `debug()` and `EvaluationResult` are views. */
export function explainAlone(condition: Condition, json: unknown, now?: number): ConditionResult {
  const results: ConditionResult[] = [];
  new Interpreter(new EvaluationContext(json, DEFAULT_LIMITS, undefined, now), {
    thorough: true,
  }).evaluate(condition, bodyPlace(json), results);
  return results[0]!;
}
