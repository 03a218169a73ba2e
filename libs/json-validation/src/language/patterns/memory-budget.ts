// One bound on what patterns keep for the sake of speed. Whatever is dropped can be made again, the
// same as before, so neither a result nor a charge depends on what is kept.

/** Its owner holds on to this, and the budget may empty it at any time. */
export interface Kept<T> {
  value: T | undefined;
}

export class MemoryBudget {
  private readonly entries: { readonly kept: Kept<unknown>; readonly bytes: number }[] = [];
  private used = 0;

  constructor(private readonly bytes: number) {}

  keep<T extends { readonly bytes: number }>(value: T): Kept<T> {
    const { entries } = this;
    this.used += value.bytes;
    while (this.used > this.bytes && entries.length > 0) {
      // Rules run in a cycle, so dropping the oldest would always drop the one that is needed next.
      const index = Math.floor(Math.random() * entries.length);
      entries[index]!.kept.value = undefined;
      this.used -= entries[index]!.bytes;
      entries[index] = entries.at(-1)!;
      entries.pop();
    }
    const kept = { value };
    entries.push({ kept, bytes: value.bytes });
    return kept;
  }
}

export const patternMemory = new MemoryBudget(30 * 2 ** 20);
/** Set apart, so that these tables never push out the ones that are slow to make. */
export const asciiTableMemory = new MemoryBudget(2 * 2 ** 20);
