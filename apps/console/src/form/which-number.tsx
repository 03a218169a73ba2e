// Asks which number was meant.

import { Unsettled, type UnsettledProps } from '../ui/unsettled';
import type { Doubt } from './read-number';

interface Props extends Omit<UnsettledProps, 'why'> {
  doubt: Doubt;
  /** Gets JSON text. */
  onPick: (json: string) => void;
  /** Offers to keep what was typed as text. */
  onText?: () => void;
}

export function WhichNumber({
  doubt: { why, readings },
  onPick,
  onText,
  children,
  ...rest
}: Props) {
  return (
    <Unsettled {...rest} why={why}>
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
      {children}
    </Unsettled>
  );
}
