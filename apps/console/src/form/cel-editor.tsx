// A CodeMirror editor for one CEL formula. Tab is left alone, so that it moves the focus.

import { autocompletion } from '@codemirror/autocomplete';
import { defaultKeymap } from '@codemirror/commands';
import {
  bracketMatching,
  HighlightStyle,
  StreamLanguage,
  syntaxHighlighting,
} from '@codemirror/language';

import { EditorView, keymap, placeholder } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { useContext, useLayoutEffect, useRef } from 'preact/hooks';
import { isEdit, showText } from '../editor/show-text';
import { completeCel, type Vocabulary } from './cel-completion';
import { FormContext } from './context';
import { ExamplePicker } from './example-picker';
import { hintPath } from './fields';
import { useMark } from './notes';
import type { Place } from './place';

const CEL = StreamLanguage.define({
  token(stream) {
    if (stream.match(/^(?:'(?:[^'\\]|\\.)*'?|"(?:[^"\\]|\\.)*"?)/)) return 'string';
    if (stream.match(/^(?:\d[\w.]*|(?:true|false|null|in)\b)/)) return 'literal';
    if (stream.match(/^\w+(?=\()/)) return 'keyword';
    if (!stream.match(/^\w+/)) stream.next();
    return null;
  },
});

const COLOURS = HighlightStyle.define([
  { tag: tags.string, class: 'rf-token-string' },
  { tag: tags.literal, class: 'rf-token-literal' },
  { tag: tags.keyword, class: 'rf-token-function' },
]);

export function CelEditor({
  place,
  label,
  condition,
}: {
  place: Place;
  label: string;
  condition: Place;
}) {
  const { schema, fields, element } = useContext(FormContext);
  const words: Vocabulary = {
    schema,
    fields,
    self: hintPath(condition.at('jsonPath').text || '@', element),
    variables: condition.at('variables').items.map((one) => one.at('name').text),
  };
  const latestRef = useRef({ place, words });
  useLayoutEffect(() => {
    latestRef.current = { place, words };
  });
  const example = place.key === 'cel' ? 'such as body.total <= 1000' : '';
  const parent = useRef<HTMLDivElement>(null);
  const viewRef = useRef<EditorView>(null);

  useLayoutEffect(() => {
    const nonce = document.querySelector<HTMLMetaElement>('meta[name=style-nonce]')?.content;
    const editor = new EditorView({
      parent: parent.current!,
      doc: latestRef.current.place.text,
      extensions: [
        EditorView.cspNonce.of(nonce ?? ''),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': label }),
        CEL,
        syntaxHighlighting(COLOURS),
        bracketMatching(),

        placeholder(example),
        autocompletion({
          override: [(at) => completeCel(at, latestRef.current.words)],
          icons: false,
        }),
        keymap.of(defaultKeymap.filter(({ key }) => key !== 'Mod-Enter')),
        EditorView.updateListener.of((update) => {
          if (!isEdit(update)) return;
          const text = update.state.doc.toString();
          latestRef.current.place.set(text ? JSON.stringify(text) : undefined);
        }),
      ],
    });
    viewRef.current = editor;
    return () => editor.destroy();
  }, [label, example]);

  useLayoutEffect(() => {
    showText(viewRef.current!, place.text);
  }, [place.text]);

  return (
    <>
      <div class="rf-cel" ref={parent} {...useMark(place)} />
      {place.key === 'cel' && <ExamplePicker place={place} self={words.self} />}
    </>
  );
}
