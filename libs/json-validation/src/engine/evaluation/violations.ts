import { tooManyVisits } from '../../base/runtime/evaluation-context.js';
import type { Limits } from '../../base/runtime/limits.js';
import type { Violation } from '../../language/components/errors.js';
import type { Label } from '../../language/conditions/condition.js';
import type { ConditionResult } from '../../language/interpreter/condition-result.js';
import type { RuleSetResult } from './rule-set-result.js';

/** Adds the violations of a rule set that did not pass to `list`, up to the limit. */
export function addViolations(
  { ruleSet, outcome, failed, limit = 'maxVisits', errors, wording }: RuleSetResult,
  limits: Limits,
  list: Violation[],
): void {
  if (list.length >= limits.maxViolations) return;
  if (!failed) {
    const [rule, message] =
      outcome === 'error'
        ? [errors[0]!.component, errors[0]!.message]
        : [`limits.${limit}`, `The payload cannot be checked: ${tooManyVisits(limit, limits)}`];
    list.push({ ruleSet: ruleSet.name, rule, ...wording.root, message });
    return;
  }

  // A group's message and code serve the children that have none of their own.
  const visit = (
    result: ConditionResult,
    outer: { id?: string; worded?: Label; code?: string },
  ): void => {
    if (list.length >= limits.maxViolations) return;
    const { condition, children, answer } = result;
    const { label } = condition;
    const worded = wording.textOf(label) === undefined ? outer.worded : label;
    const code = label.code ?? answer?.code ?? outer.code;
    if (children && !result.collective) {
      const id = outer.id ?? ('foreign' in condition ? label.id : undefined);
      for (const child of children) visit(child, { id, worded, code });
      return;
    }
    const path = wording.path(result);
    const violation: Violation = {
      ruleSet: ruleSet.name,
      rule: outer.id ?? label.id,
      path,
      pointer: wording.pointer(result),
      message: wording.message(result, worded, path),
    };
    if (code !== undefined) violation.code = code;
    list.push(violation);
  };
  visit(failed, {});
}
