import {
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  completionKeymap,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import {
  bracketMatching,
  HighlightStyle,
  indentOnInput,
  syntaxHighlighting,
} from '@codemirror/language';
import {
  forEachDiagnostic,
  linter,
  lintGutter,
  lintKeymap,
  setDiagnostics,
  type Diagnostic,
} from '@codemirror/lint';
import { unifiedMergeView } from '@codemirror/merge';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { Issue } from 'nestjs-json-validation';
import { complete } from './completion';
import { fill, h } from './dom';
import { findFaults, toDiagnostics } from './faults';
import type { SchemaGuide } from './schema';

const BASICS: Extension = [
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

/** Shows what changed from one text to another. */
export function diffView(before: string, after: string): HTMLElement {
  const parent = h('div', { class: 'diff' });
  const changes = unifiedMergeView({
    original: before,
    mergeControls: false,
    highlightChanges: false,
    collapseUnchanged: before === after ? undefined : { margin: 2 },
  });
  const extensions = [
    BASICS,
    changes,
    EditorState.readOnly.of(true),
    EditorView.contentAttributes.of({ 'aria-label': 'Changes' }),
  ];
  return new EditorView({ parent, doc: after, extensions }).dom.parentElement!;
}

/** The draft's editor, and the list of its faults. Tab is left alone, so that it moves the focus. */
export class Editor {
  readonly element = h('div', { class: 'editor' });
  private readonly faults = h('ul', { class: 'faults', 'aria-label': 'Faults' });
  private readonly view = new EditorView({ parent: this.element, extensions: BASICS });
  private readonly extensions: Extension;
  /** The faults of a refused save hold for as long as its text does. Only these include failed tests. */
  private refusal: { text: string; diagnostics: Diagnostic[] } | undefined;
  private listed = '';

  constructor(guide: SchemaGuide, onChange: () => void) {
    this.element.append(this.faults);
    const lint = async (view: EditorView) => {
      const found = await findFaults(view, guide);
      return this.refusal?.text === view.state.doc.toString() ? this.refusal.diagnostics : found;
    };
    this.extensions = [
      BASICS,
      lineNumbers(),
      lintGutter(),
      history(),
      indentOnInput(),
      bracketMatching(),
      closeBrackets(),
      autocompletion({ override: [(context) => complete(guide, context)], icons: false }),
      linter(lint, { delay: 350 }),
      keymap.of([
        ...closeBracketsKeymap,
        ...completionKeymap,
        ...historyKeymap,
        ...lintKeymap,
        ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
      ]),
      EditorView.contentAttributes.of({ 'aria-label': 'Rule set' }),
      EditorView.updateListener.of(({ docChanged }) => {
        if (docChanged) onChange();
        this.listFaults();
      }),
    ];
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Can be undone. */
  set text(text: string) {
    if (text !== this.text)
      this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  /** Starts on another rule set. */
  open(text: string): void {
    this.refusal = undefined;
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
    this.listFaults();
  }

  focus(): void {
    this.view.focus();
  }

  mark(issues: readonly Issue[]): void {
    this.refusal = { text: this.text, diagnostics: toDiagnostics(this.view.state, issues) };
    this.view.dispatch(setDiagnostics(this.view.state, this.refusal.diagnostics));
  }

  private listFaults(): void {
    const { view } = this;
    const faults: [number, string][] = [];
    forEachDiagnostic(view.state, ({ message }, from) => faults.push([from, message]));
    if (this.listed === (this.listed = JSON.stringify(faults))) return;
    const items = faults.slice(0, 50).map(([from, message]) => {
      const onclick = () => {
        view.dispatch({ selection: { anchor: from }, scrollIntoView: true });
        view.focus();
      };
      return h(
        'li',
        {},
        h(
          'button',
          { type: 'button', onclick },
          h('b', {}, `Line ${view.state.doc.lineAt(from).number}`),
          message,
        ),
      );
    });
    fill(this.faults, ...items);
  }
}
