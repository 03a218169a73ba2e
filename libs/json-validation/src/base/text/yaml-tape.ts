// The YAML parser's nodes take a hundred times the room of their text, so they are copied at once to a
// tape: a flat list of scalars and marks. Values are built from the tape when a document is complete,
// and duplicate keys and aliases that expand without bound are refused then, with their place.

import type { CST, Scalar } from 'yaml';
import { scalarText, setMember, type JsonObject } from '../json/json-value.js';
import { quote } from '../json/quote.js';
import { yaml } from '../libraries/libraries.js';
import { noteSpelling, spellingsIn } from './spellings.js';
import type { Steps } from './steps.js';
import { faultAt } from './text-document.js';
import type { YamlBudget } from './yaml-budget.js';

/** Values that aliases may add to one text. */
const MAX_EXPANSION = 1_000_000;
const ENTRIES_PER_STEP = 2000;

const LIST = Symbol('list');
const MAP = Symbol('map');
const END = Symbol('end of a list or map');
const ANCHOR = Symbol('anchor of the next value, then its name');
const ALIAS = Symbol('alias, then its name and offset');
const KEY = Symbol('the next value is a key, then its text as written and its offset');
const SPELT = Symbol('a number that prints otherwise, then its value and its text as written');

const TAGGED = Symbol('a scalar after the tag `!`, then its value and its offset');

/** YAML drops a lone `!` before a value, which turns a CEL expression into its opposite. */
const EXPRESSION_KEYS = ['cel', 'expression', 'messageExpression'];
export const QUOTE_IT =
  'YAML reads a leading `!` as a tag; if it is part of the value, put the whole value in quotes';

/** A tape within a tape is read in its place. */
export type Tape = unknown[];

export class TapeWriter {
  /** The tokens that take the place of items which are on a tape already. */
  readonly placeholders = new WeakMap<CST.Token, Tape>();

  constructor(
    private readonly budget: YamlBudget,
    private readonly keepsSpellings: boolean,
  ) {}

  /** Takes nodes, and the pairs of a map. */
  write(items: readonly unknown[], tape: Tape = []): Tape {
    const { isAlias, isCollection, isMap, isNode, isPair, isScalar } = yaml();
    for (const item of items) {
      const node = isPair(item) ? item.key : item;
      if (!isNode(node)) {
        tape.push(null);
        continue;
      }
      const offset = node.range![0];
      const written = node.srcToken && this.placeholders.get(node.srcToken);
      if (written) tape.push(written);
      else if (isPair(item)) {
        this.budget.spend('key', offset);
        // A key is its text as written, so that `007` and `1.0` keep their digits.
        tape.push(KEY, isScalar(node) ? node.source : undefined, offset);
        this.write([node, item.value], tape);
      } else if (isAlias(node)) {
        this.budget.spend('alias', offset);
        tape.push(ALIAS, node.source, offset);
      } else {
        if (node.anchor) {
          this.budget.spend('anchor', offset);
          tape.push(ANCHOR, node.anchor);
        }
        if (isCollection(node)) {
          this.budget.spend('collection', offset);
          tape.push(isMap(node) ? MAP : LIST);
          this.write(node.items, tape).push(END);
        } else if (this.keepsSpellings && losesSpelling(node)) {
          // Its note takes about as much room as a small object.
          this.budget.spend('collection', offset);
          this.budget.spend('key', offset);
          tape.push(SPELT, node.value, inOnePiece(node.source));
        } else {
          this.budget.spend(typeof node.value === 'string' ? 'string' : 'scalar', offset);
          if (node.tag === '!') tape.push(TAGGED, inOnePiece(node.value), offset);
          else tape.push(inOnePiece(node.value));
        }
      }
    }
    return tape;
  }
}

/** A tag such as `!!float` says that a number is meant. */
function losesSpelling({ value, source, tag }: Scalar): boolean {
  return typeof value === 'number' && !tag && source !== String(value);
}

/** The parser joins a string from its characters, and V8 keeps 32 bytes for each until it is copied. */
function inOnePiece(value: unknown): unknown {
  return typeof value === 'string' && value.length > 12 ? structuredClone(value) : value;
}

