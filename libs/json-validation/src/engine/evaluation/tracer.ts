// Shows each condition of a rule set with the value that it saw.

import { isContainer, withoutDate } from '../../base/json/json-value.js';
import { cut, jsonPrefix } from '../../base/json/quote.js';
import { HIDDEN, masked, type Mask } from '../../base/json/secret-names.js';
import { COST } from '../../base/runtime/costs.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Truth } from '../../base/runtime/truth.js';
import type { CheckPart } from '../../language/conditions/check.js';
import { isGroup, isWaived, type Group } from '../../language/conditions/condition.js';
import { meets, type Row, type Table } from '../../language/conditions/table.js';
import type { ConditionResult } from '../../language/interpreter/condition-result.js';
import { Interpreter } from '../../language/interpreter/interpreter.js';
import type { Wording } from '../../language/interpreter/wording.js';
import { bodyPlace, Unreadable } from '../../language/paths/place.js';
import { closedBy } from '../../language/rule-sets/active-window.js';
import { isInScope, type LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import { CallQueue } from './call-queue.js';
import { ComponentAnswers } from './component-answers.js';
import { Deadline } from './deadline.js';
import type { ConditionTrace, RuleSetTrace } from './verdict.js';

const VALUE_LENGTH = 500;
/** Values and elements listed for one rule set. */
const ROOM = 2000;
const DOUBTFUL_ROWS = 3;

export class Tracer {
  private readonly queue: CallQueue;
  private readonly deadline: Deadline;

  constructor(
    private readonly evaluation: EvaluationContext,
    private readonly wording: Wording,
  ) {
    this.queue = new CallQueue(evaluation.limits);
    this.deadline = new Deadline(evaluation.limits.timeoutMs);
  }

  /** `known`: what components answered for the verdict. They are asked only what that did not need. */
  async trace(
    ruleSet: LoadedRuleSet,
    outcome: RuleSetTrace['outcome'],
    scopes: readonly string[] | undefined,
    known: ComponentAnswers | undefined,
  ): Promise<RuleSetTrace> {
    const { name, mode } = ruleSet;
    const skippedBy = !isInScope(ruleSet, scopes)
      ? 'scopes'
      : mode === 'off'
        ? 'mode'
        : closedBy(ruleSet.window, this.evaluation);
    if (skippedBy) return { name, mode, outcome: 'skip', skippedBy, matchers: [], rules: [] };

    const answers = known ?? new ComponentAnswers(ruleSet, this.evaluation, this.queue);
    const halves = [ruleSet.matchers, ...(outcome === 'skip' ? [] : [ruleSet.rules])];
    for (;;) {
      const results = halves.map((half) => this.interpret(half, answers));
      if (answers.awaited !== undefined) {
        await answers.wait(this.deadline);
        continue;
      }
      const [matchers = [], rules = []] = results.map(({ children }) =>
        children!.map((child) => toTrace(child, this.wording)),
      );
      return {
        name,
        mode,
        outcome,
        ...(outcome === 'skip' && { skippedBy: 'matchers' }),
        matchers,
        rules,
      };
    }
  }

  stop(): void {
    this.deadline.cancel();
    this.queue.expire();
  }

  private interpret(half: Group, answers: ComponentAnswers): ConditionResult {
    const { evaluation } = this;
    const results: ConditionResult[] = [];
    evaluation.restart(false, COST.ruleSet);
    new Interpreter(evaluation, { answers, thorough: true, room: ROOM }).evaluate(
      half,
      bodyPlace(evaluation.body),
      results,
    );
    return results[0]!;
  }
}

function toTrace(result: ConditionResult, wording: Wording): ConditionTrace {
  const { condition, truth, place, children, omitted, answer } = result;
  const { id } = condition.label;
  const trace: ConditionTrace = { id, result: truth ?? 'undecidable' };
  if (!isGroup(condition) || id === 'element') trace.path = wording.path(result);
  if (children) trace.children = children.map((child) => toTrace(child, wording));
  else Object.assign(trace, excerpt(result, wording));
  if (isGroup(condition) && condition.table) {
    const rows = rowTraces(condition.table, children![0]!, wording);
    trace.children!.unshift(...rows);
  }
  const explainCheck =
    condition.kind === 'field' &&
    !children &&
    !result.obstacle &&
    !isWaived(condition, place.value) &&
    condition.check.expression?.explain;
  if (explainCheck) {
    const whole = explainCheck(wording.inspect(place));
    trace.children = (whole.parts ?? [whole]).map(partTrace);
  }
  if (omitted) trace.omitted = omitted;
  if (answer?.error && !answer.certain) trace.message = `Component \`${id}\` gave no answer`;
  else if (truth !== true && !children?.length) trace.message = wording.message(result);
  return trace;
}

/** The row that decided, and the first that were undecidable, each with the values that led to it. */
function rowTraces(table: Table, keyed: ConditionResult, wording: Wording): ConditionTrace[] {
  const keys = keyed.keys!;
  const values = keys.map(({ value }) => withoutDate(value));
  const rowTrace = (row: Row | undefined, truth: Truth): ConditionTrace => ({
    id: row ? `row ${row.index + 1}` : 'otherwise',
    result: truth ?? 'undecidable',
    children: keys.map((place, column) => ({
      id: 'when',
      result: meets(values[column], row?.when[column]) ?? 'undecidable',
      path: wording.path({ ...keyed, place }),
      ...excerpt({ ...keyed, place }, wording),
    })),
  });
  const met = table.rowsMet(values);
  const last = met.at(-1)?.truth ? met.pop()!.row : undefined;
  const doubtful = met.slice(0, DOUBTFUL_ROWS).map(({ row }) => rowTrace(row, undefined));
  if (met.length > DOUBTFUL_ROWS)
    doubtful.push({ id: `${met.length - DOUBTFUL_ROWS} more rows`, result: 'undecidable' });
  return [...doubtful, rowTrace(last, true)];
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
function excerpt(
  { place, operand }: ConditionResult,
  wording: Wording,
): Pick<ConditionTrace, 'value' | 'truncated'> {
  const { value } = place;
  if (value === undefined || value instanceof Unreadable) return {};
  return wording.isSecret(place, operand)
    ? { value: HIDDEN }
    : shortValue(value, wording.secrets.mask);
}

function shortValue(value: unknown, mask: Mask): Pick<ConditionTrace, 'value' | 'truncated'> {
  if (!isContainer(value) && typeof value !== 'string') return { value };
  const text = jsonPrefix(value, VALUE_LENGTH, mask);
  return text.length <= VALUE_LENGTH
    ? { value: masked(value, mask) }
    : { value: cut(text, VALUE_LENGTH), truncated: true };
}
