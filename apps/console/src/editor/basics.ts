// What every CodeMirror view of JSON has.
import { json } from '@codemirror/lang-json';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

export const BASICS: Extension = [
  EditorView.cspNonce.of(
    document.querySelector<HTMLMetaElement>('meta[name=style-nonce]')!.content,
  ),
  EditorView.lineWrapping,
  json(),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.propertyName, class: 'token-key' },
      { tag: tags.string, class: 'token-string' },
      { tag: [tags.number, tags.bool, tags.null], class: 'token-literal' },
    ]),
  ),
];