interface Built {
  readonly value: unknown;
  /** How many values it holds, with aliases expanded. */
  readonly size: number;
  readonly spelling?: string;
  /** Its offset, if it has the tag `!`. */
  readonly taggedAt?: number;
}

interface OpenCollection {
  readonly value: unknown[] | JsonObject;
  readonly anchor: string | undefined;
  size: number;
  /** Set while a key is being read. */
  written?: { text: string | undefined; offset: number } | undefined;
  key?: string;
}

/** Builds the documents of one text, which share their anchors. */
export class TapeReader {
  private readonly anchors = new Map<string, Built | undefined>();
  private expansion = 0;

  constructor(private readonly text: string) {}

  /** Uses the tape up, so that its memory is freed as the values grow. */
  *read(whole: Tape): Steps<unknown> {
    const tapes = [whole.reverse()];
    const open: OpenCollection[] = [];
    let anchor: string | undefined;
    for (let count = 1; ; count++) {
      if (count % ENTRIES_PER_STEP === 0) yield;
      while (tapes.at(-1)!.length === 0) tapes.pop();
      const tape = tapes.at(-1)!;
      const entry = tape.pop();
      let built: Built | undefined;
      if (Array.isArray(entry)) tapes.push(entry.reverse());
      else if (entry === KEY)
        open.at(-1)!.written = { text: tape.pop() as string, offset: tape.pop() as number };
      else if (entry === ANCHOR) this.anchors.set((anchor = tape.pop() as string), undefined);
      else if (entry === LIST || entry === MAP) {
        open.push({ value: entry === LIST ? [] : {}, anchor, size: 1 });
        anchor = undefined;
      } else if (entry === END) {
        const { value, size, anchor: own } = open.pop()!;
        // A list that has grown by `push` has spare room, which in a short one is most of its size.
        built = {
          value:
            Array.isArray(value) && value.length < 100 && !spellingsIn(value)
              ? value.slice()
              : value,
          size,
        };
        anchor = own;
      } else if (entry === ALIAS)
        built = yield* this.follow(tape.pop() as string, tape.pop() as number);
      else if (entry === SPELT)
        built = { value: tape.pop(), size: 1, spelling: tape.pop() as string };
      else if (entry === TAGGED)
        built = { value: tape.pop(), size: 1, taggedAt: tape.pop() as number };
      else built = { value: entry, size: 1 };
      if (!built) continue;

      if (anchor) this.anchors.set(anchor, built);
      anchor = undefined;
      const parent = open.at(-1);
      if (!parent) return built.value;
      if (parent.written) yield* this.takeKey(parent, built.value);
      else {
        if (built.taggedAt !== undefined && EXPRESSION_KEYS.includes(parent.key!))
          throw yield* faultAt(this.text, built.taggedAt, QUOTE_IT);
        parent.size += built.size;
        if (built.spelling !== undefined) {
          const key = Array.isArray(parent.value) ? String(parent.value.length) : parent.key!;
          noteSpelling(parent.value, key, built.spelling);
        }
        if (Array.isArray(parent.value)) parent.value.push(built.value);
        else setMember(parent.value, parent.key!, built.value);
      }
    }
  }

  private *follow(name: string, offset: number): Steps<Built> {
    const target = this.anchors.get(name);
    if (target && (this.expansion += target.size) <= MAX_EXPANSION) return target;
    const reason = target
      ? `aliases expand to more than ${MAX_EXPANSION} values`
      : `alias ${quote(name)} has no anchor, or stands inside its own`;
    throw yield* faultAt(this.text, offset, reason);
  }

  private *takeKey(map: OpenCollection, value: unknown): Steps<void> {
    const { text, offset } = map.written!;
    const key = text ?? scalarText(value);
    if (key === undefined) throw yield* faultAt(this.text, offset, 'a key must be text');
    if (Object.hasOwn(map.value, key))
      throw yield* faultAt(this.text, offset, `duplicate key ${quote(key)}`);
    map.key = key;
    map.written = undefined;
  }
}
