// Decides when the component calls for one payload start. Nobody knows whether a call is asynchronous
// until it has been made, so calls start at once until FREE_CALLS of them have been. Further calls
// wait until the payload has had the chance to be refused without them, and then for a free place.

import type { Limits } from '../../base/runtime/limits.js';
import type { Deadline } from './deadline.js';

/** The asynchronous calls that are made even for a payload that is refused for certain. */
const FREE_CALLS = 100;

export interface QueuedCall {
  readonly isAudited: boolean;
  /** Gives a promise, which never rejects, if the call is asynchronous. */
  start(): Promise<void> | undefined;
  /** The payload is refused whatever the answer. */
  drop(): void;
}

/** The calls of the enforced rule sets, or of the audited ones. */
class Lane {
  waiting: (QueuedCall | undefined)[] = [];
  next = 0;
  inFlight = 0;

  get isEmpty(): boolean {
    return this.next === this.waiting.length;
  }

  take(): QueuedCall {
    const call = this.waiting[this.next]!;
    this.waiting[this.next++] = undefined;
    return call;
  }
}

export class CallQueue {
  private readonly enforced = new Lane();
  private readonly audited = new Lane();
  private made = 0;
  private answering: Set<string> | undefined;
  private deadline: Deadline | undefined;
  private state: 'open' | 'refused' | 'expired' = 'open';

  constructor(private readonly limits: Limits) {}

  get hasWaiting(): boolean {
    return !this.enforced.isEmpty || !this.audited.isEmpty;
  }

  get isExpired(): boolean {
    return this.state === 'expired';
  }

  noteAnswer(component: string): void {
    (this.answering ??= new Set()).add(component);
  }

  /** Whether the component has answered at least once for this payload. */
  hasAnswered(component: string): boolean {
    return !!this.answering?.has(component);
  }

  submit(call: QueuedCall): void {
    const lane = call.isAudited ? this.audited : this.enforced;
    if (this.made < FREE_CALLS && lane.isEmpty && this.hasRoom(lane)) this.start(call, lane);
    else if (this.state === 'refused' && this.made >= FREE_CALLS) call.drop();
    else lane.waiting.push(call);
  }

  /** Starts as many waiting calls as may be in flight, and more as those end. */
  pump(deadline = this.deadline): void {
    this.deadline = deadline;
    for (const lane of [this.enforced, this.audited]) {
      while (!lane.isEmpty && this.state !== 'expired' && !deadline?.isDue) {
        if (this.state === 'refused' && this.made >= FREE_CALLS) lane.take().drop();
        else if (this.hasRoom(lane)) this.start(lane.take(), lane);
        else break;
      }
    }
  }

  refuse(): void {
    if (this.state === 'open') this.state = 'refused';
  }

  /** No call starts from now on. */
  expire(): void {
    this.state = 'expired';
  }

  /** Audited calls that hang must leave room for the enforced ones. */
  private hasRoom(lane: Lane): boolean {
    const { maxConcurrentCalls: most } = this.limits;
    const isBelow = this.enforced.inFlight + this.audited.inFlight < most;
    return lane === this.enforced
      ? isBelow || lane.inFlight === 0
      : isBelow && lane.inFlight < most / 2;
  }

  private start(call: QueuedCall, lane: Lane): void {
    const answered = call.start();
    if (!answered) return;
    this.made++;
    lane.inFlight++;
    void answered.then(() => {
      lane.inFlight--;
      this.pump();
    });
  }
}
