// The draft as JSON text, with completion and a list of its faults. Tab is left alone, so that it moves the focus.
import {
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  completionKeymap,
  type CompletionSource,
} from '@codemirror/autocomplete';
import { defaultKeymap } from '@codemirror/commands';
import { bracketMatching, indentOnInput } from '@codemirror/language';
import { lintGutter, lintKeymap, setDiagnostics, type Diagnostic } from '@codemirror/lint';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { complete } from '../completion';
import type { FieldHint } from '../form/fields';
import type { Review } from '../rule-set/review';
import { SchemaGuide, type Schema } from '../schema';
import { BASICS } from './basics';
import { diagnose } from './faults';
import { isEdit, showText } from './show-text';

interface Props {
  value: string;
  /** Must stay the same function, because the editor keeps the first. */
  onChange: (text: string) => void;
  schema: Schema;
  review: Review;
  fields: readonly FieldHint[];
  /** Read when the editor is made. */
  readOnly: boolean;
}

function createView(
  offer: CompletionSource,
  onChange: Props['onChange'],
  doc: string,
  readOnly: boolean,
): EditorView {
  const extensions = [
    EditorState.readOnly.of(readOnly),
    BASICS,
    lineNumbers(),
    lintGutter(),

    indentOnInput(),
    bracketMatching(),
    closeBrackets(),
    autocompletion({ override: [offer], icons: false }),
    keymap.of([
      ...closeBracketsKeymap,
      ...completionKeymap,

      ...lintKeymap,
      ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
    ]),
    EditorView.contentAttributes.of({ 'aria-label': 'Rule set', tabindex: '0' }),
    EditorView.updateListener.of((update) => {
      if (isEdit(update)) onChange(update.state.doc.toString());
    }),
  ];
  return new EditorView({ doc, extensions });
}

export function JsonEditor({ value, onChange, schema, review, fields, readOnly }: Props) {
  const parent = useRef<HTMLDivElement>(null);
  const guide = useMemo(() => new SchemaGuide(schema), [schema]);
  const fieldsRef = useRef(fields);
  useLayoutEffect(() => void (fieldsRef.current = fields), [fields]);
  const offer: CompletionSource = (at) =>
    complete(guide, { schema, fields: fieldsRef.current }, at);
  const [view] = useState(() => createView(offer, onChange, value, readOnly));
  const [listed, setListed] = useState<(Diagnostic & { line: number })[]>([]);

  useLayoutEffect(() => {
    parent.current!.append(view.dom);
    return () => view.destroy();
  }, [view]);

  useLayoutEffect(() => {
    showText(view, value);
    // Until the new text is reviewed, the marks move along with it.
    if (review.text !== value) return;
    const found = diagnose(view, guide, review);
    view.dispatch(setDiagnostics(view.state, found));
    const lineOf = ({ from }: Diagnostic) => view.state.doc.lineAt(from).number;
    setListed(found.slice(0, 50).map((one) => ({ ...one, line: lineOf(one) })));
  }, [view, guide, value, review]);

  const goTo = (from: number) => {
    const anchor = Math.min(from, view.state.doc.length);
    view.dispatch({ selection: { anchor }, scrollIntoView: true });
    view.focus();
  };
  return (
    <div class="editor">
      <div class="editor-text" ref={parent} />
      <ul class="faults" aria-label="Faults and warnings">
        {listed.map(({ from, line, severity, message }, index) => (
          <li key={index} class={severity === 'error' ? 'bad' : 'audit'}>
            <button onClick={() => goTo(from)}>
              <b>Line {line}</b>
              <span>{message}</span>
            </button>
          </li>
        ))}
      </ul>
    </div>
  );
}
