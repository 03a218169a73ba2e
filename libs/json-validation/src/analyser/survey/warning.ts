import type { JsonObject } from '../../base/json/json-value.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import type { WarningCode } from '../../language/rule-sets/rule-set.js';
import type { RequestFacts } from '../shapes/context-shape.js';
import type { Keys, PipeChange } from '../shapes/pipe-change.js';
import type { Reach } from './reach.js';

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
  /** Such as `POST /orders`: the pattern, and never a URL as it was sent. */
  readonly route: string;
  readonly scopes: readonly string[];
  /** The JSON Schema of the checked document. It is the same object each time, so it can key a cache. */
  readonly schema: JsonObject | undefined;
  /** It reads no body, and so has no say in the shape. */
  readonly takesNoBody?: boolean;
  /** It has requests without a body, and those are not checked. */
  readonly skipsBodyless?: boolean;
  /** Undefined for a message, which has no `$context.request`. */
  readonly request?: RequestFacts | undefined;
  /** What pipes do to a value after the rules have seen it. */
  readonly changesAt?:
    ((part: 'body' | 'query' | 'params', keys: Keys) => PipeChange[]) | undefined;
}

/** One rule set, and what is known of where it runs. */
export interface LintSubject {
  readonly ruleSet: LoadedRuleSet;
  /** One for each different schema that it runs against, with `{}` for one that is not known. */
  readonly schemas: readonly JsonObject[] | undefined;
  /** All the scopes that handlers have. Undefined where the handlers are not known. */
  readonly knownScopes: ReadonlySet<string> | undefined;
  /** Undefined outside a host, and where no handler has its scopes. */
  readonly reach?: Reach | undefined;
}

/** Looks for one kind of mistake in one rule set. */
export interface Detector {
  readonly code: WarningCode;
  find(subject: LintSubject): Iterable<Finding>;
}
