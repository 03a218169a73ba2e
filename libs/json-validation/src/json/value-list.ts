import { equal } from './equality.js';
import { isContainer, scalarKey } from './json-value.js';
import { some, type Truth } from './truth.js';
import type { Walk } from './walk.js';

/** A list prepared for membership tests by value. */
export class ValueList {
  readonly scalars = new Set<unknown>();
  readonly containers: unknown[] = [];

  constructor(values: readonly unknown[]) {
    for (const value of values) {
      if (isContainer(value)) this.containers.push(value);
      else if (value !== undefined) this.scalars.add(scalarKey(value));
    }
  }

  /** For a list found in the payload; undefined at a limit. */
  static from(values: readonly unknown[], walk: Walk): ValueList | undefined {
    return walk.once(values, () => (walk.spend(values.length) ? new ValueList(values) : undefined));
  }

  has(value: unknown, walk: Walk): Truth {
    if (!isContainer(value)) return this.scalars.has(scalarKey(value));
    if (this.containers.length === 0) return false;
    if (!walk.spend(this.containers.length)) return undefined;
    return some(this.containers, (other) => equal(value, other, walk));
  }
}
