import { isDeepStrictEqual } from 'node:util';
import {
  Inject,
  Injectable,
  type ExecutionContext,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { ActivityLog } from '../../activity/activity-log.js';
import { eventEntry, maskedInputs, sampleEntry } from '../../activity/entries.js';
import { fixedDigestOf } from '../../activity/fixed-digest.js';
import { newId } from '../../activity/ids.js';
import { keptContext } from '../../activity/kept-context.js';
import type { ActivityEvent, CallRecord } from '../../activity/records.js';
import { messageOf } from '../../base/issues/message-of.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { ContextPath } from '../../engine/context/context-paths.js';
import type { Placement } from '../../engine/evaluation/documents.js';
import type { PayloadResult } from '../../engine/evaluation/payload-result.js';
import { Engine } from '../../engine/validator/engine.js';
import type { Place } from '../../language/paths/place.js';
import { Replica } from '../../storage/replica.js';
import { SHARED_ACTIVITY } from '../../storage/rule-set.repository.js';
import { briefly } from '../../storage/timeouts.js';
import { Handlers } from '../handlers/handlers.js';
import { log } from '../options/log.js';
import { SETTINGS, USUAL_ACTIVITY, type Settings } from '../options/settings.js';

/** A payload that has reached the rules, or nearly. */
export interface Checked {
  readonly evaluation: EvaluationContext;
  readonly documents?: readonly Place[] | undefined;
  /** Its context holds all that the host gave. A replay of anything less could mislead. */
  readonly isWhole: boolean;
  /** The parts of the request that were copied into its context. */
  readonly requestPaths: readonly ContextPath[];
}

/** Notes in the activity log what decorated handlers see. */
@Injectable()
export class Activity implements OnApplicationBootstrap {
  /** Undefined if the option turns it off. */
  readonly log: ActivityLog | undefined;
  private readonly options: Settings['activity'];
  private readonly sampleRate: number;

  constructor(
    @Inject(SETTINGS) { activity, repository }: Settings,
    private readonly engine: Engine,
    private readonly replica: Replica,
    private readonly handlers: Handlers,
  ) {
    this.options = activity;
    this.sampleRate = activity?.payloads ? activity.sampleRate : 0;
    const shared = activity?.shared ? repository?.[SHARED_ACTIVITY]?.() : undefined;
    if (activity?.shared && !shared)
      throw new TypeError(
        'JsonValidationModule: `activity.shared` needs a SqliteRuleSetRepository or a PostgresRuleSetRepository as `repository`',
      );
    const onOutage = (error: unknown) =>
      log.warn(`Shared activity is being dropped. ${messageOf(error)}`);
    this.log = activity && new ActivityLog(activity.keep, shared, onOutage);
  }

  /** Going over long fixed lists takes a while, which the first sampled request should not wait for. */
  onApplicationBootstrap(): void {
    if (this.sampleRate > 0) fixedDigestOf(this.engine);
  }

  /** For `/status`, whose body stays as it has always been for a host that leaves the option alone. */
  get state() {
    if (isDeepStrictEqual(this.options, USUAL_ACTIVITY)) return undefined;
    return this.log ? { ...this.options!, dropped: this.log.dropped } : (false as const);
  }

  get keepsPayloads(): boolean {
    return !!this.options?.payloads;
  }

  get wantsSample(): boolean {
    return this.sampleRate > 0 && Math.random() < this.sampleRate;
  }

  sample(
    execution: ExecutionContext,
    placement: Placement,
    checked: Checked,
    result: PayloadResult,
  ): void {
    const kept = this.inputsOf(checked);
    if (kept?.inputs === undefined) return;
    const call = { ...this.recordOf(execution, checked), keptParts: kept.keptParts };
    this.log?.add('samples', sampleEntry(call, placement, result, kept.inputs, this.engine));
  }

  /** For a result that is not a plain pass. Gives the event's id. */
  found(execution: ExecutionContext, checked: Checked, result: PayloadResult): string | undefined {
    const { error, response, verdict } = result;
    const { valid, audited } = verdict;
    const violations = result.logged ?? verdict.violations;
    const outcome = error || response?.isFault ? 'error' : valid ? 'audited' : 'refused';
    // The cause may hold anything, and stays in the host's own log.
    const message = error ? `Component \`${error.component}\` gave no answer` : response?.message;
    return this.add(execution, { outcome, violations, audited, message }, checked, result);
  }

  /** For a request that is turned away before any rule is asked. */
  turnedAway(
    execution: ExecutionContext,
    outcome: 'refused' | 'error',
    message: string,
    checked?: Checked,
  ): string | undefined {
    return this.add(execution, { outcome, violations: [], audited: [], message }, checked);
  }

  close(): Promise<void> {
    return briefly(this.log?.close());
  }

  private add(
    execution: ExecutionContext,
    what: Omit<ActivityEvent, keyof CallRecord>,
    checked: Checked | undefined,
    result?: PayloadResult,
  ): string | undefined {
    if (!this.log) return undefined;
    const event = Object.assign(this.recordOf(execution, checked), what);
    this.log.add('events', eventEntry(event, result, checked && this.inputsOf(checked)?.inputs));
    return event.id;
  }

  private inputsOf({ evaluation, documents, isWhole, requestPaths }: Checked) {
    if (!this.keepsPayloads || !isWhole) return undefined;
    const { context, keptParts } = keptContext(evaluation, requestPaths, this.engine);
    return {
      keptParts,
      inputs: maskedInputs(evaluation.body, context, documents, this.engine.redaction),
    };
  }

  private recordOf(execution: ExecutionContext, checked: Checked | undefined): CallRecord {
    const { name, route, scopes } = this.handlers.of(execution.getClass(), execution.getHandler());
    const now = checked?.evaluation.now ?? Date.now();
    return {
      id: newId(now),
      at: new Date(now).toISOString(),
      handler: name,
      route,
      scopes,
      revision: this.replica.revision,
    };
  }
}
