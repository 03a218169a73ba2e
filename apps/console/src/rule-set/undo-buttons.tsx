// Undo and redo for the whole draft, in the form and in the JSON tab alike.
import { useLayoutEffect } from 'preact/hooks';
import { useStore } from '../store';
import { discardUnsettled, useUnsettled } from '../ui/unsettled';
import { DRAFT_BOXES, type Draft } from './draft';

/** Boxes whose text is no part of the draft keep the browser's own undo. */
const OWN_UNDO = `:is(input, textarea):not(:is(${DRAFT_BOXES}) *), [type=search]`;

export function UndoButtons({ draft }: { draft: Draft }) {
  useStore(draft);
  const unsettled = useUnsettled(DRAFT_BOXES);
  const step = (way: 'undo' | 'redo') => {
    if (draft.state.isBusy || (way === 'undo' && discardUnsettled(DRAFT_BOXES))) return;
    draft.step(way);
  };
  useLayoutEffect(() => {
    const listener = (event: KeyboardEvent) => {
      const key = event.key?.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== 'z' && key !== 'y')) return;
      if (document.querySelector('dialog[open]') || document.activeElement?.matches(OWN_UNDO))
        return;
      event.preventDefault();
      step(key === 'y' || event.shiftKey ? 'redo' : 'undo');
    };
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  });
  const { canUndo, canRedo } = draft.steps;
  return (
    <div class="undo">
      <button title="Ctrl+Z" aria-disabled={!canUndo && !unsettled} onClick={() => step('undo')}>
        Undo
      </button>
      <button title="Ctrl+Shift+Z" aria-disabled={!canRedo} onClick={() => step('redo')}>
        Redo
      </button>
    </div>
  );
}
