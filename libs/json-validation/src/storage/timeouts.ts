// How long storage waits for anything, and the deadline that keeps a write from landing late.

import { StoreFault } from './store-errors.js';

/** In milliseconds. Tests shorten them. */
export const TIMEOUTS = {
  /** For one call of a repository. */
  call: 10_000,
  /** The end of a write's time, which is kept for the commit to arrive in. */
  commit: 2000,
  /** Added at the boot, for migrations and for reading everything. */
  load: 50_000,
  /** For a write that concerns a list to get its turn among other writes. */
  queue: 60_000,
  connect: 5000,
  query: 30_000,
  /** Between tests of the LISTEN connection, and for the answer to one. */
  heartbeat: 5000,
  /** Before LISTEN, or a list that did not load, is tried again. It doubles with each failure, up to `longestRetry`. */
  firstRetry: 500,
  longestRetry: 30_000,
  /** For work in progress at shutdown. */
  close: 1000,
};

/** A repository that hangs counts as one that is away. `extraMs` is for calls that move much data. */
export function inTime<T>(call: Promise<T>, extraMs = 0): Promise<T> {
  return within(TIMEOUTS.call + extraMs, call);
}

/** Waits a short while for `work` to end, in whatever way. */
export async function briefly(work: Promise<unknown> | undefined): Promise<void> {
  await within(TIMEOUTS.close, Promise.resolve(work)).catch(() => undefined);
}

function within<T>(ms: number, call: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new StoreFault(`no answer within ${ms} ms`)), ms);
  });
  return Promise.race([call, late]).finally(() => clearTimeout(timer));
}

/**
 * Starts the clock of a write, which gets a millisecond more for each change. Call the result just
 * before committing: it throws if the writer may have been told by then that the write failed.
 */
export function commitDeadline(changes: number): () => void {
  const ms = TIMEOUTS.call + changes - TIMEOUTS.commit;
  const deadline = performance.now() + ms;
  return () => {
    if (performance.now() > deadline)
      throw new StoreFault(`the write took more than ${ms} ms, and was not saved`);
  };
}
