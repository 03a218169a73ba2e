import { ListEntries } from './list-entries.js';
import { invalidList, type LoadedList } from './load-list.js';

/** Lists by name that count in place of those in force: drafts, or a test's own. */
export type ListOverlay = ReadonlyMap<string, LoadedList>;

/**
 * The lists in force. A condition finds its list here each time that it is tested, so a list can
 * change while the rule sets that use it stay as they were loaded and compiled.
 */
export class Lists {
  /** Fixed and declared lists, as they were added. */
  private readonly own = new Map<string, LoadedList>();
  private readonly stored = new Map<string, LoadedList>();
  private readonly inForce = new Map<string, LoadedList>();
  private isStoreKnown: (name: string) => boolean = () => true;
  /** Hears of each fixed or declared list once it is in force. */
  onAdd: ((name: string) => void) | undefined;

  /** How many fixed and declared lists there are. None is ever taken away. */
  get added(): number {
    return this.own.size;
  }

  /** A declared list comes with its stored entries. */
  get(name: string): LoadedList | undefined {
    return this.inForce.get(name);
  }

  all(): LoadedList[] {
    return [...this.inForce.values()];
  }

  /** Adds a fixed or declared list. A fixed one hides a stored list of its name. */
  add(list: LoadedList): void {
    // Replacing it in silence would drop entries that somebody relies on.
    if (this.own.has(list.name))
      throw invalidList(list.name, [
        { pointer: '/name', message: 'another fixed list has this name' },
      ]);
    this.own.set(list.name, list);
    this.settle(list.name);
    this.onAdd?.(list.name);
  }

  /** What the repository holds under this name, even if a fixed list hides it. */
  getStored(name: string): LoadedList | undefined {
    return this.stored.get(name);
  }

  /** Puts a stored list in force in one step, or with undefined takes it away. */
  setStored(name: string, list: LoadedList | undefined): void {
    if (list) this.stored.set(name, { ...list, kind: 'stored' });
    else this.stored.delete(name);
    this.settle(name);
  }

  /** While it is not known what is stored, a declared list is not empty but cannot be used. */
  setStoreKnown(isKnown: boolean | ((name: string) => boolean)): void {
    this.isStoreKnown = typeof isKnown === 'boolean' ? () => isKnown : isKnown;
    for (const name of this.own.keys()) this.settle(name);
  }

  private settle(name: string): void {
    const [own, stored] = [this.own.get(name), this.stored.get(name)];
    const list = own?.kind === 'declared' ? this.filled(own, stored) : (own ?? stored);
    if (list) this.inForce.set(name, list);
    else this.inForce.delete(name);
  }

  private filled(declared: LoadedList, stored: LoadedList | undefined): LoadedList {
    if (!stored)
      return this.isStoreKnown(declared.name)
        ? emptied(declared)
        : { ...declared, entries: undefined };
    return {
      ...declared,
      description: stored.description ?? declared.description,
      entries: stored.type === declared.type ? stored.entries : undefined,
    };
  }
}

export function emptied(list: LoadedList): LoadedList {
  return { ...list, entries: new ListEntries(list.type) };
}
