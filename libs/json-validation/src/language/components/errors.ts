/** One way in which a payload breaks a rule. */
export interface Violation {
  /** The rule set's name. */
  ruleSet: string;
  /** The id of the rule's component. */
  rule: string;
  /** The concrete path, such as `$.items[3].sku`. */
  path: string;
  /** The same place as a JSON Pointer into the body. */
  pointer: string;
  message: string;
  /** The rule's own `code`, if it has one. */
  code?: string;
}

/**
 * A payload breaks a rule. A custom rule throws it to report a violation, and `validate` rejects
 * with one that carries them all.
 */
export class RuleValidationException extends Error {
  override readonly name = 'RuleValidationException';
  /** Where a custom rule places its violation. */
  readonly path: string | undefined;
  readonly code: string | undefined;
  /** The rule set of the first violation. Set by the validator. */
  ruleSet: { name: string; description?: string } | undefined;
  /** That rule set's `status`, if it has one. Set by the validator. */
  declare status?: number;
  /** Set by the validator. */
  violations: readonly Violation[] = [];

  constructor(message: string, options: { path?: string; code?: string } = {}) {
    super(message);
    this.path = options.path;
    this.code = options.code;
  }
}

/** There is no verdict, because a component threw, timed out or is missing. See `cause`. */
export class ComponentError extends Error {
  override readonly name = 'ComponentError';

  constructor(
    /** The component's id. */
    readonly component: string,
    /** The name of the rule set that needed it. */
    readonly ruleSet: string,
    cause: unknown,
  ) {
    super(`Component \`${component}\` gave no answer for rule set \`${ruleSet}\``, { cause });
  }
}
