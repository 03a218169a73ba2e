import { lint } from '../../analyser/lint.js';
import { sentSchemaOf } from '../../analyser/shapes/declared-schema.js';
import type { Warning } from '../../analyser/survey/warning.js';
import { optionsChecker } from '../../base/issues/options.js';
import { isList, member } from '../../base/json/json-value.js';
import { limitsOption, type Limits } from '../../base/runtime/limits.js';
import { finish } from '../../base/text/steps.js';
import type { SharedList } from '../../language/lists/list.js';
import { invalidList, loadList } from '../../language/lists/load-list.js';
import type { RuleSet } from '../../language/rule-sets/rule-set.js';
import { Redaction, redactOption, revealOption } from '../../language/secrets/redaction.js';
import { toException, verdictOf } from '../evaluation/payload-result.js';
import { runTests, runTestsSync } from '../evaluation/rule-set-tests.js';
import type { CheckOptions, Explanation, Verdict } from '../evaluation/verdict.js';
import { Engine, refuseIssues } from './engine.js';

export interface RuleSetValidatorOptions {
  /** Instances of classes with `@JsonMatcher` or `@JsonRule`. */
  components?: readonly object[];
  limits?: Partial<Limits>;
  /** Paths of values that messages must not show, beside names such as `password`; or `'all'`. */
  redact?: readonly string[] | 'all';
  /** Paths of values that are not secret whatever their name, such as `$.max_tokens`. `redact` wins. */
  reveal?: readonly string[];
}

const checkOptions = optionsChecker('RuleSetValidator', (z) =>
  z.strictObject({
    components: z.custom<Iterable<object>>().nullish(),
    limits: limitsOption(z),
    redact: redactOption(z),
    reveal: revealOption(z),
  }),
);

const checkLintOptions = optionsChecker('RuleSetValidator', (z) =>
  z.strictObject({
    schema: z
      .custom<object>(
        (value) => Object(value) === value,
        'must be a zod schema, a class or a JSON Schema',
      )
      .optional(),
  }),
);

/** Checks payloads against rule sets. In Nest, inject it; anywhere else, construct it. */
export class RuleSetValidator {
  /** @internal */
  readonly engine: Engine;

  constructor(options: RuleSetValidatorOptions = {}) {
    const { components, limits, ...secrets } = checkOptions(options);
    this.engine = new Engine(limits, Redaction.of(secrets));
    for (const component of components ?? []) this.engine.registry.add(component);
  }

  /**
   * Adds a fixed rule set, which the admin API cannot change.
   * @throws InvalidRuleSetError if it has faults, its tests fail, or its name is taken.
   */
  addRuleSet(ruleSet: RuleSet): void {
    const loaded = this.engine.loadSound(ruleSet, { isFixed: true });
    refuseIssues(loaded, runTestsSync(loaded, this.engine.limits));
    this.engine.addFixed(loaded);
  }

  /** Like `addRuleSet`, for a rule set whose tests need asynchronous components. */
  async addRuleSetAsync(ruleSet: RuleSet): Promise<void> {
    const loaded = this.engine.loadSound(ruleSet, { isFixed: true });
    refuseIssues(loaded, await runTests(loaded, this.engine.limits));
    this.engine.addFixed(loaded);
  }

  /**
   * Adds a fixed list, or without `entries` declares one. Add it before the rule sets that name it.
   * @throws InvalidRuleSetError if it has faults, or its name is taken.
   */
  addList(list: SharedList): void {
    const { list: loaded, issues } = finish(loadList(list, this.engine.limits));
    if (!loaded) throw invalidList(member(list, 'name'), issues);
    this.engine.addList(loaded);
  }

  /** Removes a fixed rule set, and says whether there was one. */
  removeRuleSet(name: string): boolean {
    const { active } = this.engine;
    const existed = active.fixed.has(name);
    active.set('fixed', name, undefined);
    return existed;
  }

  /**
   * Finds likely mistakes in rule sets, without adding them. `schema` is the payload's shape: a zod
   * schema, a class or a JSON Schema.
   * @throws InvalidRuleSetError if one of them has faults.
   */
  lint(ruleSets: readonly RuleSet[], options: { schema?: object } = {}): Warning[] {
    const { schema } = checkLintOptions(options);
    if (!isList(ruleSets)) throw new TypeError('RuleSetValidator: lint takes a list of rule sets');
    const loaded = ruleSets.map((ruleSet) => this.engine.loadSound(ruleSet));
    return finish(lint(loaded, { schema: schema && sentSchemaOf(schema) }));
  }

  /** Resolves if the payload is valid. Rejects with `RuleValidationException` or `ComponentError`. */
  async validate(json: unknown, options?: CheckOptions): Promise<void> {
    const result = await this.engine.check(json, options);
    if (!verdictOf(result).valid) throw toException(result);
  }

  /** Gives the verdict. Rejects with `ComponentError` if that hangs on a failed component. */
  async check(json: unknown, options?: CheckOptions): Promise<Verdict> {
    return verdictOf(await this.engine.check(json, options));
  }

  /** Like `check`, but throws if an enforced rule set reaches an asynchronous component. */
  checkSync(json: unknown, options?: CheckOptions): Verdict {
    return this.engine.checkSync(json, options);
  }

  /** The verdict, and for each rule set every condition with the value it saw and its result. */
  explain(json: unknown, options?: CheckOptions): Promise<Explanation> {
    return this.engine.explain(json, options);
  }
}
