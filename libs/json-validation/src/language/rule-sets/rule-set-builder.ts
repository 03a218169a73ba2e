import { resolve, type ConditionInput } from './builder-conditions.js';
import type { ConditionDefinition, RuleSet, RuleSetTest, WarningCode } from './rule-set.js';

/**
 * Writes a rule set in code. The result is plain JSON, checked when it is added.
 *
 * @example
 * new RuleSetBuilder('Large orders')
 *   .when().matches(fieldCompare('$.total', '>', 1000))
 *   .then().validates(fieldNotEmpty('$.approvedBy'))
 *   .build();
 */
export class RuleSetBuilder {
  private readonly head: Omit<RuleSet, 'rules'>;
  private readonly matchers: ConditionDefinition[] = [];
  private readonly rules: ConditionDefinition[] = [];
  private readonly tests: RuleSetTest[] = [];

  constructor(name: string, description?: string) {
    this.head = description === undefined ? { name } : { name, description };
  }

  /** For reading only. */
  when(): this {
    return this;
  }

  /** For reading only. */
  and(): this {
    return this;
  }

  /** For reading only. */
  // oxlint-disable-next-line unicorn/no-thenable -- the word belongs to the sentence; see below
  then(...promiseCallbacks: never[]): this {
    // `await` takes this for a promise, and would otherwise wait for ever.
    if (promiseCallbacks.length > 0)
      throw new TypeError('Call build() before awaiting or returning a RuleSetBuilder');
    return this;
  }

  /** Adds a matcher. The rule set applies unless one of them is false. */
  matches(matcher: ConditionInput): this {
    this.matchers.push(resolve(matcher, 'matcher'));
    return this;
  }

  /** Adds a rule. A payload passes only if all of them are true. */
  validates(rule: ConditionInput): this {
    this.rules.push(resolve(rule, 'rule'));
    return this;
  }

  /** Limits the rule set to handlers that name one of these scopes. */
  scopes(...scopes: string[]): this {
    this.head.scopes = [...(this.head.scopes ?? []), ...scopes];
    return this;
  }

  mode(mode: NonNullable<RuleSet['mode']>): this {
    this.head.mode = mode;
    return this;
  }

  onError(onError: NonNullable<RuleSet['onError']>): this {
    this.head.onError = onError;
    return this;
  }

  /** The HTTP status, 400 to 499, of a refusal whose first violation is this rule set's. */
  status(status: number): this {
    this.head.status = status;
    return this;
  }

  /** Before this time the rule set is skipped. Text is an RFC 3339 date-time. */
  activeFrom(time: string | Date): this {
    this.head.activeFrom = typeof time === 'string' ? time : time.toISOString();
    return this;
  }

  /** From this time on the rule set is skipped. */
  activeUntil(time: string | Date): this {
    this.head.activeUntil = typeof time === 'string' ? time : time.toISOString();
    return this;
  }

  /** Turns these warnings off for the rule set. */
  ignoreWarnings(...codes: WarningCode[]): this {
    this.head.ignoreWarnings = [...(this.head.ignoreWarnings ?? []), ...codes];
    return this;
  }

  /** Adds an example that the rule set must get right. */
  test(test: RuleSetTest): this {
    this.tests.push(test);
    return this;
  }

  build(): RuleSet {
    const tests = this.tests.length > 0 && { tests: [...this.tests] };
    return { ...this.head, matchers: [...this.matchers], rules: [...this.rules], ...tests };
  }
}
