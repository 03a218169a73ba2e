// Remembers what custom components have answered, so that the interpreter can be run again without
// asking twice.

import { COST } from '../../base/runtime/costs.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { ComponentAnswer, Custom, PendingCall } from '../../language/conditions/condition.js';
import type { AnswerSource } from '../../language/interpreter/interpreter.js';
import { PlaceIdentities } from '../../language/paths/place-identities.js';
import type { Place } from '../../language/paths/place.js';
import type { LoadedRuleSet } from '../../language/rule-sets/load-rule-set.js';
import type { CallQueue, QueuedCall } from './call-queue.js';
import type { Deadline } from './deadline.js';

/** A synchronous check reached an asynchronous component. */
export class AsyncComponentError extends TypeError {
  constructor(readonly component: string) {
    super(`Component \`${component}\` is asynchronous, so use check() in place of checkSync()`);
  }
}

const NOT_IN_TIME =
  'The payload needs more calls of a component than fit into the time (limits.timeoutMs, limits.maxConcurrentCalls)';

class ComponentCall implements PendingCall, QueuedCall {
  answer: ComponentAnswer | undefined = undefined;
  known: ComponentAnswer | undefined = undefined;
  private controller: AbortController | undefined = undefined;

  constructor(
    readonly condition: Custom,
    /** Undefined once the call has started. */
    public element: Place | undefined,
    private readonly owner: ComponentAnswers,
  ) {}

  get isAudited(): boolean {
    return this.owner.ruleSet.mode === 'audit';
  }

  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal;
  }

  start(): Promise<void> | undefined {
    const { element, owner } = this;
    if (this.answer) return undefined;
    this.element = undefined;
    const answer = this.condition.ask(element!, owner.payer, this);
    if (answer instanceof Promise) return answer.then((late) => owner.fill(this, late));
    owner.fill(this, answer);
    return undefined;
  }

  drop(): void {
    this.owner.fill(this, { truth: this.condition.excusedAs });
  }

  abort(cause: Error): void {
    if (!this.element) (this.controller ??= new AbortController()).abort(cause);
  }
}

/**
 * The components' answers for one rule set and one document. Each question is asked once. Most rule
 * sets have no component, so each collection is made when it is first needed.
 */
export class ComponentAnswers implements AnswerSource {
  /** The first failure of each component. */
  failures: Map<string, unknown> | undefined;
  private calls: Map<Custom, Map<object, ComponentCall>> | undefined;
  private places: PlaceIdentities | undefined;
  private pending: Set<ComponentCall> | undefined;

  private unfavourable = 0;
  private onProgress: (() => void) | undefined;
  private lateness: Error | undefined;
  private branch: EvaluationContext | undefined;

  constructor(
    readonly ruleSet: LoadedRuleSet,
    private readonly evaluation: EvaluationContext,
    private readonly queue: CallQueue,
  ) {}

  /** The id of a component whose answer is awaited. */
  get awaited(): string | undefined {
    return this.pending?.values().next().value?.condition.label.id;
  }

  /** What the components' reads are charged to. They may come while another rule set is evaluated. */
  get payer(): EvaluationContext {
    return (this.branch ??= this.evaluation.branch(this.evaluation.body));
  }

  /** The answers so far, with every other one in the request's favour. It asks nothing. */
  get hopeful(): AnswerSource {
    return {
      get: (condition, element) => this.known(condition, element) ?? { truth: condition.excusedAs },
    };
  }

  known(condition: Custom, element: Place): ComponentAnswer | undefined {
    return this.calls?.get(condition)?.get(this.places!.of(element))?.answer;
  }

  get(condition: Custom, element: Place): ComponentAnswer | undefined {
    const calls = (this.calls ??= new Map()).get(condition) ?? new Map<object, ComponentCall>();
    this.calls.set(condition, calls);
    const key = (this.places ??= new PlaceIdentities()).of(element);
    let call: ComponentCall | undefined = calls.get(key);
    this.evaluation.charge(COST.componentRead);
    if (!call) {
      calls.set(key, (call = new ComponentCall(condition, element, this)));
      this.payer.charge(COST.componentCall);
      if (this.queue.isExpired) this.giveUp(call, this.timeout);
      else this.queue.submit(call);
      if (!call.answer) (this.pending ??= new Set()).add(call);
    }
    return call.answer;
  }

  /** Waits for all that has been asked, for the deadline, or for a report's worth of bad answers. */
  async wait(deadline: Deadline): Promise<void> {
    const progress = new Promise<void>((resolve) => (this.onProgress = resolve));
    const ended = deadline.race(progress);
    this.queue.pump(deadline);
    await ended;
    if (!deadline.passed) return;
    this.queue.expire();
    this.abandon(this.timeout);
  }

  /** Counts every awaited answer as failed. */
  abandon(cause: Error): void {
    for (const call of this.pending ?? []) this.giveUp(call, cause);
  }

  fill(call: ComponentCall, answer: ComponentAnswer): void {
    if (call.answer) return;
    const { condition } = call;
    const { id } = condition.label;
    call.answer = answer;
    if (!answer.error) this.queue.noteAnswer(call, id);
    else if (!this.failures?.has(id)) (this.failures ??= new Map()).set(id, answer.error.cause);
    if (!this.pending?.delete(call)) return;
    const isBad = !answer.error && answer.truth !== condition.excusedAs;
    if (
      this.pending.size === 0 ||
      (isBad && ++this.unfavourable === this.evaluation.limits.maxViolations)
    )
      this.onProgress?.();
  }

  private get timeout(): Error {
    return (this.lateness ??= new Error(
      `no answer within ${this.evaluation.limits.timeoutMs} ms (limits.timeoutMs)`,
    ));
  }

  private giveUp(call: ComponentCall, cause: Error): void {
    // A component that does answer is not down. To excuse the calls that it never got would let a
    // sender pad a list, or a body with many documents, until its last elements go unchecked.
    const isCrowdedOut =
      !!call.element &&
      this.queue.hasAnswered(call, call.condition.label.id) &&
      this.ruleSet.onError === 'allow';
    const unexcused = isCrowdedOut && ({ certain: true, message: NOT_IN_TIME } as const);
    this.fill(call, { truth: undefined, ...call.known, ...unexcused, error: { cause } });
    call.abort(cause);
  }
}
