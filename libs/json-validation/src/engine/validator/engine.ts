// Joins the stages: it loads rule sets, keeps those in force, and takes a payload through the index,
// the compiled code and the interpreter.

import { InvalidRuleSetError } from '../../base/issues/issue.js';
import { asJson, contextForm } from '../../base/json/as-json.js';
import { parseNow } from '../../base/json/instant.js';
import { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Limits } from '../../base/runtime/limits.js';
import { mapInSlices } from '../../base/runtime/slices.js';
import { Registry } from '../../language/components/registry.js';
import type { ListOptions } from '../../language/lists/list-uses.js';
import type { ListOverlay } from '../../language/lists/lists.js';
import type { LoadedList } from '../../language/lists/load-list.js';
import { parsePath } from '../../language/paths/parse-path.js';
import type { Place } from '../../language/paths/place.js';
import {
  isInScope,
  loadRuleSet,
  type LoadedRuleSet,
} from '../../language/rule-sets/load-rule-set.js';
import { Redaction, type SecretPath } from '../../language/secrets/redaction.js';
import { contextPathsOf } from '../context/context-paths.js';
import { ContextReader } from '../context/context-reader.js';
import { withFactReads } from '../context/fact-reads.js';
import { explain } from '../evaluation/explanation.js';
import { PayloadEvaluator } from '../evaluation/payload-evaluator.js';
import {
  CLEARED,
  verdictOf,
  worstOfEach,
  type PayloadResult,
} from '../evaluation/payload-result.js';
import type { CheckOptions, Explanation, Verdict } from '../evaluation/verdict.js';
import { ActiveRuleSets } from '../rule-index/active-rule-sets.js';
import {
  compileRuleSet,
  type CompiledRuleSet,
  type Uncleared,
} from '../rule-index/compiled-rule-set.js';
import { checkOptions } from './check-options.js';

const VALID = CLEARED.verdict;

interface ExplainOptions {
  /** In place of the rule sets in force. */
  readonly drafts?: readonly LoadedRuleSet[] | undefined;
  /** In place of the lists in force. */
  readonly lists?: ListOverlay | undefined;
  /** Where the payload stands in the real body. */
  readonly document?: Place | undefined;
  /** Somebody is trying a payload out, so a fact that is not given is missing, and no failure. */
  readonly isTrial?: boolean;
}

/** What stands behind RuleSetValidator, and is shared with the Nest module and the command line. */
export class Engine {
  readonly registry = new Registry();
  readonly lists = this.registry.lists;
  readonly active: ActiveRuleSets;
  /** False while a host has yet to bring its components and rule sets. */
  ready = true;
  /** How many fixed rule sets have ever been added. */
  added = 0;

  /** For a small rule set, making an EvaluationContext takes as long as the check. This one is not in use. */
  private spare: EvaluationContext | undefined = undefined;
  /** For the few rule sets that compare something with a secret. */
  private readonly compared = new WeakMap<LoadedRuleSet, SecretPath[]>();
  private inForce: { version: number; redaction: Redaction } | undefined = undefined;

  constructor(
    readonly limits: Limits,
    private readonly configured = Redaction.BY_NAME,
  ) {
    const paths = configured.redacted.map(({ path }) => parsePath(path.text));
    this.active = new ActiveRuleSets(new ContextReader(contextPathsOf([], paths)));
  }

  /** What the options make secret, and what the rule sets in force compare with a secret. */
  get redaction(): Redaction {
    const { version } = this.active;
    if (this.inForce?.version !== version)
      this.inForce = { version, redaction: this.redactionWith([]) };
    return this.inForce.redaction;
  }

  /** The same, if these drafts were in force too. */
  redactionWith(drafts: readonly LoadedRuleSet[]): Redaction {
    const inForce = [...this.active.fixed.values(), ...this.active.stored.values()];
    const all = [...inForce.map(({ ruleSet }) => ruleSet), ...drafts];
    const pathsOf = (some: LoadedRuleSet[]) => some.flatMap((one) => this.compared.get(one) ?? []);
    return this.configured.with(
      pathsOf(all),
      pathsOf(all.filter(({ mode }) => mode === 'enforce')),
    );
  }

