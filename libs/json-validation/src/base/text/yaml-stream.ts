// Drives the YAML library a few tokens at a time. Left alone, it keeps the syntax tree of a whole
// document and composes it in one go. Here, the finished items of each list or map that is still open
// are composed as a little document of their own and written to a tape, and one placeholder takes their
// place in the tree. So the tree stays small, and the library still judges all the syntax.

import type { CST, Document, YAMLError } from 'yaml';
import { cut } from '../json/quote.js';
import { yaml } from '../libraries/libraries.js';
import { FaultAtOffset, type YamlBudget } from './yaml-budget.js';
import { QUOTE_IT, TapeWriter, type Tape } from './yaml-tape.js';

type Collection = CST.BlockMap | CST.BlockSequence | CST.FlowCollection;

// The parser's own check for duplicate keys takes quadratic time and tells `1` from `"1"`.
export const YAML_OPTIONS = {
  schema: 'core',
  resolveKnownTags: false,
  uniqueKeys: false,
  prettyErrors: false,
  keepSourceTokens: true,
};

/** More levels than the library's recursion can compose. */
const MAX_DEPTH = 2500;
/** Only faulty text runs on for so many tokens without finishing an item. */
const MAX_UNFINISHED = 10_000;
/** Of a longer run of blanks and comments, the parser gets only the start and the last line. */
const MAX_BLANKS = 500;

interface TapedDocument {
  /** Its place among all documents, empty ones included. */
  readonly index: number;
  readonly offset: number;
  readonly tape: Tape;
}

export class YamlStream {
  private readonly parser = new (yaml().Parser)();
  private readonly composer = new (yaml().Composer)(YAML_OPTIONS);
  private readonly writer: TapeWriter;
  /** The first warning from the folded items of each document that is yet to be handed over. */
  private readonly warnings = new Map<number, YAMLError>();
  private parsed = 0;
  private handedOver = 0;
  private unfinished = 0;

  constructor(
    private readonly text: string,
    private readonly budget: YamlBudget,
    private readonly tokensPerStep: number,
    keepsSpellings = false,
  ) {
    this.writer = new TapeWriter(budget, keepsSpellings);
  }

  /** Gives the documents that are not empty, and undefined wherever it may be interrupted. */
  *documents(): Generator<TapedDocument | undefined> {
    let count = 0;
    let fault: FaultAtOffset | undefined;
    for (const lexeme of this.lexemes()) {
      if (lexeme !== undefined) {
        this.unfinished++;
        this.budget.admitScalar(lexeme, this.parser.offset);
        for (const token of this.parser.next(lexeme)) yield* this.compose(token);
      }
      if (++count % this.tokensPerStep !== 0) continue;
      // After a fault the text is cut off, and the rest of the tree may show an earlier one.
      if ((fault = this.foldAll())) break;
      yield;
    }
    for (const token of this.parser.end()) yield* this.compose(token);
    for (const document of this.composer.end()) yield this.handOver(document);
    if (fault) throw fault;
  }

  /** Gives undefined for a token that is held back or left out. */
  private *lexemes(): Generator<string | undefined> {
    const { Lexer, CST } = yaml();
    let blanks = 0;
    let inScalar = false;
    let held: string[] | undefined;
    for (const lexeme of new Lexer().lex(this.text)) {
      const type: string | null = inScalar ? null : CST.tokenType(lexeme);
      inScalar = type === 'scalar';
      blanks = type === 'space' || type === 'comment' || type === 'newline' ? blanks + 1 : 0;
      if (held && blanks > 0) {
        if (type === 'newline') {
          const previous = held.splice(0, held.findIndex((part) => part.endsWith('\n')) + 1);
          for (const part of previous) this.parser.offset += part.length;
        }
        held.push(lexeme);
        yield;
      } else {
        if (held) yield* held;
        held = blanks > MAX_BLANKS && type === 'newline' ? [] : undefined;
        yield lexeme;
      }
    }
    if (held) yield* held;
  }

  private *compose(token: CST.Token): Generator<TapedDocument | undefined> {
    if (token.type === 'document') {
      this.parsed++;
      this.unfinished = 0;
    }
    for (const document of this.composer.next(token)) yield this.handOver(document);
  }

  private handOver({ contents, errors, warnings }: Document.Parsed): TapedDocument | undefined {
    const index = this.handedOver++;
    const problem = errors[0] ?? earlier(warnings[0], this.warnings.get(index));
    if (problem) throw faultOf(problem);
    if (!contents || (yaml().isScalar(contents) && contents.value === null && !contents.source))
      return undefined;
    this.budget.spend('collection', contents.range[0]);
    return { index, offset: contents.range[0], tape: this.writer.write([contents]) };
  }

