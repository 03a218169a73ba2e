// Puts a draft's faults and warnings at their places in the JSON text.
import { jsonParseLinter } from '@codemirror/lang-json';
import type { Diagnostic } from '@codemirror/lint';
import type { EditorState } from '@codemirror/state';
import type { EditorView } from '@codemirror/view';
import { membersOf, rangeOf, rootOf, valueOf, type Node } from '../json-text';
import { wordsOf, type Review } from '../rule-set/review';
import { propertyOf, type Schema, type SchemaGuide } from '../schema';

const syntaxFaults = jsonParseLinter();

/** The server finds every fault, in paths and patterns too. If it cannot be asked, the schema finds most. */
export function diagnose(view: EditorView, guide: SchemaGuide, review: Review): Diagnostic[] {
  const { state } = view;
  const syntax = syntaxFaults(view);
  if (syntax.length > 0) return syntax;
  if (review.failure) return schemaFaults(state, guide, rootOf(state)!, guide.top());
  return review.notes.map((note) => ({
    ...rangeOf(state, note.pointer),
    severity: note.kind === 'fault' ? 'error' : 'warning',
    message: wordsOf(note),
  }));
}

function schemaFaults(
  state: EditorState,
  guide: SchemaGuide,
  node: Node,
  alternatives: Schema[],
): Diagnostic[] {
  const fault = ({ from, to }: Node, message: string): Diagnostic => ({
    from,
    to,
    severity: 'error',
    message,
  });
  const narrowed = guide.narrow(state, node, alternatives);
  if (alternatives.length > 0 && narrowed.length === 0)
    return [fault(node, 'the schema knows no such component or operator')];
  const members = membersOf(state, node);
  const only = narrowed.length === 1 ? narrowed[0]! : {};
  const faults = members.flatMap(({ key, label, value }) => {
    if (only.additionalProperties === false && !propertyOf(only, key))
      return [fault(label, `unknown field \`${key}\``)];
    return value ? schemaFaults(state, guide, value, guide.below(narrowed, node, key)) : [];
  });
  const missing = only.required?.filter((name) => !members.some(({ key }) => key === name)) ?? [];
  if (missing.length > 0)
    faults.push(fault(node.firstChild ?? node, `needs ${missing.join(', ')}`));
  if (only.enum && !only.enum.includes(valueOf(state, node)))
    faults.push(fault(node, `must be one of ${only.enum.join(', ')}`));
  return faults;
}
