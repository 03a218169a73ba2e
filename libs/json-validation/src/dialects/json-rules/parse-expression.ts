import type { Outcome } from '../../interpreter/condition-result.js';
import { Interpreter } from '../../interpreter/interpreter.js';
import { describeOutcome } from '../../interpreter/messages.js';
import { parseNow } from '../../json/instant.js';
import { bodyPlace, Unreadable } from '../../paths/place.js';
import { Walk } from '../../runtime/evaluation-context.js';
import { DEFAULT_LIMITS } from '../../runtime/limits.js';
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
      const walk = new Walk(json, DEFAULT_LIMITS, undefined, parseNow(options?.now));
      return new Interpreter(walk).evaluate(condition, bodyPlace(json));
    },
    debug: (json, options) => toDebug(explainAlone(condition, json, parseNow(options?.now))),
    toJSON: () => structuredClone(source) as ExpressionRule,
  };
}

function toDebug(outcome: Outcome): ExpressionDebug {
  const { condition, place, result } = outcome;
  if (result === true)
    return { expressionType: null, path: null, value: null, failed: false, reason: null };
  const isLeaf = condition.kind === 'field';
  return {
    expressionType: condition.label.id,
    path: isLeaf ? condition.path.text : null,
    value: isLeaf && !(place.value instanceof Unreadable) ? (place.value ?? null) : null,
    failed: true,
    reason: reasonsOf(outcome),
  };
}

function reasonsOf(outcome: Outcome): string[] {
  if (outcome.result === true) return [];
  return outcome.children?.flatMap(reasonsOf) ?? [describeOutcome(outcome)];
}
