/** The time that asynchronous components have for one payload. It starts with the first wait. */
export class Deadline {
  passed = false;
  private timer: NodeJS.Timeout | undefined;
  private reached: Promise<void> | undefined;

  constructor(readonly milliseconds: number) {}

  race(work: Promise<void>): Promise<void> {
    this.reached ??= new Promise((resolve) => {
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
