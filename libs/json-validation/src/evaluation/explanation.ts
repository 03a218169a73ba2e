import { isGroup, type Group } from '../conditions/condition.js';
import type { Outcome } from '../interpreter/condition-result.js';
import { Interpreter } from '../interpreter/interpreter.js';
import { describeOutcome, fillMessage, pathOf } from '../interpreter/messages.js';
import { isContainer } from '../json/json-value.js';
import { cut, jsonPrefix } from '../json/quote.js';
import { bodyPlace, Unreadable } from '../paths/place.js';
import { isInScope, type LoadedRuleSet } from '../rule-sets/load-rule-set.js';
import type { Walk } from '../runtime/evaluation-context.js';
import { Deadline } from './deadline.js';
import { toRuling } from './payload-result.js';
import { Assessment } from './rule-set-evaluator.js';
import type { Finding } from './rule-set-result.js';
import type { ConditionTrace, Explanation, RuleSetTrace } from './verdict.js';

const VALUE_LENGTH = 500;
/** Values and elements listed for one rule set. */
const ROOM = 2000;

/** Interprets every rule set, with no index and no compiled code. */
export async function explain(
  ruleSets: readonly LoadedRuleSet[],
  walk: Walk,
  scopes: readonly string[] = [],
): Promise<Explanation> {
  const deadline = new Deadline(walk.limits.timeoutMs);
  const explainOne = async (
    ruleSet: LoadedRuleSet,
  ): Promise<{ trace: RuleSetTrace; finding?: Finding }> => {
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
    const assessment = new Assessment(ruleSet, walk);
    const finding = assessment.attempt() ?? (await assessment.finish(deadline));
    const trace = async (half: Group): Promise<ConditionTrace[]> => {
      for (;;) {
        const outcomes: Outcome[] = [];
        walk.restart();
        new Interpreter(walk, {
          answers: assessment.inquiry.answers,
          thorough: true,
          room: ROOM,
        }).evaluate(half, bodyPlace(walk.body), outcomes);
        if (assessment.inquiry.awaited === undefined) return outcomes[0]!.children!.map(toTrace);
        await assessment.inquiry.settle(deadline);
      }
    };
    const { outcome } = finding;
    const matchers = await trace(ruleSet.matchers);
    if (outcome === 'skip')
      return {
        finding,
        trace: { name, mode, outcome, skippedBy: 'matchers', matchers, rules: [] },
      };
    return { finding, trace: { name, mode, outcome, matchers, rules: await trace(ruleSet.rules) } };
  };
  const results = await Promise.all(ruleSets.map(explainOne)).finally(() => deadline.cancel());
  const { verdict } = toRuling(
    results.flatMap(({ finding }) => finding ?? []),
    walk.limits,
  );
  return { ...verdict, ruleSets: results.map(({ trace }) => trace) };
}

function toTrace(outcome: Outcome): ConditionTrace {
  const { condition, result, place, children, omitted, answer } = outcome;
  const { id, message } = condition.label;
  const trace: ConditionTrace = { id, result: result ?? 'undecidable' };
  const path = pathOf(outcome);
  if (!isGroup(condition) || id === 'element') trace.path = path;
  if (children) trace.children = children.map(toTrace);
  else Object.assign(trace, excerpt(place.value));
  if (omitted) trace.omitted = omitted;
  if (answer?.error) trace.message = `Component \`${id}\` gave no answer`;
  else if (result !== true && !children?.length) {
    trace.message =
      message === undefined ? describeOutcome(outcome, path) : fillMessage(message, outcome, path);
  }
  return trace;
}

/** An explanation must stay small and printable, whatever the payload holds. */
function excerpt(value: unknown): Pick<ConditionTrace, 'value' | 'truncated'> {
  if (value === undefined || value instanceof Unreadable) return {};
  if (!isContainer(value) && typeof value !== 'string') return { value };
  const text = jsonPrefix(value, VALUE_LENGTH);
  return text.length <= VALUE_LENGTH
    ? { value }
    : { value: cut(text, VALUE_LENGTH), truncated: true };
}
