// Long work for an administrator is cut into slices, so that requests are served in between.

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Steps } from '../text/steps.js';

const SLICE_MS = 10;

/** Keeps the time of one piece of work. */
export class Slices {
  private start = performance.now();

  /** Await it between steps. It lets the event loop turn if the slice is used up. */
  async pause(): Promise<void> {
    if (performance.now() - this.start < SLICE_MS) return;
    await nextTurn();
    this.start = performance.now();
  }
}

export async function mapInSlices<T, R>(
  items: readonly T[],
  map: (item: T, index: number) => R,
): Promise<R[]> {
  const slices = new Slices();
  const results: R[] = [];
  for (const [index, item] of items.entries()) {
    await slices.pause();
    results.push(map(item, index));
  }
  return results;
}

export async function filterInSlices<T>(
  items: readonly T[],
  keep: (item: T) => boolean,
): Promise<T[]> {
  const kept = await mapInSlices(items, keep);
  return items.filter((_, i) => kept[i]);
}

export async function inSlices<T>(steps: Steps<T>): Promise<T> {
  const slices = new Slices();
  for (;;) {
    const step = steps.next();
    await slices.pause();
    if (step.done) return step.value;
  }
}
