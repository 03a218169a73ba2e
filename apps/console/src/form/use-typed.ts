import { useState } from 'preact/hooks';
import type { Place } from './place';

/**
 * Keeps what somebody typed, such as `1.`, in the box for as long as the place holds what was
 * written for it. A change from elsewhere shows through.
 */
export function useTyped(
  place: Place,
  shown: string,
): [text: string, write: (text: string, json: string | undefined) => void] {
  const [typed, setTyped] = useState<{ text: string; json: string | undefined }>();
  const write = (text: string, json: string | undefined) => {
    setTyped({ text, json });
    place.set(json);
  };
  return [typed && typed.json === place.json ? typed.text : shown, write];
}
