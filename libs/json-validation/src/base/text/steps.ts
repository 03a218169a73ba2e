// Long work is written once, as a generator that yields wherever it may be interrupted. `finish` runs
// it in one go, and `inSlices` (runtime/slices.ts) lets the event loop turn in between.

export type Steps<T> = Generator<void, T, void>;

/** Characters or bytes that a simple loop may cover in one step. */
export const STRIDE = 2 ** 16;

export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
