import type { Condition } from '../conditions/condition.js';
import { TreeBudget } from '../conditions/tree-budget.js';
import type { Outcome } from '../interpreter/condition-result.js';
import { Interpreter } from '../interpreter/interpreter.js';
import { copyDocument } from '../issues/copy-document.js';
import { Spot } from '../issues/issue-collector.js';
import { InvalidRuleSetError } from '../issues/issue.js';
import { bodyPlace } from '../paths/place.js';
import { Walk } from '../runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../runtime/limits.js';
import { readDocuments } from '../text/read-text.js';
import { TextFault } from '../text/text-document.js';

/** Loads an expression or a filter that stands outside any rule set, from a value or from text. */
export function loadAlone(
  subject: string,
  input: unknown,
  parse: (source: unknown, spot: Spot, budget: TreeBudget) => Condition | undefined,
): { source: unknown; condition: Condition } {
  const spot = new Spot();
  const value = typeof input === 'string' ? readOne(input, spot) : input;
  const source =
    spot.issues.length > 0 ? undefined : copyDocument(value, spot, DEFAULT_LIMITS.maxRuleSetBytes);
  if (source !== undefined) spot.refuseLargeIntegers(source);
  const condition =
    source === undefined ? undefined : parse(source, spot, new TreeBudget(DEFAULT_LIMITS));
  if (!condition || spot.issues.length > 0) throw new InvalidRuleSetError(spot.issues, subject);
  return { source, condition };
}

function readOne(text: string, spot: Spot): unknown {
  try {
    const documents = readDocuments(text.replace(/^\ufeff/, ''));
    return documents.length === 1
      ? documents[0]!.value
      : spot.fault(`expected one document, found ${documents.length}`);
  } catch (error) {
    if (error instanceof TextFault) return spot.fault(error.message);
    throw error;
  }
}

/** The full explanation, of which `debug()` and `EvaluationResult` are views. */
export function explainAlone(condition: Condition, json: unknown, now?: number): Outcome {
  const outcomes: Outcome[] = [];
  new Interpreter(new Walk(json, DEFAULT_LIMITS, undefined, now), { thorough: true }).evaluate(
    condition,
    bodyPlace(json),
    outcomes,
  );
  return outcomes[0]!;
}
