import { Transaction } from '@codemirror/state';
import type { EditorView, ViewUpdate } from '@codemirror/view';

/** Shows text that was changed elsewhere, such as by an undo, with the cursor at the change. */
export function showText(view: EditorView, given: string): void {
  const [old, text] = [view.state.doc.toString(), view.state.toText(given).toString()];
  if (old === text) return;
  const most = Math.min(old.length, text.length);
  let [from, tail] = [0, 0];
  while (from < most && old[from] === text[from]) from++;
  while (from + tail < most && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  view.dispatch({
    changes: { from, to: old.length - tail, insert: text.slice(from, text.length - tail) },
    selection: { anchor: text.length - tail },
    scrollIntoView: view.hasFocus,
    annotations: Transaction.remote.of(true),
  });
}

/** Whether the user made this update, rather than `showText`. */
export function isEdit({ docChanged, transactions }: ViewUpdate): boolean {
  return docChanged && !transactions.some((one) => one.annotation(Transaction.remote));
}
