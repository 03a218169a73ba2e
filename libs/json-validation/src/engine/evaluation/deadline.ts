/** The time that asynchronous components have for one payload. It starts with the first wait. */
export class Deadline {
  passed = false;
  private timer: NodeJS.Timeout | undefined;
  private end = Infinity;
  private reached: Promise<void> | undefined;

  constructor(readonly milliseconds: number) {}

  /** Promises that settle without I/O can keep the timer from firing, so this asks the clock. */
  get isDue(): boolean {
    return performance.now() >= this.end;
  }

  race(work: Promise<void>): Promise<void> {
    this.reached ??= new Promise((resolve) => {
      this.end = performance.now() + this.milliseconds;
      this.timer = setTimeout(() => {
        this.passed = true;
        resolve();
      }, this.milliseconds);
    });
    return Promise.race([work, this.reached]);
  }

  cancel(): void {
    clearTimeout(this.timer);
  }
}
