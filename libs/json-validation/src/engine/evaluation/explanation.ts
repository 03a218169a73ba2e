// Makes the result of `explain`: every condition, with the value that it saw.

import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { Slices } from '../../base/runtime/slices.js';
import { Wording } from '../../language/interpreter/wording.js';
import type { Place } from '../../language/paths/place.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import type { Redaction } from '../../language/secrets/redaction.js';
import { PASSED, SKIPPED } from '../compiler/compiler.js';
import { NONE_CLEARED } from '../compiler/emitter.js';
import type { Candidate, Uncleared } from '../rule-index/compiled-rule-set.js';
import { DocumentFacts, FactBudget } from './document-facts.js';
import { PayloadEvaluator } from './payload-evaluator.js';
import { Tracer } from './tracer.js';
import type { Explanation, RuleSetTrace } from './verdict.js';

interface Explained {
  readonly inForce: readonly LoadedRuleSet[];
  /** Those that may apply. */
  readonly candidates: readonly Candidate[];
  readonly scopes: readonly string[] | undefined;
  readonly isTrial: boolean;
  /** Where the payload stands in the real body. */
  readonly document: Place | undefined;
}

/**
 * The verdict is reached by the same steps as a check's, so the two agree even at a limit. Only then
 * is each rule set interpreted in full, to show its conditions. Requests are served in between.
 */
export async function explain(
  { inForce, candidates, scopes, isTrial, document }: Explained,
  evaluation: EvaluationContext,
  redaction: Redaction,
): Promise<Explanation> {
  const slices = new Slices();
  const outcomes = new Map<LoadedRuleSet, RuleSetTrace['outcome']>();
  const uncleared: Uncleared[] = [];
  for (const { compiled, matched } of candidates) {
    await slices.pause();
    const rules = carefully(() => compiled(evaluation, matched));
    if (rules === PASSED) outcomes.set(compiled.ruleSet, 'pass');
    else if (rules !== SKIPPED) uncleared.push({ compiled, rules });
  }
  const payload = new PayloadEvaluator(evaluation.limits, redaction, isTrial);
  const evaluators = new Map(
    payload.evaluatorsFor(uncleared, evaluation, document).map((one) => [one.ruleSet, one]),
  );
  for (const evaluator of evaluators.values()) {
    await slices.pause();
    // This stands for a rule set that is left out because the total has run out.
    outcomes.set(evaluator.ruleSet, 'fail');
    payload.add(evaluator);
  }
  const { verdict, ruleSets: results } = await payload.finish();
  for (const { ruleSet, outcome } of results) outcomes.set(ruleSet, outcome);

  const tracing = evaluation.withOwnTotal();
  // A fact that the verdict did not need must not show as missing.
  if (!isTrial && inForce.some(({ factReads }) => factReads)) {
    const facts = new DocumentFacts(tracing, new FactBudget(tracing.limits));
    for (const { factReads } of inForce) facts.expect(factReads?.values() ?? []);
  }
  const tracer = new Tracer(tracing, new Wording(tracing, redaction, document));
  const traces: Promise<RuleSetTrace>[] = [];
  for (const ruleSet of inForce) {
    await slices.pause();
    const trace = tracer.trace(
      ruleSet,
      outcomes.get(ruleSet) ?? 'skip',
      scopes,
      evaluators.get(ruleSet)?.answers,
    );
    // A failure is reported below, and must not count as unhandled until then.
    trace.catch(() => undefined);
    traces.push(trace);
  }
  return { ...verdict, ruleSets: await Promise.all(traces).finally(() => tracer.stop()) };
}

/** A getter in the payload may throw, maybe an inherited one. The interpreter reads with more care. */
function carefully(fastPass: () => number): number {
  try {
    return fastPass();
  } catch {
    return NONE_CLEARED;
  }
}
