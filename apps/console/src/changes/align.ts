// Finds which items of a list are the old ones, changed or moved, and which came or went.

export interface Alignment {
  /** The old and the new index of each item that stayed, in the new order. */
  pairs: [from: number, to: number][];
  added: number[];
  removed: number[];
}

/** Items for which it gives the same value, other than undefined, are taken for one. */
export type Likeness = (item: unknown) => unknown;

/** Pairs equal items first, and then those that are alike by each of `likenesses` in turn. */
export function align(before: unknown[], after: unknown[], likenesses: Likeness[]): Alignment {
  const [gone, fresh] = [new Set(before.keys()), new Set(after.keys())];
  const pairs: Alignment['pairs'] = [];
  const pair = (from: number, to: number) => {
    pairs.push([from, to]);
    gone.delete(from);
    fresh.delete(to);
  };
  // Without this, taking out one of two equal items could look like a move.
  for (let [from, to] = [before.length - 1, after.length - 1]; from >= 0 && to >= 0; from--, to--) {
    if (!isSame(before[from], after[to])) break;
    pair(from, to);
  }
  for (const likeness of [(item: unknown) => item, ...likenesses]) {
    const waiting = new Map<string | undefined, number[]>();
    for (const from of [...gone].reverse()) {
      const key = JSON.stringify(likeness(before[from]));
      if (key !== undefined) (waiting.get(key) ?? waiting.set(key, []).get(key)!).push(from);
    }
    for (const to of fresh) {
      const from = waiting.get(JSON.stringify(likeness(after[to])))?.pop();
      if (from !== undefined) pair(from, to);
    }
  }
  return { pairs: pairs.sort((a, b) => a[1] - b[1]), added: [...fresh], removed: [...gone] };
}

export function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** The old numbers in their new order, such as `3, 1 to 2`. Undefined if nothing moved. */
export function newOrder({ pairs }: Alignment): string | undefined {
  if (pairs.every(([from], index) => index === 0 || from > pairs[index - 1]![0])) return undefined;
  const runs: [first: number, last: number][] = [];
  for (const [from] of pairs) {
    const run = runs.at(-1);
    if (run?.[1] === from) run[1]++;
    else runs.push([from + 1, from + 1]);
  }
  return runs.map(([first, last]) => (first < last ? `${first} to ${last}` : first)).join(', ');
}
