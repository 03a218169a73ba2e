// Decides when the component calls for one payload start. Nobody knows whether a call is asynchronous
// until it has been made, so calls start at once until FREE_CALLS of them have been. Further calls
// wait until the payload has had the chance to be refused without them, and then for a free place.
// Audited calls get only what the enforced ones leave, and nothing that they do counts against those.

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
  made = 0;
  /** The components that have answered. */
  answering: Set<string> | undefined;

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
  private deadline: Deadline | undefined;
  private state: 'open' | 'refused' | 'expired' = 'open';

  constructor(private readonly limits: Limits) {}

  get hasWaiting(): boolean {
    return !this.enforced.isEmpty || !this.audited.isEmpty;
  }

  get isExpired(): boolean {
    return this.state === 'expired';
  }

  noteAnswer(call: QueuedCall, component: string): void {
    (this.laneOf(call).answering ??= new Set()).add(component);
  }

  /** Whether the component has answered at least once for this payload, in the call's mode. */
  hasAnswered(call: QueuedCall, component: string): boolean {
    return !!this.laneOf(call).answering?.has(component);
  }

  submit(call: QueuedCall): void {
    const lane = this.laneOf(call);
    if (this.hasFreeCalls(lane) && lane.isEmpty && this.hasRoom(lane)) this.start(call, lane);
    else if (this.drops(lane)) call.drop();
    else lane.waiting.push(call);
  }

  /** Starts as many waiting calls as may be in flight, and more as those end. */
  pump(deadline = this.deadline): void {
    this.deadline = deadline;
    this.pumpLane(this.enforced);
    if (this.audited.isEmpty) return;
    if (deadline) deadline.excluding(() => this.pumpLane(this.audited));
    else this.pumpLane(this.audited);
  }

  refuse(): void {
    if (this.state === 'open') this.state = 'refused';
  }

  /** No call starts from now on. */
  expire(): void {
    this.state = 'expired';
  }

  private laneOf({ isAudited }: QueuedCall): Lane {
    return isAudited ? this.audited : this.enforced;
  }

  private pumpLane(lane: Lane): void {
    const isAudited = lane === this.audited;
    while (!lane.isEmpty && this.state !== 'expired' && !this.deadline?.isDue(isAudited)) {
      if (this.drops(lane)) lane.take().drop();
      else if (this.hasRoom(lane)) this.start(lane.take(), lane);
      else break;
    }
  }

  private hasFreeCalls(lane: Lane): boolean {
    return this.enforced.made + (lane === this.audited ? lane.made : 0) < FREE_CALLS;
  }

  private drops(lane: Lane): boolean {
    return this.state === 'refused' && !this.hasFreeCalls(lane);
  }

  /** A call cannot be taken back, so an enforced one that comes later goes on top of the audited ones. */
  private hasRoom(lane: Lane): boolean {
    const { maxConcurrentCalls: most } = this.limits;
    return lane === this.enforced
      ? lane.inFlight < most
      : lane.inFlight < most / 2 && this.enforced.inFlight + lane.inFlight < most;
  }

  private start(call: QueuedCall, lane: Lane): void {
    const answered = call.start();
    if (!answered) return;
    lane.made++;
    lane.inFlight++;
    void answered.then(() => {
      lane.inFlight--;
      this.pump();
    });
  }
}
