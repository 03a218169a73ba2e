// Two characters of YAML can make an object, so a limit on bytes does not protect the heap. This
// estimates what a text will take, and refuses it before that is half of the heap.

import { getHeapStatistics } from 'node:v8';

/** Bytes in V8, with what each thing takes on the tape. */
const COSTS = { scalar: 20, string: 40, collection: 100, key: 80, alias: 50, anchor: 150 };
/** Bytes that the parser needs for a while, to read one scalar. */
const PER_QUOTED_CHARACTER = 40;
const PER_LINE = 200;
/** A shorter scalar is never the reason that a text does not fit. */
const LONG_SCALAR = 4096;

/** A fault whose line and column are still to be counted. */
export class FaultAtOffset extends Error {
  constructor(
    reason: string,
    readonly offset: number,
  ) {
    super(reason);
  }
}

export class YamlBudget {
  constructor(private left = getHeapStatistics().heap_size_limit / 2) {}

  spend(thing: keyof typeof COSTS, offset: number): void {
    if ((this.left -= COSTS[thing]) >= 0) return;
    throw new FaultAtOffset(
      'too many values for the memory of this process; split the text into smaller ones',
      offset,
    );
  }

  /** Call it before the parser gets the scalar. */
  admitScalar(source: string, offset: number): void {
    if (source.length < LONG_SCALAR) return;
    let cost = /^["']/.test(source) ? source.length * PER_QUOTED_CHARACTER : 0;
    for (let at = 0; cost <= this.left && (at = source.indexOf('\n', at) + 1) > 0;)
      cost += PER_LINE;
    if (cost > this.left)
      throw new FaultAtOffset(
        'this value is too long to read as YAML in the memory of this process; use JSON',
        offset,
      );
  }
}
