// Edits JSON as text, so that all outside the edited place keeps its spelling, order and layout.
// Values come and go as JSON text too: a number is never parsed, and so never rounded.

import { parseTree, type Node } from 'jsonc-parser';

export type Key = string | number;

const endOf = (node: Node) => node.offset + node.length;
const splice = (text: string, from: number, to: number, insert = '') =>
  text.slice(0, from) + insert + text.slice(to);

/** Throws unless the text is strict JSON. */
export function treeOf(text: string): Node {
  JSON.parse(text);
  return parseTree(text)!;
}

/** An element, or a property with its name. Of repeated names the last counts, as in `JSON.parse`. */
export function entryOf(holder: Node | undefined, key: Key): Node | undefined {
  if (typeof key === 'number') return holder?.type === 'array' ? holder.children![key] : undefined;
  if (holder?.type !== 'object') return undefined;
  return holder.children!.findLast(({ children }) => children![0]!.value === key);
}

export function childOf(holder: Node | undefined, key: Key): Node | undefined {
  const entry = entryOf(holder, key);
  return entry?.type === 'property' ? entry.children![1] : entry;
}

export function replace(text: string, node: Node, json: string): string {
  return splice(text, node.offset, endOf(node), json);
}

/** Adds entries to a list or object, laid out like their neighbours. */
export function insert(text: string, holder: Node, entries: string[], index = Infinity): string {
  const siblings = holder.children!;
  const [first] = siblings;
  if (!first) return replace(text, holder, filled(text, holder, entries));
  const lead = text.slice(holder.offset + 1, first.offset);
  const comma = lead.includes('\n') ? `,${lead}` : ', ';
  const next = siblings[index];
  if (next) return splice(text, next.offset, next.offset, entries.join(comma) + comma);
  const end = endOf(siblings.at(-1)!);
  return splice(text, end, end, comma + entries.join(comma));
}

function filled(text: string, holder: Node, entries: string[]): string {
  if (holder.type === 'object') return `{ ${entries.join(', ')} }`;
  if (!entries[0]?.startsWith('{')) return `[${entries.join(', ')}]`;
  const line = text.slice(text.lastIndexOf('\n', holder.offset) + 1, holder.offset);
  const indent = /^\s*/.exec(line)![0];
  return `[${entries.map((entry) => `\n${indent}  ${entry}`).join(',')}\n${indent}]`;
}

export function remove(text: string, entry: Node): string {
  const holder = entry.parent!;
  const index = holder.children!.indexOf(entry);
  const [before, after] = [holder.children![index - 1], holder.children![index + 1]];
  if (before) return splice(text, endOf(before), endOf(entry));
  if (after) return splice(text, entry.offset, after.offset);
  return splice(text, holder.offset + 1, endOf(holder) - 1);
}

export function swap(text: string, earlier: Node, later: Node): string {
  const textOf = (node: Node) => text.slice(node.offset, endOf(node));
  return replace(replace(text, later, textOf(earlier)), earlier, textOf(later));
}
