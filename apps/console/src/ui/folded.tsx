// Text of any length. Of a long one, a part is shown until the whole is asked for.
import { useState } from 'preact/hooks';

const SHOWN = 400;

interface Props {
  text: string;
  /** Where the part begins. */
  start?: number;
  mark?: [from: number, to: number];
}

export function Folded({ text, start = 0, mark = [0, 0] }: Props) {
  const [isOpen, setOpen] = useState(false);
  const isWhole = isOpen || text.length <= SHOWN;
  const first = isWhole ? 0 : Math.max(0, start);
  const last = isWhole ? text.length : first + SHOWN;
  const [from, to] = mark.map((place) => Math.min(last, Math.max(first, place))) as typeof mark;
  return (
    <span class="folded">
      {first > 0 && '…'}
      {text.slice(first, from)}
      {from < to && <mark>{text.slice(from, to)}</mark>}
      {text.slice(to, last)}
      {last < text.length && '…'}
      {text.length > SHOWN && (
        <button class="quiet" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {isOpen ? 'Show less' : 'Show all'}
        </button>
      )}
    </span>
  );
}
