import { ensureSyntaxTree, syntaxTree } from '@codemirror/language';
import type { EditorState } from '@codemirror/state';

export type Node = ReturnType<typeof syntaxTree>['topNode'];

const VALUES = new Set(['Object', 'Array', 'String', 'Number', 'True', 'False', 'Null']);
const WIDTH = 72;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function parseOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Indented JSON in which whatever fits stays on one line. */
export function format(value: unknown, indent = '', taken = WIDTH): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const members = Object.entries(value).filter(([, child]) => child !== undefined);
  const parts = members.map(([key, child]) => {
    const label = isList ? '' : `${JSON.stringify(key)}: `;
    return label + format(child, `${indent}  `, indent.length + 2 + label.length);
  });
  const line = isList ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`;
  if (parts.length === 0) return isList ? '[]' : '{}';
  if (taken + line.length <= WIDTH && !line.includes('\n')) return line;
  return `${isList ? '[' : '{'}\n${parts.map((part) => `${indent}  ${part}`).join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}

export function rootOf(state: EditorState): Node | null {
  return (ensureSyntaxTree(state, state.doc.length, 500) ?? syntaxTree(state)).topNode.firstChild;
}

export function valueOf(state: EditorState, node: Node | null | undefined): unknown {
  return node ? parseOrUndefined(state.sliceDoc(node.from, node.to)) : undefined;
}

export interface Member {
  readonly key: string;
  /** The property's name, or the element itself. */
  readonly label: Node;
  readonly value: Node | undefined;
}

/** The members of an object or array, as far as text that is still being typed has them. */
export function membersOf(state: EditorState, node: Node): Member[] {
  const members: Member[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (node.name === 'Array' && VALUES.has(child.name))
      members.push({ key: String(members.length), label: child, value: child });
    const label = child.name === 'Property' ? child.getChild('PropertyName') : null;
    if (!label) continue;
    const value = [...VALUES].map((name) => child.getChild(name)).find((found) => found !== null);
    members.push({ key: String(valueOf(state, label)), label, value });
  }
  return members;
}

/** The text to mark for a JSON Pointer: a scalar whole, and else the name or the bracket. */
export function rangeOf(state: EditorState, pointer: string): { from: number; to: number } {
  let node = rootOf(state) ?? undefined;
  let range = { from: node?.from ?? 0, to: Math.min(state.doc.length, (node?.from ?? 0) + 1) };
  for (const token of pointer.split('/').slice(1)) {
    const key = token.replaceAll('~1', '/').replaceAll('~0', '~');
    const member = node && membersOf(state, node).find((candidate) => candidate.key === key);
    if (!member) break;
    node = member.value;
    const { from, to } = member.label;
    const isScalar = node && node.name !== 'Object' && node.name !== 'Array';
    range = { from, to: isScalar ? node!.to : Math.min(to, state.doc.lineAt(from).to) };
  }
  return range;
}
