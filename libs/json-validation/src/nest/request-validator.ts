import { Inject, Injectable, type ExecutionContext } from '@nestjs/common';
import type { Violation } from '../components/errors.js';
import { toException, type Ruling } from '../evaluation/payload-result.js';
import { isObject } from '../json/json-value.js';
import type { Entry } from '../rule-index/compiled-rule-set.js';
import type { Walk } from '../runtime/evaluation-context.js';
import { Engine } from '../validator/engine.js';
import { Lifecycle } from './lifecycle.js';
import { log } from './log.js';
import { NO_PAYLOAD, NOT_JSON, payloadOf } from './payload.js';
import { refusalFor } from './refusal.js';
import { SETTINGS, type Settings } from './settings.js';
import { Telemetry } from './telemetry.js';

/** Undefined lets the request in at once. A promise does so by resolving. */
type Admission = Promise<void> | undefined;

const NO_CONTEXT = 'The `context` option failed';

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === 'function';
}

function raise(exception: unknown): Promise<never> {
  if (isPromise(exception)) return Promise.resolve(exception).then(raise);
  throw exception;
}

/** Judges one request. It makes no promise unless the context or a component does. */
@Injectable()
export class Gate {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly engine: Engine,
    private readonly telemetry: Telemetry,
    private readonly lifecycle: Lifecycle,
  ) {}

  admit(execution: ExecutionContext, scopes: readonly string[]): Admission {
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
        () => this.admit(execution, scopes),
        (error: unknown) => this.giveUp(execution, 'The module cannot start', error),
      );
    }
    if (!this.settings.context)
      return this.judge(execution, this.engine.walk(payload, undefined), scopes);

    let walk: Walk | Promise<Walk>;
    try {
      const context = this.settings.context(execution);
      const toWalk = (settled: unknown) => this.engine.walk(payload, { context: settled });
      walk = isPromise(context) ? Promise.resolve(context).then(toWalk) : toWalk(context);
    } catch (error) {
      return this.giveUp(execution, NO_CONTEXT, error);
    }
    if (!(walk instanceof Promise)) return this.judge(execution, walk, scopes);
    return walk.then(
      (ready) => this.judge(execution, ready, scopes),
      (error: unknown) => this.giveUp(execution, NO_CONTEXT, error),
    );
  }

  private judge(execution: ExecutionContext, walk: Walk, scopes: readonly string[]): Admission {
    const startedAt = this.telemetry.start();
    const passed: Entry[] = [];
    const ruling = this.engine.judge(walk, scopes, passed);
    if (ruling instanceof Promise)
      return ruling.then((settled) => this.conclude(execution, settled, passed, startedAt));
    return this.conclude(execution, ruling, passed, startedAt);
  }

  private conclude(
    execution: ExecutionContext,
    ruling: Ruling,
    passed: readonly Entry[],
    startedAt: number,
  ): Admission {
    const { valid, violations, audited } = ruling.verdict;
    this.telemetry.record(ruling, passed, startedAt);
    if (audited.length > 0) this.report('audit', audited, execution);
    if (valid) return undefined;
    if (ruling.error) return this.unavailable(execution);

    this.report('enforce', violations, execution);
    const { exceptionFactory, status } = this.settings;
    const exception = toException(ruling);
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

  private giveUp(execution: ExecutionContext, message: string, error: unknown): Admission {
    log.error(message, error);
    this.telemetry.count('errors');
    return this.unavailable(execution);
  }

  private unavailable(execution: ExecutionContext): Admission {
    return raise(
      refusalFor(execution.getType(), 503, {
        statusCode: 503,
        message: 'The payload cannot be checked at the moment',
      }),
    );
  }
}
