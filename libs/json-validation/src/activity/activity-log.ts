// Keeps the newest events and samples. Adding one never waits. If they are shared, memory holds only
// those that have yet to be written, and a timer writes them in batches.

import type { Entry, EntryQuery, SharedActivity, RecordKind } from './records.js';
import { Ring } from './ring.js';

const WRITE_EVERY_MS = 250;
/** Entries that are read from the database at once, which is a few megabytes at worst. */
const PAGE = 100;

export class ActivityLog {
  /** Entries that could not be written. */
  dropped = 0;
  private readonly rings: Record<RecordKind, Ring>;
  private timer: NodeJS.Timeout | undefined;
  private writing: Promise<void> | undefined;
  private isFailing = false;
  private isClosed = false;

  /** `onOutage` hears of the first of a run of failures. */
  constructor(
    private readonly keep: number,
    private readonly shared: SharedActivity | undefined,
    private readonly onOutage: (error: unknown) => void,
  ) {
    this.rings = { events: new Ring(keep), samples: new Ring(keep) };
  }

  add(kind: RecordKind, entry: Entry): void {
    this.rings[kind].add(entry);
    if (this.shared && !this.isClosed)
      this.timer ??= setTimeout(() => void this.flush(), WRITE_EVERY_MS).unref();
  }

  /** The records' texts, newest first. */
  async *find(kind: RecordKind, query: EntryQuery): AsyncGenerator<string> {
    if (!this.shared) return yield* this.rings[kind].find(query).map(({ text }) => text);
    // Somebody who has just been refused should find that refusal.
    await this.flush();
    let { before, limit: left } = query;
    while (left > 0) {
      const page = await this.shared.find(kind, { ...query, before, limit: Math.min(left, PAGE) });
      for (const { text } of page) yield text;
      left = page.length < PAGE ? 0 : left - PAGE;
      before = page.at(-1)?.id;
    }
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.flush();
  }

  /** One write runs at a time, so the log never takes more than one of the pool's connections for it. */
  private async flush(): Promise<void> {
    await this.writing;
    await (this.writing ??= this.write().finally(() => (this.writing = undefined)));
  }

  private async write(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const batches = (['events', 'samples'] as const).map(
      (kind) => [kind, this.shared ? this.rings[kind].take() : []] as const,
    );
    for (const [kind, entries] of batches) {
      if (entries.length === 0) continue;
      try {
        await this.shared!.add(kind, entries, this.keep);
        this.isFailing = false;
      } catch (error) {
        this.dropped += entries.length;
        if (!this.isFailing) this.onOutage(error);
        this.isFailing = true;
      }
    }
  }
}
