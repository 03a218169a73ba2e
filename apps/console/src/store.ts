// State that lives outside the components, so that a running action always reads the newest.
import { useLayoutEffect, useState } from 'preact/hooks';

export class Store<T extends object> {
  private readonly listeners = new Set<() => void>();

  constructor(public state: Readonly<T>) {}

  set(change: Partial<T>): void {
    this.state = { ...this.state, ...change };
    for (const listener of this.listeners) listener();
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }
}

/** Draws the component again whenever the store changes. */
export function useStore<T extends object>(store: Store<T>): Readonly<T> {
  const [, redraw] = useState(store.state);
  useLayoutEffect(() => store.subscribe(() => redraw(store.state)), [store]);
  return store.state;
}
