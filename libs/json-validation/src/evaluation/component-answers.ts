import type { Answer, Custom } from '../conditions/condition.js';
import { PlaceIdentities } from '../paths/place-identities.js';
import type { Place } from '../paths/place.js';
import type { Walk } from '../runtime/evaluation-context.js';
import type { Deadline } from './deadline.js';

/** A synchronous check reached an asynchronous component. */
export class AsyncComponentError extends TypeError {
  constructor(readonly component: string) {
    super(`Component \`${component}\` is asynchronous, so use check() in place of checkSync()`);
  }
}

interface Slot {
  readonly condition: Custom;
  answer: Answer | undefined;
}

/** The components' answers for one rule set and one payload. Each question is asked once. */
export class Inquiry {
  /** The first failure of each component. */
  readonly failures = new Map<string, unknown>();
  private slots: Map<Custom, Map<object, Slot>> | undefined;
  private places: PlaceIdentities | undefined;
  private readonly pending = new Set<Slot>();
  private onSettled: (() => void) | undefined;

  constructor(private readonly walk: Walk) {}

  /** The id of a component whose answer is awaited. */
  get awaited(): string | undefined {
    return this.pending.values().next().value?.condition.label.id;
  }

  readonly answers = (condition: Custom, element: Place): Answer | undefined => {
    const slots = (this.slots ??= new Map()).get(condition) ?? new Map<object, Slot>();
    this.slots.set(condition, slots);
    const key = (this.places ??= new PlaceIdentities()).of(element);
    let slot: Slot | undefined = slots.get(key);
    if (!slot) {
      slots.set(key, (slot = { condition, answer: undefined }));
      this.ask(slot, element);
    }
    return slot.answer;
  };

  /** Waits for all that has been asked, or for the deadline. */
  async settle(deadline: Deadline): Promise<void> {
    await deadline.race(new Promise((resolve) => (this.onSettled = resolve)));
    if (deadline.passed)
      this.abandon(new Error(`no answer within ${deadline.milliseconds} ms (limits.timeoutMs)`));
  }

  /** Counts every awaited answer as failed. */
  abandon(cause: Error): void {
    for (const slot of this.pending) this.fill(slot, { result: undefined, error: { cause } });
  }

  private ask(slot: Slot, element: Place): void {
    const answer = slot.condition.ask(element, this.walk);
    if (!(answer instanceof Promise)) return this.fill(slot, answer);
    this.pending.add(slot);
    void answer.then((late) => slot.answer ?? this.fill(slot, late));
  }

  private fill(slot: Slot, answer: Answer): void {
    const { id } = slot.condition.label;
    slot.answer = answer;
    if (answer.error && !this.failures.has(id)) this.failures.set(id, answer.error.cause);
    if (this.pending.delete(slot) && this.pending.size === 0) this.onSettled?.();
  }
}