  /** Never throws: see `issues`. */
  load(ruleSet: unknown, storedAs?: string, options?: ListOptions): LoadedRuleSet {
    const { registry } = this;
    const loaded = withFactReads(
      loadRuleSet(ruleSet, registry, this.limits, storedAs, options),
      registry.facts,
    );
    const compared = this.configured.comparedIn([loaded.matchers, loaded.rules]);
    if (compared.length > 0) this.compared.set(loaded, compared);
    return loaded;
  }

  /** Throws if the rule set has faults. Its tests are the caller's to run. */
  loadSound(ruleSet: unknown, options?: ListOptions): LoadedRuleSet {
    const loaded = this.load(ruleSet, undefined, options);
    refuseIssues(loaded, loaded.issues);
    return loaded;
  }

  /** Adds a fixed or declared list. Throws if its name is taken. */
  addList(list: LoadedList): void {
    this.lists.add(list);
  }

  addFixed(ruleSet: LoadedRuleSet): void {
    const { name } = ruleSet;
    const { maxRuleSets } = this.limits;
    // Replacing it in silence would drop rules that somebody relies on.
    if (this.active.fixed.has(name))
      refuseIssues(ruleSet, [
        { pointer: '/name', message: 'another fixed rule set has this name' },
      ]);
    if (this.active.size >= maxRuleSets)
      refuseIssues(ruleSet, [{ pointer: '', message: tooManyRuleSets(this.limits) }]);
    this.active.set('fixed', name, compileRuleSet(ruleSet, this.added++));
  }

  /**
   * Copies what the rule sets in force read of a host's context. The copy must reach `evaluate` with
   * no `await` in between, since other rule sets may be in force afterwards.
   */
  readContext(context: unknown): unknown {
    return context === undefined ? undefined : this.active.contextReader.read(context);
  }

  /** Every check starts here. `context` is JSON. */
  open(json: unknown, context?: unknown, now?: number): EvaluationContext {
    if (!this.ready) throw notStarted();
    const { spare } = this;
    if (spare === undefined) return new EvaluationContext(json, this.limits, context, now);
    this.spare = undefined;
    return spare.open(json, context, now);
  }

  /** Takes back an evaluation whose result was CLEARED. Any other result may still refer to it. */
  release(evaluation: EvaluationContext): void {
    evaluation.release();
    this.spare = evaluation;
  }

  /** Like `open`, with a caller's options. */
  begin(json: unknown, options?: CheckOptions): EvaluationContext {
    return options === undefined ? this.open(json) : this.beginWith(json, options);
  }

  private beginWith(json: unknown, options: CheckOptions): EvaluationContext {
    const { context, now, language } = checkOptions(options);
    return inLanguage(this.open(json, this.readContext(context), parseNow(now)), language);
  }

  /** Gives a promise only if a component does. */
  check(json: unknown, options: CheckOptions | undefined): PayloadResult | Promise<PayloadResult> {
    const evaluation = this.begin(json, options);
    const result = this.evaluate(evaluation, options?.scopes);
    if (result === CLEARED) this.release(evaluation);
    return result;
  }

  /** Gives a promise only if a component does. `passed` collects the rule sets that were cleared. */
  evaluate(
    evaluation: EvaluationContext,
    scopes: readonly string[] | undefined,
    passed?: CompiledRuleSet[],
  ): PayloadResult | Promise<PayloadResult> {
    const uncleared = this.active.fastPass(evaluation, scopes, passed);
    if (uncleared === undefined) return CLEARED;
    const payload = new PayloadEvaluator(this.limits, this.redaction);
    for (const evaluator of payload.evaluatorsFor(uncleared, evaluation)) payload.add(evaluator);
    return payload.finish();
  }

