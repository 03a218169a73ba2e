// Finds by equality. Behind the view that folds case, it also serves `ignoreCase`.

import { interned } from '../../../base/cache/interned.js';
import { scalarKey } from '../../../base/json/json-value.js';
import type { Hits, Lookup } from './lookup.js';

export class ExactLookup<Target> implements Lookup<Target> {
  readonly targets = new Map<unknown, Target>();

  get size(): number {
    return this.targets.size;
  }

  get(key: unknown): Target | undefined {
    return this.targets.get(key);
  }

  set(key: unknown, target: Target): void {
    this.targets.set(typeof key === 'string' ? interned(key) : key, target);
  }

  delete(key: unknown): void {
    this.targets.delete(key);
  }

  find(value: unknown, hits: Hits<Target>): void {
    hits.add(this.targets.get(scalarKey(value)));
  }

  findAll(hits: Hits<Target>): void {
    for (const target of this.targets.values()) hits.add(target);
  }
}
