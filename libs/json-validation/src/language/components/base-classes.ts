import type { RuleValidationException } from './errors.js';
import type { JsonWrapper } from './json-wrapper.js';

/** A custom matcher. Decorate it with `@JsonMatcher`. */
export abstract class Matcher<Definition = Record<string, unknown>> {
  /** Undefined means undecidable, and the rule set then applies. */
  abstract matches(
    definition: Definition,
    json: JsonWrapper,
  ): boolean | undefined | Promise<boolean | undefined>;
}

/** A custom rule. Decorate it with `@JsonRule`. */
export abstract class Validator<Definition = Record<string, unknown>> {
  /** Throws `RuleValidationException` if the payload breaks the rule. */
  abstract apply(definition: Definition, json: JsonWrapper): void | Promise<void>;
}

/** One test that serves as matcher and as rule. Decorate it with `@JsonMatcher` and `@JsonRule`. */
export abstract class NativeRuleSetComponent<
  Definition = Record<string, unknown>,
> extends Matcher<Definition> {
  /** Describes the violation when, as a rule, `matches` is not true. */
  abstract validationException(
    definition: Definition,
    json: JsonWrapper,
  ): RuleValidationException | Promise<RuleValidationException>;
}
