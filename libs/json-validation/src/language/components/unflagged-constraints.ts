// `validateSync` does not wait for a constraint that gives a promise, so such a constraint never
// refuses anything. One that is flagged `async` stops the boot. One that is not may be in use, so it
// stays without effect, and its author is told.

import { isObject } from '../../base/json/json-value.js';

/** A class-validator constraint on one property of a definition. */
export interface ConstraintUse {
  /** `Class.property`. */
  readonly property: string;
  readonly prototype: { validate?: (...args: unknown[]) => unknown };
}

export type Notify = (notice: string) => void;

const noticeOf = (property: string) =>
  `${property} has an asynchronous constraint, which is not awaited and so never refuses a rule set; make it synchronous, or check in the component`;

/** Finds those that are written as `async validate()` in a class, without calling any. */
export function noteAsyncMethods(uses: readonly ConstraintUse[], notify: Notify): void {
  for (const { property, prototype } of uses)
    if (prototype.validate?.constructor.name === 'AsyncFunction') notify(noticeOf(property));
}

/**
 * Finds the rest, which only a call gives away: class-validator hides an inline `validate` behind
 * one of its own. `work` is synchronous, so nobody else sees the methods while they are replaced.
 */
export function watchingPromises<T>(
  uses: readonly ConstraintUse[],
  notify: Notify,
  work: () => T,
): T {
  const originals = new Map(
    uses.map(({ prototype }) => [
      prototype,
      Object.getOwnPropertyDescriptor(prototype, 'validate'),
    ]),
  );
  for (const prototype of originals.keys()) {
    const { validate } = prototype;
    if (!validate) continue;
    Reflect.set(prototype, 'validate', function (this: unknown, ...args: unknown[]) {
      const result = validate.apply(this, args);
      if (!isObject(result) || typeof result.then !== 'function') return result;
      const { targetName, property } = args[1] as { targetName: string; property: string };
      notify(noticeOf(`${targetName}.${property}`));
      // Nobody waits for it, so a rejection would end the process.
      Promise.resolve(result).catch(() => {});
      return true;
    });
  }
  try {
    return work();
  } finally {
    for (const [prototype, original] of originals) {
      if (original) Object.defineProperty(prototype, 'validate', original);
      else delete prototype.validate;
    }
  }
}
