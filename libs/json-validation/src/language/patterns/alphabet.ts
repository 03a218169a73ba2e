// Sorts all code points into the few classes that one pattern can tell apart.

import type { Ranges } from './program.js';

const LAST_CODE_POINT = 0x10ffff;
/** Merging can take the square of the pattern's size, and all that it does is save room. */
const MAX_MERGING = 2_000_000;

export class Alphabet {
  /** The class of each ASCII character. Classes are numbered in order, so these fit in a byte. */
  readonly ascii = new Uint8Array(128);
  /** One code point of each class. */
  readonly samples: readonly number[];
  /** The steps that it takes to find the class of any other character. */
  readonly depth: number;
  private readonly starts: readonly number[];
  private readonly classes: readonly number[];

  constructor(sets: readonly Ranges[]) {
    const edges = new Set([0]);
    for (const set of sets) for (let i = 0; i < set.length; i++) edges.add(set[i]! + (i % 2));
    edges.delete(LAST_CODE_POINT + 1);
    const starts = [...edges].sort((a, b) => a - b);
    const numbers = new Map<number, number>();
    const samples: number[] = [];
    const classes = labelIntervals(starts, sets).map((label, i) => {
      if (!numbers.has(label)) numbers.set(label, samples.push(starts[i]!) - 1);
      return numbers.get(label)!;
    });
    for (let i = 0; i < starts.length && starts[i]! < 128; i++)
      this.ascii.fill(classes[i]!, starts[i], starts[i + 1]);
    const beyondAscii = lastAtMost(starts, 128);
    this.starts = starts.slice(beyondAscii);
    this.classes = classes.slice(beyondAscii);
    this.samples = samples.slice();
    this.depth = 32 - Math.clz32(this.starts.length);
  }

  get bytes(): number {
    return 600 + 16 * this.starts.length + 8 * this.samples.length;
  }

  classOf(code: number): number {
    return code < 128 ? this.ascii[code]! : this.classes[lastAtMost(this.starts, code)]!;
  }
}

/** Two intervals get the same label only if they lie in the same sets. */
function labelIntervals(starts: readonly number[], sets: readonly Ranges[]): number[] {
  const labels = starts.map(() => 0);
  let [count, work] = [0, 0];
  for (const set of sets) {
    const renamed = new Map<number, number>();
    for (let range = 0; range < set.length; range += 2) {
      let i = lastAtMost(starts, set[range]!);
      for (; i < starts.length && starts[i]! <= set[range + 1]!; i++, work++) {
        if (!renamed.has(labels[i]!)) renamed.set(labels[i]!, ++count);
        labels[i] = renamed.get(labels[i]!)!;
      }
    }
    if (work > MAX_MERGING) return starts.map((_, i) => i);
  }
  return labels;
}

export function contains(set: Ranges, code: number): boolean {
  const i = lastAtMost(set, code);
  return set[i] === code || (i % 2 === 0 && set[i]! < code);
}

/** The index of the last number that is at most `value`, or 0. */
function lastAtMost(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = sorted.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (sorted[middle]! <= value) low = middle;
    else high = middle;
  }
  return low;
}
