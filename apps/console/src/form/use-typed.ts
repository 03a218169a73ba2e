import { useLayoutEffect, useState } from 'preact/hooks';
import type { Place } from './place';
import type { Doubt } from './read-number';

export type Typed = [
  text: string,
  /** With a doubt in place of JSON, the place stays as it is. */
  write: (text: string, json: string | undefined | Doubt) => void,
  more: { isTyped: boolean; doubt: Doubt | undefined; forget: () => void },
];

/**
 * Keeps what somebody typed, such as `1.`, in the box for as long as the place holds what was
 * written for it. A change from elsewhere shows through.
 */
export function useTyped(place: Place, shown: string): Typed {
  const [last, setLast] = useState<{ text: string; json: string | undefined; doubt?: Doubt }>();
  const typed = last?.json === place.json ? last : undefined;
  const forget = () => setLast(undefined);
  // Or it would come back when an undo brings back the value.
  useLayoutEffect(() => {
    if (last && !typed) forget();
  });
  const write: Typed[1] = (text, json) => {
    if (typeof json === 'object') return setLast({ text, json: place.json, doubt: json });
    setLast({ text, json });
    place.set(json);
  };
  return [typed?.text ?? shown, write, { isTyped: !!typed, doubt: typed?.doubt, forget }];
}
