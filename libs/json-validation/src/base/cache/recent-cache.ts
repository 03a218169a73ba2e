/** Shares what was made for recent keys. Its size is bounded, so it never grows with traffic. */
export class RecentCache<T> {
  private young = new Map<string, T>();
  private old = new Map<string, T>();

  constructor(private readonly size: number) {}

  get(key: string, make: () => T): T {
    let value = this.young.get(key);
    if (value === undefined) {
      value = this.old.get(key) ?? make();
      if (this.young.size >= this.size) [this.old, this.young] = [this.young, new Map()];
      this.young.set(key, value);
    }
    return value;
  }
}
