import { Inject, Injectable, type CallHandler, type ExecutionContext } from '@nestjs/common';
import { NEVER, type Observable } from 'rxjs';
import { asJson, contextForm } from '../../base/json/as-json.js';
import { isObject } from '../../base/json/json-value.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import { DocumentFault, documentsOf } from '../../engine/evaluation/documents.js';
import {
  CLEARED,
  toException,
  type PayloadResult,
} from '../../engine/evaluation/payload-result.js';
import type { CompiledRuleSet } from '../../engine/rule-index/compiled-rule-set.js';
import { Engine } from '../../engine/validator/engine.js';
import type { RuleValidationException, Violation } from '../../language/components/errors.js';
import type { HandlerOptions } from '../handlers/handler-options.js';
import { Activity, type Checked } from '../host/activity.js';
import { Lifecycle } from '../host/lifecycle.js';
import { Telemetry } from '../host/telemetry.js';
import { log } from '../options/log.js';
import { SETTINGS, type Settings } from '../options/settings.js';
import { transportOf } from '../transports/transport-of.js';
import { Batch, NO_PAYLOAD, NOT_JSON, type Refusal } from '../transports/transport.js';

/** What an interceptor gives: the handler's result, or what stands in for it. */
type Handled = Observable<unknown> | Promise<Observable<unknown>>;

/** One call of a decorated handler. */
interface HandlerCall {
  readonly execution: ExecutionContext;
  readonly options: HandlerOptions;
  readonly next: CallHandler;
}

/** What is known of a check before its result is. */
interface Progress {
  readonly checked: Checked;
  readonly passed: readonly CompiledRuleSet[];
  readonly startedAt: number;
  readonly isSampled: boolean;
}

const NO_CONTEXT = 'The `context` option failed';

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === 'function';
}

/** For the activity log, which must never fail a request over a part that no rule reads. */
function wholeCopyOf(context: unknown): { context: unknown } | undefined {
  try {
    return { context: asJson(context, contextForm) };
  } catch {
    return undefined;
  }
}

/**
 * Evaluates the payload of one request, and then runs the handler or refuses. It makes no promise
 * for a payload that passes, unless the context or a component does.
 */
