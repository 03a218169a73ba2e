// For writes that cannot do without `ifRevision`, and so must try until it holds.

import { setTimeout as sleep } from 'node:timers/promises';
import { StoreFault, StoreUnavailableError } from './store-errors.js';
import { TIMEOUTS } from './timeouts.js';
import { Turns } from './turns.js';

/** What an attempt gives if another writer got in between. */
export const OVERTAKEN = Symbol('overtaken');

const LONGEST_PAUSE_MS = 50;

/**
 * This instance's writes take turns, so that only instances compete. One that has lost tries again at
 * once, whereas one that follows a winner pauses first. A busy instance thus cannot starve the others.
 */
export class WriteQueue {
  private readonly turns = new Turns();
  private waiting = 0;
  private lastAttemptMs = 0;
  private outage: StoreUnavailableError | undefined;

  get isIdle(): boolean {
    return this.waiting === 0;
  }

  /** `attempt` gets its number, from 1. */
  run<T>(attempt: (count: number) => Promise<T | typeof OVERTAKEN>): Promise<T> {
    const deadline = performance.now() + TIMEOUTS.queue;
    const isQueued = this.waiting++ > 0;
    const { outage } = this;
    const work = async () => {
      // Those in the queue need not each wait for a repository that hangs.
      if (this.outage && this.outage !== outage) throw this.outage;
      if (isQueued) await sleep(Math.random() * Math.min(2 * this.lastAttemptMs, LONGEST_PAUSE_MS));
      for (let count = 1; performance.now() < deadline; count++) {
        const start = performance.now();
        const result = await attempt(count).catch((error: unknown) => {
          if (error instanceof StoreUnavailableError) this.outage = error;
          throw error;
        });
        this.lastAttemptMs = performance.now() - start;
        if (result !== OVERTAKEN) return result;
        // A repository that answers at once must not be asked in a loop that serves no requests.
        await sleep(0);
      }
      throw new StoreUnavailableError(
        new StoreFault(`other writes kept it busy for ${TIMEOUTS.queue} ms, and nothing was saved`),
      );
    };
    return this.turns.take(work).finally(() => this.waiting--);
  }
}
