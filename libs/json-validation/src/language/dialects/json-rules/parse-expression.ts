import { parseNow } from '../../../base/json/instant.js';
import { EvaluationContext } from '../../../base/runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../../base/runtime/limits.js';
import type { ConditionResult } from '../../interpreter/condition-result.js';
import { Interpreter } from '../../interpreter/interpreter.js';
import { Wording } from '../../interpreter/wording.js';
import { bodyPlace, Unreadable } from '../../paths/place.js';
import { explainAlone, loadAlone } from '../standalone.js';
import type { Expression, ExpressionDebug, ExpressionRule } from './expression-types.js';
import { readExpression } from './read-expression.js';

/**
 * Loads a json-rules rule from an object, or from JSON or YAML text.
 * @throws InvalidRuleSetError
 */
export function parseExpression(rule: ExpressionRule | string): Expression {
  const { source, condition } = loadAlone('expression', rule, readExpression);
  return {
    evaluate(json, options) {
      const evaluation = new EvaluationContext(
        json,
        DEFAULT_LIMITS,
        undefined,
        parseNow(options?.now),
      );
      return new Interpreter(evaluation).evaluate(condition, bodyPlace(json));
    },
    debug: (json, options) =>
      toDebug(
        explainAlone(condition, json, parseNow(options?.now)),
        new Wording(new EvaluationContext(json, DEFAULT_LIMITS)),
      ),
    toJSON: () => structuredClone(source) as ExpressionRule,
  };
}

function toDebug(result: ConditionResult, wording: Wording): ExpressionDebug {
  const { condition, place, truth } = result;
  if (truth === true)
    return { expressionType: null, path: null, value: null, failed: false, reason: null };
  const isLeaf = condition.kind === 'field';
  return {
    expressionType: condition.label.id,
    path: isLeaf ? condition.path.text : null,
    value: isLeaf && !(place.value instanceof Unreadable) ? (place.value ?? null) : null,
    failed: true,
    reason: reasonsOf(result, wording),
  };
}

function reasonsOf(result: ConditionResult, wording: Wording): string[] {
  if (result.truth === true) return [];
  return (
    result.children?.flatMap((child) => reasonsOf(child, wording)) ?? [wording.message(result)]
  );
}
