// Shows what changed from one text to another.
import { unifiedMergeView } from '@codemirror/merge';
import { EditorState } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { BASICS } from './basics';

export function Diff({ before, after }: { before: string; after: string }) {
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const extensions = [
      BASICS,
      unifiedMergeView({
        original: before,
        mergeControls: false,
        highlightChanges: false,
        collapseUnchanged: before === after ? undefined : { margin: 2 },
      }),
      EditorState.readOnly.of(true),
      EditorView.contentAttributes.of({ 'aria-label': 'Changes' }),
    ];
    const view = new EditorView({ parent: parent.current!, doc: after, extensions });
    return () => view.destroy();
  }, [before, after]);
  return <div class="diff" ref={parent} />;
}
