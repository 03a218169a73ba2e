// Judges one sampled request again. Its secrets were masked before it was kept, so each masked member
// becomes a getter that notes being read. So do the request and the facts, for a rule set that reads more
// of them than was kept. A result that was reached without such a read is certain.

import { isContainer, isObject, member, type JsonObject } from '../base/json/json-value.js';
import { HIDDEN } from '../base/json/secret-names.js';
import { EvaluationContext } from '../base/runtime/evaluation-context.js';
import { REQUEST } from '../base/runtime/provided.js';
import type { Slices } from '../base/runtime/slices.js';
import { PASSED, SKIPPED } from '../engine/compiler/compiler.js';
import { contextPathsOf, type ContextPath } from '../engine/context/context-paths.js';
import { Deadline } from '../engine/evaluation/deadline.js';
import { DocumentFault, documentsOf, parseDocumentPath } from '../engine/evaluation/documents.js';
import { RuleSetEvaluator } from '../engine/evaluation/rule-set-evaluator.js';
import { addViolations } from '../engine/evaluation/violations.js';
import type { ActiveRuleSets } from '../engine/rule-index/active-rule-sets.js';
import type { Candidate } from '../engine/rule-index/compiled-rule-set.js';
import type { Engine } from '../engine/validator/engine.js';
import type { Violation } from '../language/components/errors.js';
import { group } from '../language/conditions/condition.js';
import { Wording } from '../language/interpreter/wording.js';
import type { ListOverlay } from '../language/lists/lists.js';
import { bodyPlace, type Place } from '../language/paths/place.js';
import { isInScope, type LoadedRuleSet } from '../language/rule-sets/load-rule-set.js';
import { namesNotKept, providedNames } from './kept-context.js';
import type { Sample } from './records.js';

interface Judgement {
  readonly outcome: 'passed' | 'refused' | 'unknown';
  readonly violations: readonly Violation[];
}

const PASSES: Judgement = { outcome: 'passed', violations: [] };
const UNKNOWN: Judgement = { outcome: 'unknown', violations: [] };

/** Rule sets that are tried one by one where the index cannot be trusted. */
const MOST_TRIED = 500;

/** Rule sets that judge a sample together. */
export interface RuleSetGroup {
  readonly ruleSets: ActiveRuleSets;
  /** In place of the lists in force. */
  readonly lists?: ListOverlay;
  readonly excludes?: (ruleSet: LoadedRuleSet) => boolean;
  /** Whether it and its lists were in force, as they are now, when the sample was taken. */
  readonly sawSample: (ruleSet: LoadedRuleSet, sample: Sample) => boolean;
}

/** The documents that were checked in a sample's payload. Undefined if they cannot be found again. */
export function documentsIn(
  { placement: { at, expectsObject } }: Sample,
  evaluation: EvaluationContext,
): Place[] | undefined {
  const found = documentsOf(
    { at: at === undefined ? at : parseDocumentPath(at), expectsObject },
    evaluation,
  );
  return found instanceof DocumentFault ? undefined : (found ?? [bodyPlace(evaluation.body)]);
}

const pathsRead = new WeakMap<LoadedRuleSet, ContextPath[]>();

function pathsReadBy(ruleSet: LoadedRuleSet): ContextPath[] {
  if (!pathsRead.has(ruleSet))
    pathsRead.set(ruleSet, contextPathsOf([ruleSet.matchers, ruleSet.rules]));
  return pathsRead.get(ruleSet)!;
}

export class Replay {
  /** The members of `$context` that were read, and of which too little was kept. */
  readonly notKept = new Set<string>();
  private maskedReads = 0;
  private readonly names: readonly string[];
  /** Those of `names` that cannot be trusted for what is being evaluated. */
  private incomplete: readonly string[] = [];
  private readonly context: JsonObject;

  constructor(
    readonly sample: Sample,
    private readonly engine: Engine,
    private readonly slices: Slices,
  ) {
    this.watch(sample.payload);
    this.watch(sample.context);
    this.names = providedNames(engine);
    const kept = isObject(sample.context) ? sample.context : {};
    this.context = Object.defineProperties({}, Object.getOwnPropertyDescriptors(kept));
    for (const name of this.names)
      Object.defineProperty(this.context, name, { get: () => this.readProvided(name) });
  }

