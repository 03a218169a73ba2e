// Shows a long list a page at a time, so that a keystroke costs the same in any rule set.

import { useState } from 'preact/hooks';
import { isSettled } from '../ui/unsettled';

export function usePages<T>(items: T[], noun: string, size: number) {
  const [wanted, setWanted] = useState(0);
  const last = Math.max(0, Math.ceil(items.length / size) - 1);
  const page = Math.min(wanted, last);
  const from = page * size;
  const shown = items.slice(from, from + size);
  const setPage = (to: number) => {
    const mayTurn = to === page || isSettled('.draft');
    if (mayTurn) setWanted(to);
    return mayTurn;
  };
  const turn = (word: string, to: number) => (
    <button
      type="button"
      aria-label={`${word} ${noun}`}
      aria-disabled={to < 0 || to > last}
      onClick={() => setPage(Math.max(0, Math.min(last, to)))}
    >
      {word}
    </button>
  );
  const pager = last > 0 && (
    <div class="rf-pager">
      {turn('Previous', page - 1)}
      <select
        aria-label={`Page of ${noun}`}
        value={String(page)}
        onChange={({ currentTarget }) => {
          if (!setPage(Number(currentTarget.value))) currentTarget.value = String(page);
        }}
      >
        {Array.from({ length: last + 1 }, (_, i) => (
          <option key={i} value={String(i)}>
            {i * size + 1} to {Math.min(items.length, (i + 1) * size)} of {items.length}
          </option>
        ))}
      </select>
      {turn('Next', page + 1)}
    </div>
  );
  return { shown, pager, turnTo: (index: number) => setPage(Math.floor(index / size)) };
}
