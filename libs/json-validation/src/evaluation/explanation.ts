// Makes the result of `explain`: every condition, with the value that it saw.

import type { CheckPart } from '../conditions/check.js';
import { isGroup, isWaived, type Group } from '../conditions/condition.js';
import type { ConditionResult } from '../interpreter/condition-result.js';
import { Interpreter } from '../interpreter/interpreter.js';
import type { Wording } from '../interpreter/wording.js';
import { isContainer } from '../json/json-value.js';
import { cut, jsonPrefix } from '../json/quote.js';
import { HIDDEN, masked, type Mask } from '../json/secret-names.js';
import { bodyPlace, Unreadable, type Place } from '../paths/place.js';
import { isInScope, type LoadedRuleSet } from '../rule-sets/load-rule-set.js';
import type { EvaluationContext } from '../runtime/evaluation-context.js';
import { Deadline } from './deadline.js';
import { toPayloadResult } from './payload-result.js';
import { RuleSetEvaluator } from './rule-set-evaluator.js';
import type { RuleSetResult } from './rule-set-result.js';
import type { ConditionTrace, Explanation, RuleSetTrace } from './verdict.js';

const VALUE_LENGTH = 500;
/** Values and elements listed for one rule set. */
const ROOM = 2000;

/** Interprets every rule set, with no index and no compiled code. */
export async function explain(
  ruleSets: readonly LoadedRuleSet[],
  evaluation: EvaluationContext,
  wording: Wording,
  scopes: readonly string[] = [],
): Promise<Explanation> {
  const deadline = new Deadline(evaluation.limits.timeoutMs);
  const explainOne = async (
    ruleSet: LoadedRuleSet,
  ): Promise<{ trace: RuleSetTrace; result?: RuleSetResult }> => {
    const { name, mode } = ruleSet;
    const inScope = isInScope(ruleSet, scopes);
    if (mode === 'off' || !inScope) {
      return {
        trace: {
          name,
          mode,
          outcome: 'skip',
          skippedBy: inScope ? 'mode' : 'scopes',
          matchers: [],
          rules: [],
        },
      };
    }
    const evaluator = new RuleSetEvaluator(ruleSet, evaluation, wording);
    const result = await evaluator.evaluate(deadline);
    const trace = async (half: Group): Promise<ConditionTrace[]> => {
      for (;;) {
        const halves: ConditionResult[] = [];
        evaluation.restart();
        new Interpreter(evaluation, {
          answers: evaluator.answers,
          thorough: true,
          room: ROOM,
        }).evaluate(half, bodyPlace(evaluation.body), halves);
        if (evaluator.answers.awaited === undefined)
          return halves[0]!.children!.map((one) => toTrace(one, wording));
        await evaluator.answers.wait(deadline);
      }
    };
    const { outcome } = result;
    const matchers = await trace(ruleSet.matchers);
    if (outcome === 'skip')
      return {
        result,
        trace: { name, mode, outcome, skippedBy: 'matchers', matchers, rules: [] },
      };
    return { result, trace: { name, mode, outcome, matchers, rules: await trace(ruleSet.rules) } };
  };
  const results = await Promise.all(ruleSets.map(explainOne)).finally(() => deadline.cancel());
  const { verdict } = toPayloadResult(
    results.flatMap(({ result }) => result ?? []),
    evaluation.limits,
  );
  return { ...verdict, ruleSets: results.map(({ trace }) => trace) };
}

function toTrace(result: ConditionResult, wording: Wording): ConditionTrace {
  const { condition, truth, place, children, omitted, answer } = result;
  const { id } = condition.label;
  const trace: ConditionTrace = { id, result: truth ?? 'undecidable' };
  if (!isGroup(condition) || id === 'element') trace.path = wording.path(result);
  if (children) trace.children = children.map((child) => toTrace(child, wording));
  else Object.assign(trace, excerpt(place, wording));
  const explainCheck =
    condition.kind === 'field' &&
    !children &&
    !result.obstacle &&
    !isWaived(condition, place.value) &&
    condition.check.explain;
  if (explainCheck) {
    const whole = explainCheck(wording.inspect(place));
    trace.children = (whole.parts ?? [whole]).map(partTrace);
  }
  if (omitted) trace.omitted = omitted;
  if (answer?.error && !answer.certain) trace.message = `Component \`${id}\` gave no answer`;
  else if (truth !== true && !children?.length) trace.message = wording.message(result);
  return trace;
}

function partTrace({ id, truth, value, message, parts }: CheckPart): ConditionTrace {
  return {
    id,
    result: truth ?? 'undecidable',
    ...(parts ? { children: parts.map(partTrace) } : shortValue(value, () => false)),
    ...(message && { message }),
  };
}

/** An explanation must stay small, printable and free of secrets, whatever the payload holds. */
function excerpt(place: Place, wording: Wording): Pick<ConditionTrace, 'value' | 'truncated'> {
  const { value } = place;
  if (value === undefined || value instanceof Unreadable) return {};
  return wording.isSecret(place) ? { value: HIDDEN } : shortValue(value, wording.secrets.mask);
}

function shortValue(value: unknown, mask: Mask): Pick<ConditionTrace, 'value' | 'truncated'> {
  if (!isContainer(value) && typeof value !== 'string') return { value };
  const text = jsonPrefix(value, VALUE_LENGTH, mask);
  return text.length <= VALUE_LENGTH
    ? { value: masked(value, mask) }
    : { value: cut(text, VALUE_LENGTH), truncated: true };
}