  private foldAll(): FaultAtOffset | undefined {
    const { stack, offset } = this.parser;
    if (stack.length > MAX_DEPTH) throw new FaultAtOffset('nested too deeply', 0);
    for (const token of stack) {
      if (!('items' in token)) continue;
      // The parser still changes the last item, and may hand a comment back to the one before.
      const kept = token === stack.at(-1) && token.type !== 'flow-collection' ? 2 : 1;
      const error = this.fold(token, token.items.length - kept);
      if (error) return faultOf(error);
    }
    return this.unfinished > MAX_UNFINISHED
      ? new FaultAtOffset(`no value ends within ${MAX_UNFINISHED} tokens`, offset)
      : undefined;
  }

  /** Replaces the first `count` items with a placeholder, unless they have an error. */
  private fold(collection: Collection, count: number): YAMLError | undefined {
    const items: CST.CollectionItem[] = collection.items;
    const first = items[0]?.key ?? items[0]?.value;
    if (count <= (first && this.writer.placeholders.has(first) ? 1 : 0)) return undefined;
    const { contents, errors, warnings } = this.composeAlone(collection, items.slice(0, count));
    if (errors[0] || !yaml().isCollection(contents)) return errors[0];
    const warning = earlier(this.warnings.get(this.parsed), warnings[0]);
    if (warning) this.warnings.set(this.parsed, warning);

    // The library places some faults at the end of the item before, so the placeholder ends there too.
    const end =
      collection.type === 'flow-collection'
        ? endOfFlowItem(contents.items.at(-1), items[count - 1]!)
        : contents.range[1];
    const item = placeholder(collection, end);
    this.writer.placeholders.set(
      item.key ?? item.value!,
      this.writer.write(contents.items).slice(),
    );
    items.splice(0, count, item);
    this.unfinished = 0;
    return undefined;
  }

  private composeAlone(collection: Collection, items: CST.CollectionItem[]): Document.Parsed {
    const { Composer, Parser } = yaml();
    const part = { ...collection, items } as Collection;
    if (part.type === 'flow-collection')
      part.end = [
        part.start.source === '['
          ? { ...part.start, type: 'flow-seq-end', source: ']' }
          : { ...part.start, type: 'flow-map-end', source: '}' },
      ];
    // A parser puts the last touches to a collection as it closes it.
    const parser = new Parser();
    parser.stack.push({ type: 'document', offset: part.offset, start: [] }, part);
    const composer = new Composer(YAML_OPTIONS);
    composer.streamInfo().directives.tags = { ...this.composer.streamInfo().directives.tags };
    const [document] = composer.compose(parser.end());
    return document!;
  }
}

function placeholder(
  { type, offset, indent, ...rest }: Collection,
  end: number,
): CST.CollectionItem {
  const scalar = (at: number): CST.FlowScalar => ({
    type: 'scalar',
    offset: at,
    indent,
    source: '',
  });
  if (type === 'block-seq')
    return { start: [{ type: 'seq-item-ind', offset, indent, source: '-' }], value: scalar(end) };
  if (type === 'block-map') {
    const colon = { type: 'map-value-ind', offset, indent, source: ':' } as const;
    return { start: [], key: scalar(offset), sep: [colon], value: scalar(end) };
  }
  return 'start' in rest && rest.start.source === '['
    ? { start: [], value: scalar(end) }
    : { start: [], key: scalar(end), sep: [] };
}

function endOfFlowItem(item: unknown, { sep }: CST.CollectionItem): number {
  const { isNode, isPair } = yaml();
  const last = sep?.at(-1);
  if (isPair(item) && !item.value && last) return last.offset + last.source.length;
  const node = isPair(item) ? (item.value ?? item.key) : item;
  return isNode(node) ? node.range![2] : 0;
}

function earlier(a: YAMLError | undefined, b: YAMLError | undefined): YAMLError | undefined {
  return a && b && b.pos[0] < a.pos[0] ? b : (a ?? b);
}

function faultOf({ code, message, pos }: YAMLError): FaultAtOffset {
  const advice = code === 'TAG_RESOLVE_FAILED' ? `. ${QUOTE_IT}` : '';
  return new FaultAtOffset(`invalid YAML: ${cut(message, 200)}${advice}`, pos[0]);
}
