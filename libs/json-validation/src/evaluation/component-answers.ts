// Remembers what custom components have answered, so that the interpreter can be run again without
// asking twice.

import type { ComponentAnswer, Custom } from '../conditions/condition.js';
import type { AnswerSource } from '../interpreter/interpreter.js';
import { PlaceIdentities } from '../paths/place-identities.js';
import type { Place } from '../paths/place.js';
import type { EvaluationContext } from '../runtime/evaluation-context.js';
import type { Deadline } from './deadline.js';

/** A synchronous check reached an asynchronous component. */
export class AsyncComponentError extends TypeError {
  constructor(readonly component: string) {
    super(`Component \`${component}\` is asynchronous, so use check() in place of checkSync()`);
  }
}

interface ComponentCall {
  readonly condition: Custom;
  answer: ComponentAnswer | undefined;
  /** What stands if the whole answer comes too late. */
  known?: ComponentAnswer;
}

/** The components' answers for one rule set and one payload. Each question is asked once. */
export class ComponentAnswers implements AnswerSource {
  /** The first failure of each component. */
  readonly failures = new Map<string, unknown>();
  private calls: Map<Custom, Map<object, ComponentCall>> | undefined;
  private places: PlaceIdentities | undefined;
  private readonly pending = new Set<ComponentCall>();
  private onSettled: (() => void) | undefined;

  constructor(private readonly evaluation: EvaluationContext) {}

  /** The id of a component whose answer is awaited. */
  get awaited(): string | undefined {
    return this.pending.values().next().value?.condition.label.id;
  }

  get(condition: Custom, element: Place): ComponentAnswer | undefined {
    const calls = (this.calls ??= new Map()).get(condition) ?? new Map<object, ComponentCall>();
    this.calls.set(condition, calls);
    const key = (this.places ??= new PlaceIdentities()).of(element);
    let call: ComponentCall | undefined = calls.get(key);
    if (!call) {
      calls.set(key, (call = { condition, answer: undefined }));
      this.ask(call, element);
    }
    return call.answer;
  }

  /** Waits for all that has been asked, or for the deadline. */
  async wait(deadline: Deadline): Promise<void> {
    await deadline.race(new Promise((resolve) => (this.onSettled = resolve)));
    if (deadline.passed)
      this.abandon(new Error(`no answer within ${deadline.milliseconds} ms (limits.timeoutMs)`));
  }

  /** Counts every awaited answer as failed. */
  abandon(cause: Error): void {
    for (const call of this.pending)
      this.fill(call, { truth: undefined, ...call.known, error: { cause } });
  }

  private ask(call: ComponentCall, element: Place): void {
    const answer = call.condition.ask(element, this.evaluation, (known) => (call.known = known));
    if (!(answer instanceof Promise)) return this.fill(call, answer);
    this.pending.add(call);
    void answer.then((late) => call.answer ?? this.fill(call, late));
  }

  private fill(call: ComponentCall, answer: ComponentAnswer): void {
    const { id } = call.condition.label;
    call.answer = answer;
    if (answer.error && !this.failures.has(id)) this.failures.set(id, answer.error.cause);
    if (this.pending.delete(call) && this.pending.size === 0) this.onSettled?.();
  }
}
