// A merge sort that lets the event loop turn: sorting 100,000 names in one go would stall requests.

import { Slices } from '../base/runtime/slices.js';

/** Items that are handled without looking at the clock. */
const RUN = 2048;

export async function sortInSlices<T>(
  items: readonly T[],
  compare: (left: T, right: T) => number,
  slices = new Slices(),
): Promise<T[]> {
  await slices.pause();
  if (items.length <= RUN) return items.toSorted(compare);
  const middle = items.length >> 1;
  const left = await sortInSlices(items.slice(0, middle), compare, slices);
  const right = await sortInSlices(items.slice(middle), compare, slices);
  const merged: T[] = [];
  let l = 0;
  let r = 0;
  while (l < left.length && r < right.length) {
    merged.push(compare(left[l]!, right[r]!) <= 0 ? left[l++]! : right[r++]!);
    if (merged.length % RUN === 0) await slices.pause();
  }
  return merged.concat(left.slice(l), right.slice(r));
}
