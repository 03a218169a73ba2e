// A space at either end of a value cannot be seen, and keeps the value from ever matching.

import { useEffect, useState } from 'preact/hooks';
import { trimCell } from '../../../../libs/json-validation/src/base/text/read-csv';
import { Unsettled } from '../ui/unsettled';

interface Props {
  text: string;
  /** A space that was stored is pointed out, and one that was typed is asked about. */
  isTyped: boolean;
  onChange: (text: string) => void;
}

/** Long enough for the next word to begin. */
const PAUSE_MS = 800;

export function OuterSpaces(props: Props) {
  return props.text === trimCell(props.text) ? null : <Question {...props} />;
}

function Question({ text, isTyped, onChange }: Props) {
  const [isQuiet, setQuiet] = useState(true);
  const [kept, setKept] = useState<string>();
  useEffect(() => {
    const timer = setTimeout(() => setQuiet(false), PAUSE_MS);
    return () => clearTimeout(timer);
  }, []);
  const trimmed = trimCell(text);
  const why = `“${text.slice(-60)}” ${text.endsWith(trimmed) ? 'starts' : 'ends'} with a space.`;
  if (!isTyped || kept === text) return <span class="rf-slip rf-warning">{why}</span>;
  return (
    <Unsettled why={why} isQuiet={isQuiet}>
      <button type="button" onClick={() => onChange(trimmed)}>
        Remove the space
      </button>
      <button type="button" onClick={() => setKept(text)}>
        Keep the space
      </button>
    </Unsettled>
  );
}