@Injectable()
export class RequestValidator {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly engine: Engine,
    private readonly telemetry: Telemetry,
    private readonly lifecycle: Lifecycle,
    private readonly activity: Activity,
  ) {}

  validate(call: HandlerCall): Handled {
    const payload = transportOf(call.execution).payload(call.execution, this.settings);
    return payload instanceof Promise
      ? payload.then((settled) => this.withPayload(call, settled))
      : this.withPayload(call, payload);
  }

  private withPayload(call: HandlerCall, payload: unknown): Handled {
    if (payload === NO_PAYLOAD) {
      if ((call.options.bodyless ?? this.settings.bodyless) === 'skip') return call.next.handle();
      return this.withPayload({ ...call, options: { ...call.options, at: undefined } }, undefined);
    }
    if (payload instanceof Batch) return this.withBatch(call, payload);
    if (payload === NOT_JSON) {
      this.telemetry.count('refused');
      const message =
        transportOf(call.execution).whyNotJson?.(call.execution) ?? 'The payload must be JSON';
      return this.refuse(call, {
        reason: 'not-json',
        id: this.activity.turnedAway(call.execution, 'refused', message),
        status: 415,
        body: { statusCode: 415, message },
      });
    }
    if (!this.engine.ready) {
      return this.lifecycle.start().then(
        () => this.withPayload(call, payload),
        (error: unknown) => this.giveUp(call, 'The module cannot start', error),
      );
    }
    if (!this.settings.context) return this.evaluate(call, this.engine.open(payload), true);

    let context: unknown;
    try {
      context = this.settings.context(call.execution);
      if (isPromise(context)) return this.withLateContext(call, payload, context);
    } catch (error) {
      return this.giveUp(call, NO_CONTEXT, error);
    }
    return this.withContext(call, payload, context);
  }

  private withLateContext(
    call: HandlerCall,
    payload: unknown,
    late: PromiseLike<unknown>,
  ): Handled {
    return Promise.resolve(late).then(
      (context) => this.withContext(call, payload, context),
      (error: unknown) => this.giveUp(call, NO_CONTEXT, error),
    );
  }

  private withContext(call: HandlerCall, payload: unknown, given: unknown): Handled {
    const whole = this.activity.keepsPayloads ? wholeCopyOf(given) : undefined;
    let context: unknown;
    try {
      context = whole ? whole.context : this.engine.readContext(given);
    } catch (error) {
      return this.giveUp(call, NO_CONTEXT, error);
    }
    return this.evaluate(call, this.engine.open(payload, context), whole !== undefined);
  }

  private async withBatch(call: HandlerCall, { payloads }: Batch): Promise<Observable<unknown>> {
    // NEVER stands in for the handler, and so tells a payload that passed from a refusal.
    const trial = { ...call, next: { handle: () => NEVER } };
    for (const payload of payloads) {
      const handled = await this.withPayload(trial, payload);
      if (handled !== NEVER) return handled;
    }
    return call.next.handle();
  }

  private evaluate(call: HandlerCall, evaluation: EvaluationContext, isWhole: boolean): Handled {
    const startedAt = this.telemetry.start();
    const { scopes } = call.options;
    const documents = documentsOf(call.options, evaluation);
    if (documents instanceof DocumentFault) {
      this.telemetry.count('refused');
      const body = { statusCode: 400, message: documents.message };
      // Without the documents, the paths of `redact` cannot be followed, so the payload is kept only if there are none.
      const kept = this.engine.redaction.isByName ? { evaluation, isWhole } : undefined;
      const id = this.activity.turnedAway(call.execution, 'refused', body.message, kept);
      return this.refuse(call, { reason: 'wrong-shape', status: 400, body, id });
    }
    const passed: CompiledRuleSet[] = [];
    const result = documents
      ? this.engine.evaluateDocuments(evaluation, documents, scopes, passed)
      : this.engine.evaluate(evaluation, scopes, passed);
    const isSampled = this.activity.wantsSample;
    if (result === CLEARED && !isSampled) {
      this.engine.release(evaluation);
      this.telemetry.record(CLEARED, passed, startedAt);
      return call.next.handle();
    }
    const checked = { evaluation, documents, isWhole };
    return this.conclude(call, { checked, passed, startedAt, isSampled }, result);
  }

  private conclude(
    call: HandlerCall,
    progress: Progress,
    result: PayloadResult | Promise<PayloadResult>,
  ): Handled {
    if (result instanceof Promise)
      return result.then((settled) => this.conclude(call, progress, settled));
    const { checked, passed, startedAt, isSampled } = progress;
    const { valid, violations, audited } = result.verdict;
    this.telemetry.record(result, passed, startedAt);
    const { activity } = this;
    if (isSampled) activity.sample(call.execution, call.options, checked, result);
    if (valid && audited.length === 0) return call.next.handle();
    const id = activity.found(call.execution, checked, result);
    if (audited.length > 0) this.report('audit', audited, id, call.execution);
    if (valid) return call.next.handle();
    if (result.error) return this.refuseWithoutVerdict(call, id);
    this.report('enforce', violations, id, call.execution);
    return this.refuseViolation(call, toException(result), id);
  }

  private async refuseViolation(
    call: HandlerCall,
    violated: RuleValidationException,
    id: string | undefined,
  ): Promise<Observable<unknown>> {
    const { exceptionFactory, status } = this.settings;
    let exception: unknown;
    try {
      exception = (await exceptionFactory?.(violated, call.execution)) ?? undefined;
    } catch (thrown) {
      exception = thrown;
    }
    const { message, ruleSet, violations } = violated;
    return this.refuse(call, {
      reason: 'violation',
      id,
      status,
      body: { message, ruleSet, violations },
      exception,
    });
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

  private giveUp(call: HandlerCall, message: string, error: unknown): Handled {
    log.error(message, error);
    this.telemetry.count('errors');
    return this.refuseWithoutVerdict(
      call,
      this.activity.turnedAway(call.execution, 'error', message),
    );
  }

  private refuseWithoutVerdict(call: HandlerCall, id: string | undefined): Handled {
    const body = { statusCode: 503, message: 'The payload cannot be checked at the moment' };
    return this.refuse(call, { reason: 'no-verdict', status: 503, body, id });
  }

  private refuse({ execution }: HandlerCall, refusal: Refusal): Promise<Observable<unknown>> {
    return transportOf(execution).refuse(refusal, execution, this.settings);
  }
}
