import { Inject, Injectable, type ExecutionContext } from '@nestjs/common';
import { isPromise } from '../../base/json/as-json.js';
import { FactResponse } from '../../engine/evaluation/document-facts.js';
import { DocumentFault } from '../../engine/evaluation/documents.js';
import {
  CLEARED,
  dependsOnLanguage,
  firstRuleSetOf,
  firstToRefuse,
  toException,
  type PayloadResult,
} from '../../engine/evaluation/payload-result.js';
import type { CompiledRuleSet } from '../../engine/rule-index/compiled-rule-set.js';
import { Engine } from '../../engine/validator/engine.js';
import { RuleValidationException, type Violation } from '../../language/components/errors.js';
import type { HandlerOptions } from '../handlers/handler-options.js';
import { Activity, type Checked } from '../host/activity.js';
import { Telemetry } from '../host/telemetry.js';
import { log } from '../options/log.js';
import { SETTINGS, type Settings } from '../options/settings.js';
import { transportOf } from '../transports/transport-of.js';
import type { Refusal } from '../transports/transport.js';

/** One call of a decorated handler. */
export interface HandlerCall {
  readonly execution: ExecutionContext;
  readonly options: HandlerOptions;
  /** After the pipes: the route's parameters and the query, with what the pipes made of them. Not yet copied. A part that no parameter takes is undefined. */
  readonly piped?: { readonly params?: unknown; readonly query?: unknown } | undefined;
}

/** What is known of a check before its result is. */
interface Progress extends Checked {
  readonly passed: readonly CompiledRuleSet[];
  readonly startedAt: number;
}

/** The ways in which a check can end. Each is counted, logged and reported, and gives its refusal. */
@Injectable()
export class Outcomes {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly engine: Engine,
    private readonly telemetry: Telemetry,
    private readonly activity: Activity,
  ) {}

  /** For `Progress.startedAt`. */
  start(): number {
    return this.telemetry.start();
  }

  conclude(
    { execution, options }: HandlerCall,
    progress: Progress,
    result: PayloadResult,
  ): Refusal | undefined | Promise<Refusal> {
    this.telemetry.record(result, progress.passed, progress.startedAt);
    if (this.activity.wantsSample) this.activity.sample(execution, options, progress, result);
    if (result === CLEARED) this.engine.release(progress.evaluation);
    const { valid, violations, audited } = result.verdict;
    if (valid && audited.length === 0) return undefined;
    const id = this.activity.found(execution, progress, result);
    if (audited.length > 0) this.report('audit', audited, id, execution);
    if (valid) return undefined;
    if (result.response) return responseOfFact(result.response, execution, id);
    if (result.error) return withoutVerdict(id);
    this.report('enforce', violations, id, execution);
    const { status, exceptionFactory } = this.settings;
    const body = { message: violations[0]!.message, ruleSet: firstRuleSetOf(result), violations };
    const ownStatus = firstToRefuse(result).status;
    const refusal: Refusal = {
      reason: 'violation',
      id,
      status: ownStatus ?? status,
      ownStatus,
      body,
      dependsOnLanguage: dependsOnLanguage(result),
    };
    return exceptionFactory ? this.withException(refusal, toException(result), execution) : refusal;
  }

  notJson({ execution }: HandlerCall): Refusal {
    const message = transportOf(execution).whyNotJson?.(execution) ?? 'The payload must be JSON';
    return this.turnAway(execution, 'not-json', 415, message);
  }

  wrongShape({ execution }: HandlerCall, { message }: DocumentFault, checked: Checked): Refusal {
    // Without the documents, the paths to secrets cannot be followed, so the payload is kept only if there are none.
    const kept = this.engine.redaction.isByName ? checked : undefined;
    return this.turnAway(execution, 'wrong-shape', 400, message, kept);
  }

  noVerdict({ execution }: HandlerCall, message: string, cause: unknown): Refusal {
    log.error(message, cause);
    this.telemetry.count('errors');
    return withoutVerdict(this.activity.turnedAway(execution, 'error', message));
  }

  private turnAway(
    execution: ExecutionContext,
    reason: Refusal['reason'],
    status: number,
    message: string,
    checked?: Checked,
  ): Refusal {
    this.telemetry.count('refused');
    const id = this.activity.turnedAway(execution, 'refused', message, checked);
    return { reason, status, body: { statusCode: status, message }, id };
  }

  private async withException(
    refusal: Refusal,
    violated: RuleValidationException,
    execution: ExecutionContext,
  ): Promise<Refusal> {
    let exception: unknown;
    try {
      exception = (await this.settings.exceptionFactory!(violated, execution)) ?? undefined;
    } catch (thrown) {
      exception = thrown;
    }
    // The factory may have changed these.
    const { message, ruleSet, violations } = violated;
    return { ...refusal, body: { message, ruleSet, violations }, exception };
  }

  private report(
    mode: 'enforce' | 'audit',
    violations: readonly Violation[],
    id: string | undefined,
    execution: ExecutionContext,
  ): void {
    const failed = (error: unknown) => log.error('The `onViolation` option failed', error);
    try {
      const result = this.settings.onViolation?.(
        { mode, violations: violations.map((violation) => ({ ...violation })), ...(id && { id }) },
        execution,
      );
      if (isPromise(result)) result.then(undefined, failed);
    } catch (error) {
      failed(error);
    }
  }
}

function withoutVerdict(id: string | undefined): Refusal {
  const body = { statusCode: 503, message: 'The payload cannot be checked at the moment' };
  return { reason: 'no-verdict', status: 503, body, id };
}

function responseOfFact(
  { status, exception, isFault }: FactResponse,
  execution: ExecutionContext,
  id: string | undefined,
): Refusal {
  // Other transports would hide an HttpException as an internal error, so they get their own form of it.
  const takesException = ['http', 'graphql'].includes(execution.getType());
  return {
    reason: isFault ? 'no-verdict' : 'fact',
    status,
    body: { statusCode: status, message: exception.message },
    id,
    ...(takesException && { exception }),
  };
}
