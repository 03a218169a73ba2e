import type { Violation } from '../components/errors.js';
import type { Label } from '../conditions/condition.js';
import type { ConditionResult } from '../interpreter/condition-result.js';
import { describeResult, fillMessage, pathOf } from '../interpreter/messages.js';
import { formatPointer } from '../paths/place.js';
import { tooManyVisits } from '../runtime/evaluation-context.js';
import type { Limits } from '../runtime/limits.js';
import type { RuleSetResult } from './rule-set-result.js';

/** Adds the violations of a rule set that did not pass to `list`, up to the limit. */
export function addViolations(
  { ruleSet, outcome, failed, errors }: RuleSetResult,
  limits: Limits,
  list: Violation[],
): void {
  if (list.length >= limits.maxViolations) return;
  if (!failed) {
    const [rule, message] =
      outcome === 'error'
        ? [errors[0]!.component, errors[0]!.message]
        : ['limits.maxVisits', `The payload cannot be checked: ${tooManyVisits(limits)}`];
    list.push({ ruleSet: ruleSet.name, rule, path: '$', pointer: '', message });
    return;
  }

  const visit = (result: ConditionResult, outer: Partial<Label>): void => {
    if (list.length >= limits.maxViolations) return;
    const { condition, children, answer } = result;
    // A group's message and code serve the children that have none of their own.
    const message = condition.label.message ?? outer.message;
    const code = condition.label.code ?? answer?.code ?? outer.code;
    if (children && !result.collective) {
      const id = outer.id ?? ('foreign' in condition ? condition.label.id : undefined);
      for (const child of children) visit(child, { id, message, code });
      return;
    }
    const path = pathOf(result);
    const violation: Violation = {
      ruleSet: ruleSet.name,
      rule: outer.id ?? condition.label.id,
      path,
      pointer: formatPointer(result.branchesAt ?? result.place),
      message:
        message === undefined ? describeResult(result, path) : fillMessage(message, result, path),
    };
    if (code !== undefined) violation.code = code;
    list.push(violation);
  };
  visit(failed, {});
}
