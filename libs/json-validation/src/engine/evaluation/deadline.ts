/** The time that asynchronous components have for one payload. It starts with the first wait. */
export class Deadline {
  passed = false;
  private timer: NodeJS.Timeout | undefined;
  private end = Infinity;
  /** How long audited rule sets have held the process, so that no answer could come in. */
  private lost = 0;
  private reached: Promise<void> | undefined;

  constructor(readonly milliseconds: number) {}

  /** Promises that settle without I/O can keep the timer from firing, so this asks the clock. */
  isDue(isAudited: boolean): boolean {
    return performance.now() >= this.end + (isAudited ? 0 : this.lost);
  }

  race(work: Promise<void>): Promise<void> {
    this.reached ??= new Promise((resolve) => {
      this.end = performance.now() + this.milliseconds;
      const ring = (madeUp: number): void => {
        if (this.lost > madeUp) {
          const left = Math.max(0, this.end + this.lost - performance.now());
          this.timer = setTimeout(ring, left, this.lost);
          return;
        }
        this.passed = true;
        resolve();
      };
      this.timer = setTimeout(ring, this.milliseconds, 0);
    });
    return Promise.race([work, this.reached]);
  }

  /** For an audited rule set's work. The enforced ones get back the time that it takes. */
  excluding<T>(work: () => T): T {
    const start = performance.now();
    const result = work();
    if (this.reached) this.lost += performance.now() - start;
    return result;
  }

  cancel(): void {
    clearTimeout(this.timer);
  }
}
