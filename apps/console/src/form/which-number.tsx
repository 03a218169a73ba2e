// Asks which number was meant.

import { Unsettled } from '../ui/unsettled';
import type { Doubt } from './read-number';

interface Props {
  doubt: Doubt;
  /** Gets JSON text. */
  onPick: (json: string) => void;
  /** Offers to keep what was typed as text. */
  onText?: () => void;
  box?: () => HTMLElement | null | undefined;
}

export function WhichNumber({ doubt: { why, readings }, onPick, onText, box }: Props) {
  return (
    <Unsettled why={why} box={box}>
      {readings.map((json) => (
        <button key={json} type="button" onClick={() => onPick(json)}>
          Use {json}
        </button>
      ))}
      {onText && (
        <button type="button" onClick={onText}>
          Keep as text
        </button>
      )}
    </Unsettled>
  );
}
