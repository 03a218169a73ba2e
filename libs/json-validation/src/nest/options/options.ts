import type {
  CanActivate,
  ExecutionContext,
  FactoryProvider,
  ModuleMetadata,
  Type,
} from '@nestjs/common';
import type { Limits } from '../../base/runtime/limits.js';
import type { RuleValidationException, Violation } from '../../language/components/errors.js';
import type { SharedList } from '../../language/lists/list.js';
import type { RuleSet } from '../../language/rule-sets/rule-set.js';
import type { RuleSetRepository } from '../../storage/rule-set.repository.js';
import type { AdminRole } from './roles.js';

export interface JsonValidationOptions {
  /** Serve the admin API and the console. Default true. */
  enableEndpoint?: boolean;
  /** Where to serve them. Default `/jsonvalidation`. */
  endpoint?: string;
  /**
   * Who may administer. Without it, only a direct local caller may, and only while `NODE_ENV` is
   * `development` or `test`. An empty or undefined token stops the boot. The name of one of
   * `tokens` is the author of its changes.
   */
  auth?:
    | { token: string | undefined }
    | { tokens: readonly { name: string; token: string | undefined; role: AdminRole }[] }
    | { guards: readonly (Type<CanActivate> | CanActivate)[] }
    | 'none';
  /**
   * The role of somebody whom `auth` has let in. Any other result gets 403. It can lower the role of
   * a named token, and never raises it. Default: `admin`, or the named token's role.
   */
  role?: (context: ExecutionContext) => AdminRole | undefined | Promise<AdminRole | undefined>;
  /** Lets the admin API and the console show fixed rule sets and lists, read-only. Default false. */
  showFixed?: boolean;
  /** Decorators for the admin controllers, such as the host's `Public()` or `ApiExcludeController()`. */
  adminDecorators?: readonly ClassDecorator[];
  /** Fixed lists, and declared ones, whose entries are stored. */
  lists?: readonly SharedList[];
  /** Fixed rule sets. */
  ruleSets?: readonly RuleSet[];
  /** Files and folders of fixed rule sets, in JSON or YAML. */
  ruleFiles?: string | readonly string[];
  /** Where the rule sets managed over REST live. Default: in memory. */
  repository?: RuleSetRepository;
  /** Gives what `$context` paths read, as JSON. If it throws, the request gets 503. */
  context?: (context: ExecutionContext) => object | undefined | Promise<object | undefined>;
  /** `'check'` runs the rules on a GET or DELETE without a body too. Default `'skip'`. */
  bodyless?: 'skip' | 'check';
  /** Check what the handler is about to get, once pipes have converted it, and not what was sent. Default false. */
  afterPipes?: boolean;
  /** Paths of values that messages must not show, beside names such as `password`; or `'all'`. */
  redact?: readonly string[] | 'all';
  /** Paths of values that are not secret whatever their name, such as `$.max_tokens`. `redact` wins. */
  reveal?: readonly string[];
  /** The HTTP status of a refusal, unless the rule set has its own. Default 403. */
  status?: number;
  /** Gives what to throw in place of the standard refusal, on any transport. It may be async. */
  exceptionFactory?: (exception: RuleValidationException, context: ExecutionContext) => unknown;
  /** Lets the host's exception filters see HTTP refusals, as an `HttpException`. Default false. */
  hostFilters?: boolean;
  /**
   * What rules see of GraphQL arguments: the schema's field and enum names (`'sent'`), or what the
   * resolver is given (`'resolved'`). Default `'resolved'`.
   */
  graphqlArguments?: 'sent' | 'resolved';
  /** Hears of refused and audited payloads. `id` is the activity event's. Its errors are logged and change nothing. */
  onViolation?: (
    event: { mode: 'enforce' | 'audit'; violations: Violation[]; id?: string },
    context: ExecutionContext,
  ) => unknown;
  /** Names who makes a change over REST without a named token. Default: `request.user.id`, or else `request.user.sub`. */
  author?: (context: ExecutionContext) => string | undefined | Promise<string | undefined>;
  /** The log of refusals, audit findings and errors. False turns it off. */
  activity?:
    | false
    | {
        /** How many events are kept, and as many sampled requests. Default 1,000. */
        keep?: number;
        /** Keep payloads and contexts, with secrets masked, and a sample of all requests. Default false. */
        payloads?: boolean;
        /** The share of requests that are sampled. Default 0.1. */
        sampleRate?: number;
        /** Keep them in the SQLite or PostgreSQL repository, for all instances. Default false. */
        shared?: boolean;
      };
  limits?: Partial<Limits>;
  /** How often to ask the repository for changes. Default 5000. */
  pollIntervalMs?: number;
}

/** Give one of `useFactory`, `useClass` and `useExisting`. */
export interface JsonValidationAsyncOptions {
  imports?: ModuleMetadata['imports'];
  inject?: FactoryProvider['inject'];
  useFactory?: FactoryProvider<JsonValidationOptions>['useFactory'];
  useClass?: Type<{ create(): JsonValidationOptions | Promise<JsonValidationOptions> }>;
  useExisting?: Type<{ create(): JsonValidationOptions | Promise<JsonValidationOptions> }>;
}