  /** Like `evaluate`, for each of these places in the body as a document of its own. */
  evaluateDocuments(
    evaluation: EvaluationContext,
    documents: readonly Place[],
    scopes: readonly string[] | undefined,
    passed?: CompiledRuleSet[],
  ): PayloadResult | Promise<PayloadResult> {
    const payload = new PayloadEvaluator(this.limits, this.redaction);
    const cleared = new Set<CompiledRuleSet>();
    for (const document of documents) {
      if (payload.isFull) break;
      const own = evaluation.forDocument(document.value);
      const ownPassed: CompiledRuleSet[] = [];
      const uncleared = this.active.fastPass(own, scopes, ownPassed);
      for (const compiled of ownPassed) cleared.add(compiled);
      if (!uncleared) continue;
      for (const evaluator of payload.evaluatorsFor(uncleared, own, document))
        payload.add(evaluator);
      // The activity log has room for the facts of one document.
      if (documents.length === 1) evaluation.context = own.context;
    }
    const conclude = (whole: PayloadResult): PayloadResult => {
      const result = worstOfEach(whole);
      const counted = new Set(
        result.ruleSets.filter(({ outcome }) => outcome !== 'skip').map(({ ruleSet }) => ruleSet),
      );
      for (const compiled of cleared) if (!counted.has(compiled.ruleSet)) passed?.push(compiled);
      return result;
    };
    const result = payload.finish();
    return result instanceof Promise ? result.then(conclude) : conclude(result);
  }

  checkSync(json: unknown, options: CheckOptions | undefined): Verdict {
    const evaluation = this.begin(json, options);
    const uncleared = this.active.fastPass(evaluation, options?.scopes, undefined);
    if (uncleared !== undefined) return this.interpretSync(uncleared, evaluation);
    this.release(evaluation);
    return VALID;
  }

  private interpretSync(uncleared: readonly Uncleared[], evaluation: EvaluationContext): Verdict {
    const payload = new PayloadEvaluator(this.limits, this.redaction);
    for (const evaluator of payload.evaluatorsFor(uncleared, evaluation))
      payload.add(evaluator, true);
    return verdictOf(payload.finish() as PayloadResult);
  }

  async explain(
    json: unknown,
    options?: CheckOptions,
    { drafts, lists, document, isTrial = false }: ExplainOptions = {},
  ): Promise<Explanation> {
    const { scopes, context, now, language } = checkOptions(options);
    // Drafts may read any part of the context.
    const read = drafts ? asJson(context, contextForm) : this.readContext(context);
    const evaluation = inLanguage(this.open(json, read, parseNow(now)), language);
    evaluation.lists = lists;
    const inForce = drafts ?? this.active.entries().map(({ ruleSet }) => ruleSet);
    const candidates = drafts
      ? await mapInSlices(
          drafts.filter((draft) => draft.mode !== 'off' && isInScope(draft, scopes)),
          (draft, rank) => ({ compiled: compileRuleSet(draft, rank), matched: false }),
        )
      : this.active.candidates(evaluation, scopes);
    return explain(
      { inForce, candidates, scopes, isTrial, document },
      evaluation,
      drafts ? this.redactionWith(drafts) : this.redaction,
    );
  }
}

function inLanguage(
  evaluation: EvaluationContext,
  language: string | undefined,
): EvaluationContext {
  if (language !== undefined) evaluation.language = () => language;
  return evaluation;
}

function notStarted(): Error {
  return new Error('JsonValidationModule has not started yet, so nothing can be checked');
}

export function refuseIssues({ name }: LoadedRuleSet, issues: LoadedRuleSet['issues']): void {
  if (issues.length > 0)
    throw new InvalidRuleSetError(issues, name ? `rule set \`${name.slice(0, 200)}\`` : undefined);
}

export function tooManyRuleSets({ maxRuleSets }: Limits): string {
  return `there would be more than ${maxRuleSets} rule sets (limits.maxRuleSets)`;
}
