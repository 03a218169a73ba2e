// The form has no model of its own: the rule set's text is the only state. A control holds a
// Place in that text, reads what stands there, and writes there alone.

import type { Node } from 'jsonc-parser';
import { childOf, entryOf, insert, remove, replace, swap, treeOf, type Key } from './text-edits';

/** The latest text. Several edits in one event build on each other. */
export class Draft {
  private text = '';
  private onChange: (text: string) => void = () => {};
  /** Where removed members stood, so that clearing a box and typing again keeps the key order. */
  readonly vacated = new Map<string, number>();
  private parsed: { text: string; tree: Node } | undefined;

  follow(text: string, onChange: (text: string) => void): void {
    this.text = text;
    this.onChange = onChange;
  }

  /** Throws unless the text is JSON. */
  get root(): Place {
    if (this.parsed?.text !== this.text) this.parsed = { text: this.text, tree: treeOf(this.text) };
    return new Place(this, this.text, this.parsed.tree);
  }

  write(text: string): void {
    if (text === this.text) return;
    this.text = text;
    this.onChange(text);
  }
}

/** A place, which may be vacant. It reads the text it was made from, and writes to the latest. */
export class Place {
  readonly pointer: string;

  constructor(
    private readonly draft: Draft,
    private readonly source: string,
    private readonly node: Node | undefined,
    readonly parent?: Place,
    readonly key: Key = '',
  ) {
    const token = String(key).replaceAll('~', '~0').replaceAll('/', '~1');
    this.pointer = parent ? `${parent.pointer}/${token}` : '';
  }

  get type(): Node['type'] | undefined {
    return this.node?.type;
  }

  /** The value as it is written. */
  get json(): string | undefined {
    return this.node && this.source.slice(this.node.offset, this.node.offset + this.node.length);
  }

  /** A string's content, or any other value as it is written. */
  get text(): string {
    return this.type === 'string' ? String(this.node!.value) : (this.json ?? '');
  }

  /** The value, unless it is a list or an object. */
  get scalar(): unknown {
    return this.node?.value;
  }

  get keys(): string[] {
    if (this.type !== 'object') return [];
    return [...new Set(this.node!.children!.map(({ children }) => String(children![0]!.value)))];
  }

  get items(): Place[] {
    return this.type === 'array' ? this.node!.children!.map((_, index) => this.at(index)) : [];
  }

  at(key: Key): Place {
    return new Place(this.draft, this.source, childOf(this.node, key), this, key);
  }

  /** Writes JSON text here, and makes the objects on the way. Undefined removes the value. */
  set(json: string | undefined): void {
    const { node, source, parent } = this.latest();
    if (json === undefined) return this.remove();
    if (node) return this.draft.write(replace(source, node, json));
    const member = `${JSON.stringify(this.key)}: ${json}`;
    if (parent!.type !== 'object') return parent!.set(`{ ${member} }`);
    this.draft.write(insert(source, parent!.node!, [member], this.draft.vacated.get(this.pointer)));
  }

  remove(): void {
    const { source, parent } = this.latest();
    const entry = entryOf(parent?.node, this.key);
    if (!entry) return;
    this.draft.vacated.set(this.pointer, entry.parent!.children!.indexOf(entry));
    this.draft.write(remove(source, entry));
    // An earlier member of the same name would now count in its stead.
    if (typeof this.key === 'string') this.remove();
  }

  append(elements: string[]): void {
    if (this.latest().type !== 'array') this.set('[]');
    const { source, node } = this.latest();
    this.draft.write(insert(source, node!, elements));
  }

  /** Swaps an element of this list with the next. */
  swap(index: number): void {
    const { source, node } = this.latest();
    this.draft.write(swap(source, childOf(node, index)!, childOf(node, index + 1)!));
  }

  /** This place, as it is after the writes so far. */
  latest(): Place {
    return this.parent ? this.parent.latest().at(this.key) : this.draft.root;
  }
}