  async judge({ ruleSets, lists, excludes, sawSample }: RuleSetGroup): Promise<Judgement> {
    const { sample } = this;
    const whole = new EvaluationContext(
      sample.payload,
      this.engine.limits,
      // A host may give a list or a text as its context.
      isObject(sample.context ?? {}) ? this.context : sample.context,
      Date.parse(sample.at),
    );
    whole.lists = lists;
    whole.provided = { own: this.ownContext(), readRequest: () => this.context[REQUEST] };
    const reads = this.maskedReads;
    const documents = documentsIn(sample, whole);
    if (!documents || sample.payload === HIDDEN || this.maskedReads > reads)
      return ruleSets.size > 0 ? UNKNOWN : PASSES;
    let judgement = PASSES;
    for (const document of documents) {
      const evaluation = whole.forDocument(document.value);
      const before = this.maskedReads;
      const indexed = ruleSets.contextReader.memberReader(REQUEST)?.paths ?? [];
      this.incomplete = namesNotKept(
        indexed.map((path) => [REQUEST, ...path]),
        this.names,
        sample,
      );
      let candidates = ruleSets.candidates(evaluation, sample.scopes);
      // The index went by a masked value, and may have passed over any rule set.
      if (this.maskedReads > before) {
        if (ruleSets.size > MOST_TRIED) judgement = UNKNOWN;
        else
          candidates = [...ruleSets.fixed.values(), ...ruleSets.stored.values()]
            .filter(({ ruleSet }) => isInScope(ruleSet, sample.scopes))
            .map((compiled) => ({ compiled, matched: false }));
      }
      for (const candidate of candidates) {
        const { ruleSet } = candidate.compiled;
        if (ruleSet.mode !== 'enforce' || excludes?.(ruleSet)) continue;
        await this.slices.pause();
        this.incomplete = namesNotKept(pathsReadBy(ruleSet), this.names, sample);
        let own = await this.judgeOne(candidate, evaluation, document);
        if (own === UNKNOWN && sawSample(ruleSet, sample)) own = this.recorded(ruleSet);
        if (own.outcome === 'refused') return own;
        if (own === UNKNOWN) judgement = own;
      }
    }
    return judgement;
  }

  private readProvided(name: string): unknown {
    if (this.incomplete.includes(name)) {
      this.maskedReads++;
      this.notKept.add(name);
    }
    return member(this.sample.context, name);
  }

  /** The context as the host gave it, so far as a sample can tell. */
  private ownContext(): unknown {
    const { context, keptParts = [] } = this.sample;
    if (!isObject(context)) return context;
    const members = Object.getOwnPropertyDescriptors(context);
    for (const [name] of keptParts) delete members[name!];
    return Object.defineProperties({}, members);
  }

  private recorded({ name }: LoadedRuleSet): Judgement {
    if (this.sample.refusedBy.includes(name)) return { outcome: 'refused', violations: [] };
    return this.sample.isPartial || this.sample.undecidedBy.includes(name) ? UNKNOWN : PASSES;
  }

  private async judgeOne(
    { compiled, matched }: Candidate,
    evaluation: EvaluationContext,
    document: Place,
  ): Promise<Judgement> {
    const reads = this.maskedReads;
    const quick = compiled(evaluation, matched);
    if ((quick === PASSED || quick === SKIPPED) && this.maskedReads === reads) return PASSES;
    const { ruleSet } = compiled;
    const { rules } = ruleSet;
    const whole = await this.interpret(ruleSet, evaluation, document);
    if (whole !== UNKNOWN || this.maskedReads === reads || rules.children.length === 1)
      return whole;
    // A rule that reads no secret can still refuse it for certain.
    for (const rule of rules.children) {
      await this.slices.pause();
      const own = await this.interpret(
        { ...ruleSet, rules: group('all', 'rules', [rule]) },
        evaluation,
        document,
      );
      if (own.outcome === 'refused') return own;
    }
    return UNKNOWN;
  }

  private async interpret(
    ruleSet: LoadedRuleSet,
    evaluation: EvaluationContext,
    document: Place,
  ): Promise<Judgement> {
    const { limits, redaction } = this.engine;
    const reads = this.maskedReads;
    const wording = new Wording(evaluation, redaction, document);
    const evaluator = new RuleSetEvaluator(ruleSet, evaluation, wording);
    const deadline = new Deadline(limits.timeoutMs);
    const result =
      evaluator.evaluateNow() ??
      (await evaluator.evaluate(deadline).finally(() => deadline.cancel()));
    if (this.maskedReads > reads || result.outcome === 'error') return UNKNOWN;
    if (result.outcome !== 'fail') return result.errors.length > 0 ? UNKNOWN : PASSES;
    const violations: Violation[] = [];
    addViolations(result, { ...limits, maxViolations: 5 }, violations);
    return { outcome: 'refused', violations };
  }

  private watch(value: unknown): void {
    if (!isContainer(value)) return;
    for (const [key, child] of Object.entries(value as JsonObject)) {
      if (child !== HIDDEN) this.watch(child);
      else Object.defineProperty(value, key, { get: () => ++this.maskedReads && HIDDEN });
    }
  }
}
