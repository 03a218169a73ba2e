import { jsonParseLinter } from '@codemirror/lang-json';
import type { Diagnostic } from '@codemirror/lint';
import type { EditorState } from '@codemirror/state';
import type { EditorView } from '@codemirror/view';
import type { Issue, RuleSet } from 'nestjs-json-validation';
import { api, ApiError } from './api';
import { isRecord, membersOf, rangeOf, rootOf, valueOf, type Node } from './json-text';
import { propertyOf, type Schema, type SchemaGuide } from './schema';

const syntaxFaults = jsonParseLinter();

export function toDiagnostics(state: EditorState, issues: readonly Issue[]): Diagnostic[] {
  return issues.map(({ pointer, message }) => ({
    ...rangeOf(state, pointer),
    severity: 'error',
    message: message.startsWith('is ') ? `${pointer.split('/').at(-1)} ${message}` : message,
  }));
}

/** The server finds every fault, in paths and patterns too. If it cannot be asked, the schema finds most. */
export async function findFaults(view: EditorView, guide: SchemaGuide): Promise<Diagnostic[]> {
  const { state } = view;
  const syntax = syntaxFaults(view);
  if (syntax.length > 0) return syntax;
  const draft: unknown = JSON.parse(state.doc.toString());
  if (!isRecord(draft))
    return toDiagnostics(state, [{ pointer: '', message: 'a rule set must be an object' }]);
  try {
    // Switched off, the draft is loaded and none of its components is called.
    const mode = [undefined, 'enforce', 'audit'].includes(draft.mode as string)
      ? 'off'
      : draft.mode;
    await api.check({ ...draft, mode } as unknown as RuleSet, 'null');
    return [];
  } catch (error) {
    if (error instanceof ApiError && error.issues.length > 0)
      return toDiagnostics(state, error.issues);
    return schemaFaults(state, guide, rootOf(state)!, guide.top());
  }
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
