// Finds by the start of a text, with one look in a map for each length of prefix that is in use.

import type { Hits, Lookup } from './lookup.js';

/** Longer prefixes are cut, which bounds the looks for one text. */
export const LONGEST_PREFIX = 64;

export class PrefixLookup<Target> implements Lookup<Target, string, string | undefined> {
  private readonly targets = new Map<string, Target>();
  /** How many prefixes have each length. */
  private readonly counts = new Map<number, number>();
  private lengths: number[] = [];

  get size(): number {
    return this.targets.size;
  }

  get(prefix: string): Target | undefined {
    return this.targets.get(prefix);
  }

  set(prefix: string, target: Target): void {
    if (!this.targets.has(prefix)) this.count(prefix.length, 1);
    this.targets.set(prefix, target);
  }

  delete(prefix: string): void {
    if (this.targets.delete(prefix)) this.count(prefix.length, -1);
  }

  find(text: string | undefined, hits: Hits<Target>): void {
    if (text === undefined) return;
    const { lengths } = this;
    for (let i = 0; i < lengths.length && lengths[i]! <= text.length; i++)
      hits.add(this.targets.get(text.slice(0, lengths[i])));
  }

  findAll(hits: Hits<Target>): void {
    for (const target of this.targets.values()) hits.add(target);
  }

  private count(length: number, change: number): void {
    const { counts } = this;
    const count = (counts.get(length) ?? 0) + change;
    if (count > 0) counts.set(length, count);
    else counts.delete(length);
    if (counts.size !== this.lengths.length)
      this.lengths = [...counts.keys()].sort((a, b) => a - b);
  }
}
