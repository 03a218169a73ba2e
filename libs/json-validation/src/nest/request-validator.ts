import { Inject, Injectable, type ExecutionContext } from '@nestjs/common';
import type { Violation } from '../components/errors.js';
import { toException, type PayloadResult } from '../evaluation/payload-result.js';
import { isObject } from '../json/json-value.js';
import type { CompiledRuleSet } from '../rule-index/compiled-rule-set.js';
import type { EvaluationContext } from '../runtime/evaluation-context.js';
import { Engine } from '../validator/engine.js';
import { Lifecycle } from './lifecycle.js';
import { log } from './log.js';
import { NO_PAYLOAD, NOT_JSON, payloadOf } from './payload.js';
import { refusalFor } from './refusal.js';
import { SETTINGS, type Settings } from './settings.js';
import { Telemetry } from './telemetry.js';

/** Undefined lets the request in at once. A promise does so by resolving. */
type Validation = Promise<void> | undefined;

const NO_CONTEXT = 'The `context` option failed';

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === 'function';
}

function raise(exception: unknown): Promise<never> {
  if (isPromise(exception)) return Promise.resolve(exception).then(raise);
  throw exception;
}

/** Evaluates the payload of one request, and refuses it if need be. It makes no promise unless the context or a component does. */
@Injectable()
export class RequestValidator {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly engine: Engine,
    private readonly telemetry: Telemetry,
    private readonly lifecycle: Lifecycle,
  ) {}

  validate(execution: ExecutionContext, scopes: readonly string[]): Validation {
    const transport = execution.getType<string>();
    const payload = payloadOf(execution, transport);
    if (payload === NO_PAYLOAD) return undefined;
    if (payload === NOT_JSON) {
      this.telemetry.count('refused');
      const message = `The payload must be JSON${transport === 'http' ? ', sent with Content-Type: application/json' : ''}`;
      return raise(refusalFor(transport, 415, { statusCode: 415, message }));
    }
    if (!this.engine.ready) {
      return this.lifecycle.start().then(
        () => this.validate(execution, scopes),
        (error: unknown) => this.giveUp(execution, 'The module cannot start', error),
      );
    }
    if (!this.settings.context)
      return this.evaluate(execution, this.engine.begin(payload, undefined), scopes);

    let evaluation: EvaluationContext | Promise<EvaluationContext>;
    try {
      const context = this.settings.context(execution);
      const begin = (settled: unknown) => this.engine.begin(payload, { context: settled });
      evaluation = isPromise(context) ? Promise.resolve(context).then(begin) : begin(context);
    } catch (error) {
      return this.giveUp(execution, NO_CONTEXT, error);
    }
    if (!(evaluation instanceof Promise)) return this.evaluate(execution, evaluation, scopes);
    return evaluation.then(
      (ready) => this.evaluate(execution, ready, scopes),
      (error: unknown) => this.giveUp(execution, NO_CONTEXT, error),
    );
  }

  private evaluate(
    execution: ExecutionContext,
    evaluation: EvaluationContext,
    scopes: readonly string[],
  ): Validation {
    const startedAt = this.telemetry.start();
    const passed: CompiledRuleSet[] = [];
    const result = this.engine.evaluate(evaluation, scopes, passed);
    if (result instanceof Promise)
      return result.then((settled) => this.conclude(execution, settled, passed, startedAt));
    return this.conclude(execution, result, passed, startedAt);
  }

  private conclude(
    execution: ExecutionContext,
    result: PayloadResult,
    passed: readonly CompiledRuleSet[],
    startedAt: number,
  ): Validation {
    const { valid, violations, audited } = result.verdict;
    this.telemetry.record(result, passed, startedAt);
    if (audited.length > 0) this.report('audit', audited, execution);
    if (valid) return undefined;
    if (result.error) return this.unavailable(execution);

    this.report('enforce', violations, execution);
    const { exceptionFactory, status } = this.settings;
    const exception = toException(result);
    const standard = () =>
      refusalFor(execution.getType(), status, {
        message: exception.message,
        ruleSet: exception.ruleSet,
        violations,
      });
    return raise(exceptionFactory?.(exception) ?? standard());
  }

  private report(
    mode: 'enforce' | 'audit',
    violations: readonly Violation[],
    execution: ExecutionContext,
  ): void {
    const failed = (error: unknown) => log.error('The `onViolation` option failed', error);
    try {
      const result = this.settings.onViolation?.(
        { mode, violations: violations.map((violation) => ({ ...violation })) },
        execution,
      );
      if (isPromise(result)) result.then(undefined, failed);
    } catch (error) {
      failed(error);
    }
  }

  private giveUp(execution: ExecutionContext, message: string, error: unknown): Validation {
    log.error(message, error);
    this.telemetry.count('errors');
    return this.unavailable(execution);
  }

  private unavailable(execution: ExecutionContext): Validation {
    return raise(
      refusalFor(execution.getType(), 503, {
        statusCode: 503,
        message: 'The payload cannot be checked at the moment',
      }),
    );
  }
}
