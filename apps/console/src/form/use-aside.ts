import { createContext } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Place } from './place';

/** What controls had set aside when they were last drawn. Each draft has its own. */
export const Parked = createContext<Map<string, object> | undefined>(undefined);

/**
 * What a control sets aside for a way back. It outlasts a look at another tab or page, if the
 * condition that holds the control is the same afterwards.
 */
export function useAside<T extends object>(place: Place, fresh: () => T): T {
  const parked = useContext(Parked);
  const key = `${place.pointer} ${(place.type === 'object' ? place : place.parent)?.json}`;
  const [aside] = useState(() => (parked?.get(key) as T | undefined) ?? fresh());
  const lastKey = useRef(key);
  useLayoutEffect(() => void (lastKey.current = key));
  useLayoutEffect(() => () => void parked?.set(lastKey.current, aside), [parked, aside]);
  return aside;
}
