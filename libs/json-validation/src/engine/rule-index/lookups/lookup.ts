// A lookup is one way for a value to find what is filed under it. It knows nothing of payloads or
// rule sets.

/** `Key` is what things are filed under, such as a prefix, and `Value` is what finds them. */
export interface Lookup<Target, Key = unknown, Value = unknown> {
  readonly size: number;
  get(key: Key): Target | undefined;
  set(key: Key, target: Target): void;
  delete(key: Key): void;
  /** Adds whatever is filed under a key that the value meets. */
  find(value: Value, hits: Hits<Target>): void;
  findAll(hits: Hits<Target>): void;
}

/** Up to here, searching a list is faster than making a Set. */
const FEW = 16;

/** What lookups have found, each thing once. */
export class Hits<Target> {
  readonly targets: Target[] = [];
  /** Calls of `add`, for the caller to pay for. */
  tries = 0;
  /** False if the value could not be looked up, so that everything was taken. */
  areMet = true;
  private seen: Set<Target> | undefined = undefined;

  add(target: Target | undefined): void {
    this.tries++;
    if (target === undefined) return;
    const { targets } = this;
    if (targets.length < FEW) {
      for (let i = 0; i < targets.length; i++) if (targets[i] === target) return;
    } else if ((this.seen ??= new Set(targets)).size === this.seen.add(target).size) return;
    targets.push(target);
  }
}
