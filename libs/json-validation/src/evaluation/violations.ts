import type { Violation } from '../components/errors.js';
import type { Label } from '../conditions/condition.js';
import type { Outcome } from '../interpreter/condition-result.js';
import { describeOutcome, fillMessage, pathOf } from '../interpreter/messages.js';
import { formatPointer } from '../paths/place.js';
import { tooManyVisits } from '../runtime/evaluation-context.js';
import type { Limits } from '../runtime/limits.js';
import type { Finding } from './rule-set-result.js';

/** Adds the violations of a rule set that did not pass to `list`, up to the limit. */
export function addViolations(
  { ruleSet, outcome: result, failed, errors }: Finding,
  limits: Limits,
  list: Violation[],
): void {
  if (list.length >= limits.maxViolations) return;
  if (!failed) {
    const [rule, message] =
      result === 'error'
        ? [errors[0]!.component, errors[0]!.message]
        : ['limits.maxVisits', `The payload cannot be checked: ${tooManyVisits(limits)}`];
    list.push({ ruleSet: ruleSet.name, rule, path: '$', pointer: '', message });
    return;
  }

  const visit = (outcome: Outcome, outer: Partial<Label>): void => {
    if (list.length >= limits.maxViolations) return;
    const { condition, children, answer } = outcome;
    // A group's message and code serve the children that have none of their own.
    const message = condition.label.message ?? outer.message;
    const code = condition.label.code ?? answer?.code ?? outer.code;
    if (children && !outcome.collective) {
      const id = outer.id ?? ('foreign' in condition ? condition.label.id : undefined);
      for (const child of children) visit(child, { id, message, code });
      return;
    }
    const path = pathOf(outcome);
    const violation: Violation = {
      ruleSet: ruleSet.name,
      rule: outer.id ?? condition.label.id,
      path,
      pointer: formatPointer(outcome.branchesAt ?? outcome.place),
      message:
        message === undefined
          ? describeOutcome(outcome, path)
          : fillMessage(message, outcome, path),
    };
    if (code !== undefined) violation.code = code;
    list.push(violation);
  };
  visit(failed, {});
}
