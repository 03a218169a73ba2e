/** Runs pieces of asynchronous work one after another, so that none sees another half done. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<T>(work: () => Promise<T>): Promise<T> {
    const result = this.last.then(work);
    const forget = () => undefined;
    this.last = result.then(forget, forget);
    return result;
  }
}
