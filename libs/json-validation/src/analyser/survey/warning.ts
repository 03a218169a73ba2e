import type { JsonObject } from '../../base/json/json-value.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import type { WarningCode } from '../../language/rule-sets/rule-set.js';

/** A likely mistake in a rule set that loads. */
export interface Warning {
  readonly ruleSet: string;
  /** A JSON Pointer into the rule set. */
  readonly pointer: string;
  readonly code: WarningCode;
  readonly message: string;
}

export type Finding = Pick<Warning, 'pointer' | 'message'>;

/** What the analyser needs to know of a decorated handler. */
export interface HandlerFacts {
  readonly scopes: readonly string[];
  /** The JSON Schema of the checked document. It is the same object each time, so it can key a cache. */
  readonly schema: JsonObject | undefined;
}

/** One rule set, and what is known of where it runs. */
export interface LintSubject {
  readonly ruleSet: LoadedRuleSet;
  /** One for each different schema that it runs against. Undefined unless all of them are known. */
  readonly schemas: readonly JsonObject[] | undefined;
  /** All the scopes that handlers have. Undefined where the handlers are not known. */
  readonly knownScopes: ReadonlySet<string> | undefined;
}

/** Looks for one kind of mistake in one rule set. */
export interface Detector {
  readonly code: WarningCode;
  find(subject: LintSubject): Iterable<Finding>;
}
