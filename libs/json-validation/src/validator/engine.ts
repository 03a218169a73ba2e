import { Registry } from '../components/registry.js';
import { Deadline } from '../evaluation/deadline.js';
import { explain } from '../evaluation/explanation.js';
import { CLEARED, toRuling, verdictOf, type Ruling } from '../evaluation/payload-result.js';
import { Assessment } from '../evaluation/rule-set-evaluator.js';
import type { CheckOptions, Explanation, Verdict } from '../evaluation/verdict.js';
import { InvalidRuleSetError } from '../issues/issue.js';
import { unknownName } from '../issues/unknown-name.js';
import { asJson } from '../json/as-json.js';
import { parseNow } from '../json/instant.js';
import { isList } from '../json/json-value.js';
import { Snapshot } from '../rule-index/active-rule-sets.js';
import {
  compareEntries,
  makeEntry,
  type Doubt,
  type Entry,
} from '../rule-index/compiled-rule-set.js';
import { loadRuleSet, type LoadedRuleSet } from '../rule-sets/load-rule-set.js';
import { Walk } from '../runtime/evaluation-context.js';
import type { Limits } from '../runtime/limits.js';

const VALID = CLEARED.verdict;

const CHECK_OPTIONS = ['scopes', 'context', 'now'];

/** What stands behind RuleSetValidator, and is shared with the Nest module and the command line. */
export class Engine {
  readonly registry = new Registry();
  readonly snapshot = new Snapshot();
  /** False while a host has yet to bring its components and rule sets. */
  ready = true;
  private added = 0;

  /** For a small rule set, making a Walk takes as long as the check. This one is empty between checks. */
  private readonly spare: Walk;

  constructor(readonly limits: Limits) {
    this.spare = new Walk(undefined, limits);
  }

  /** Never throws: see `issues`. */
  load(ruleSet: unknown, storedAs?: string): LoadedRuleSet {
    return loadRuleSet(ruleSet, this.registry, this.limits, storedAs);
  }

  /** Throws if the rule set has faults. Its tests are the caller's to run. */
  loadSound(ruleSet: unknown): LoadedRuleSet {
    const loaded = this.load(ruleSet);
    refuseIssues(loaded, loaded.issues);
    return loaded;
  }

  addFixed(ruleSet: LoadedRuleSet): void {
    const { name } = ruleSet;
    const { maxRuleSets } = this.limits;
    // Replacing it in silence would drop rules that somebody relies on.
    if (this.snapshot.fixed.has(name))
      refuseIssues(ruleSet, [
        { pointer: '/name', message: 'another fixed rule set has this name' },
      ]);
    if (this.snapshot.size >= maxRuleSets)
      refuseIssues(ruleSet, [{ pointer: '', message: tooManyRuleSets(this.limits) }]);
    this.snapshot.set('fixed', name, makeEntry(ruleSet, this.added++));
  }

  /** Checks the caller's options, since a mistake in them would leave rule sets out. */
  walk(json: unknown, options: CheckOptions | undefined): Walk {
    if (!this.ready)
      throw new Error('JsonValidationModule has not started yet, so nothing can be checked');
    return options === undefined ? new Walk(json, this.limits) : this.walkWith(json, options);
  }

  /** Gives a promise only if a component does. `passed` collects the rule sets that were cleared. */
  judge(
    walk: Walk,
    scopes: readonly string[] | undefined,
    passed?: Entry[],
  ): Ruling | Promise<Ruling> {
    const doubts = this.snapshot.screen(walk, scopes, passed);
    if (doubts === undefined) return CLEARED;
    const assessments = assess(doubts, walk);
    const findings = assessments.map((assessment) => assessment.attempt());
    if (findings.every((finding) => finding !== undefined)) return toRuling(findings, this.limits);
    // All rule sets wait side by side, so none of them, audited or not, uses up another's time.
    const deadline = new Deadline(this.limits.timeoutMs);
    return Promise.all(
      findings.map(async (finding, i) => finding ?? assessments[i]!.finish(deadline)),
    )
      .then((all) => toRuling(all, this.limits))
      .finally(() => deadline.cancel());
  }

  checkSync(json: unknown, options: CheckOptions | undefined): Verdict {
    const { spare } = this;
    if (options !== undefined || spare.body !== undefined || !this.ready)
      return this.checkAfresh(json, options);
    spare.body = json;
    const doubts = this.snapshot.screen(spare, undefined, undefined);
    spare.release();
    return doubts === undefined ? VALID : this.settleSync(doubts, this.walk(json, undefined));
  }

  private checkAfresh(json: unknown, options: CheckOptions | undefined): Verdict {
    const walk = this.walk(json, options);
    const doubts = this.snapshot.screen(walk, options?.scopes, undefined);
    return doubts === undefined ? VALID : this.settleSync(doubts, walk);
  }

  private settleSync(doubts: readonly Doubt[], walk: Walk): Verdict {
    const findings = assess(doubts, walk).map((assessment) =>
      assessment.finishSync(assessment.ruleSet.mode === 'audit'),
    );
    return verdictOf(toRuling(findings, this.limits));
  }

  /** Against the rule sets in force, or against drafts. */
  async explain(
    json: unknown,
    options?: CheckOptions,
    drafts?: readonly LoadedRuleSet[],
  ): Promise<Explanation> {
    const ruleSets = drafts ?? this.snapshot.entries().map(({ ruleSet }) => ruleSet);
    return explain(ruleSets, this.walk(json, options), options?.scopes);
  }

  private walkWith(json: unknown, options: CheckOptions): Walk {
    for (const key in options)
      if (!CHECK_OPTIONS.includes(key))
        throw new TypeError(unknownName('option', key, CHECK_OPTIONS));
    const { scopes, context, now } = options;
    if (scopes !== undefined && !isScopeList(scopes))
      throw new TypeError('`scopes` must be a list of names');
    return new Walk(json, this.limits, asJson(context), parseNow(now));
  }
}

export function isScopeList(scopes: unknown): scopes is readonly string[] {
  return isList(scopes) && scopes.every((scope) => typeof scope === 'string' && scope !== '');
}

export function refuseIssues({ name }: LoadedRuleSet, issues: LoadedRuleSet['issues']): void {
  if (issues.length > 0)
    throw new InvalidRuleSetError(issues, name ? `rule set \`${name.slice(0, 200)}\`` : undefined);
}

export function tooManyRuleSets({ maxRuleSets }: Limits): string {
  return `there would be more than ${maxRuleSets} rule sets (limits.maxRuleSets)`;
}

function assess(doubts: readonly Doubt[], walk: Walk): Assessment[] {
  return doubts
    .toSorted((a, b) => compareEntries(a.entry, b.entry))
    .filter(({ entry }, i, sorted) => i === 0 || entry !== sorted[i - 1]!.entry)
    .map(({ entry, rules }) => new Assessment(entry.ruleSet, walk, rules));
}
