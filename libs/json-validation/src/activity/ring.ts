import type { Entry, EntryQuery } from './records.js';

/** On average, for each entry that may be kept, but never less than LEAST_ROOM in all. */
const ROOM_FOR_ONE = 2048;
const LEAST_ROOM = 8 * 2 ** 20;

/** The newest entries, bounded in number and in characters. */
export class Ring {
  private entries: (Entry | undefined)[] = [];
  private oldest = 0;
  private size = 0;
  private readonly room: number;

  constructor(private readonly keep: number) {
    this.room = Math.max(LEAST_ROOM, keep * ROOM_FOR_ONE);
  }

  add(entry: Entry): void {
    this.entries.push(entry);
    this.size += entry.text.length;
    while (this.entries.length - this.oldest > this.keep || this.size > this.room) {
      this.size -= this.entries[this.oldest]!.text.length;
      this.entries[this.oldest++] = undefined;
    }
    if (this.oldest < this.keep) return;
    this.entries = this.entries.slice(this.oldest);
    this.oldest = 0;
  }

  /** Newest first. */
  find({ id, outcome, handler, ruleSet, before, limit }: EntryQuery): Entry[] {
    const found: Entry[] = [];
    const fits = (wanted: string | undefined, own: string) =>
      wanted === undefined || wanted === own;
    for (let i = this.entries.length - 1; i >= this.oldest && found.length < limit; i--) {
      const entry = this.entries[i]!;
      if (before !== undefined && entry.id >= before) continue;
      if (ruleSet !== undefined && !entry.ruleSets.includes(ruleSet)) continue;
      if (fits(id, entry.id) && fits(outcome, entry.outcome) && fits(handler, entry.handler))
        found.push(entry);
    }
    return found;
  }

  /** Empties it. Oldest first. */
  take(): Entry[] {
    const all = this.entries.slice(this.oldest) as Entry[];
    [this.entries, this.oldest, this.size] = [[], 0, 0];
    return all;
  }
}
