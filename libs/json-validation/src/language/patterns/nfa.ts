// Lays a program out so that 32 of its threads can be moved at once. Each instruction that reads a
// character is a position, which is one bit of a word. Most positions lead to the next one, which is
// a shift of the word. The other ways on are jumps, shared by the word's positions that have them.

import { Alphabet, contains } from './alphabet.js';
import {
  BOUNDARY,
  LINE_END,
  LINE_START,
  NO_BOUNDARY,
  TEXT_START,
  type Instruction,
  type Program,
  type Ranges,
} from './program.js';

/** What assertions can tell about a character. `EDGE` is the start or the end of the text. */
export const [EDGE, NEWLINE, WORD, OTHER] = [0, 1, 2, 3];
/** The first number of a node. A split has a node there, and an assertion `ASSERT - needs`. */
export const [READ, ACCEPT, FAIL, ASSERT] = [-1, -2, -3, -4];

const NEWLINES = [10, 10];
const WORD_CHARACTERS = [48, 57, 65, 90, 95, 95, 97, 122];
const MAX_CLASSES_WITH_MASKS = 256;

export class Nfa {
  readonly alphabet: Alphabet;
  /** For each class, one of `NEWLINE`, `WORD` and `OTHER`. */
  readonly kinds: readonly number[];
  readonly start: number;
  readonly size: number;
  readonly positions: number;
  readonly words: number;
  /** Whether a match can begin after the first character. */
  readonly restarts: boolean;
  /** Two numbers for each instruction. */
  readonly nodes: Int32Array;
  /** For each word, the positions that lead to the next one and where its jumps end; then the jumps. */
  readonly moves: Int32Array;
  /** For each class and word, the positions that read it. With many classes this is too large. */
  readonly masks: Int32Array | undefined;
  /** What each position reads, if there are no masks. */
  readonly sets: readonly Ranges[] | undefined;
  /** For each position, the last one of its countdown, if the pattern has any countdown. */
  readonly countdowns: Int32Array | undefined;
  readonly bytes: number;

  constructor(
    { instructions, start, sets }: Program,
    readonly whole: boolean,
  ) {
    const reads: Read[] = [];
    const nodes: number[] = [];
    let needs = 0;
    for (const one of instructions) {
      if (one.kind === 'read') nodes.push(READ, reads.push(one) - 1);
      else if (one.kind === 'split') nodes.push(one.next, one.other);
      else if (one.kind === 'assert') {
        nodes.push(ASSERT - one.needs, one.next);
        needs |= one.needs;
      } else nodes.push(one.kind === 'match' ? ACCEPT : FAIL, 0);
    }
    const newlines = needs & (LINE_START | LINE_END) ? NEWLINES : [];
    const letters = needs & (BOUNDARY | NO_BOUNDARY) ? WORD_CHARACTERS : [];
    this.alphabet = new Alphabet([...sets, newlines, letters]);
    const { samples } = this.alphabet;
    this.kinds = samples.map((code) =>
      contains(newlines, code) ? NEWLINE : contains(letters, code) ? WORD : OTHER,
    );
    this.start = start;
    this.size = instructions.length;
    this.positions = reads.length;
    this.words = (reads.length + 31) >> 5;
    this.restarts = !whole && !isAnchored(instructions, start);
    this.nodes = new Int32Array(nodes);
    this.moves = movesOf(reads, nodes, this.words);
    this.countdowns = countdownsOf(reads, nodes);
    const masked = samples.length <= MAX_CLASSES_WITH_MASKS;
    this.masks = masked ? masksOf(reads, sets, samples, this.words) : undefined;
    this.sets = masked ? undefined : reads.map(({ set }) => sets[set]!);
    this.bytes =
      1000 +
      this.alphabet.bytes +
      (this.countdowns?.byteLength ?? 0) +
      4 * (nodes.length + this.moves.length) +
      (this.masks?.byteLength ?? 8 * sets.reduce((sum, set) => sum + set.length + 8, reads.length));
  }
}

type Read = Extract<Instruction, { kind: 'read' }>;

function isAnchored(instructions: readonly Instruction[], start: number): boolean {
  const reached = new Set([start]);
  for (const at of reached) {
    const one = instructions[at]!;
    if (one.kind === 'read' || one.kind === 'match') return false;
    if (one.kind === 'split') reached.add(one.next).add(one.other);
    if (one.kind === 'assert' && !(one.needs & TEXT_START)) reached.add(one.next);
  }
  return true;
}

function movesOf(reads: readonly Read[], nodes: readonly number[], words: number): Int32Array {
  const moves = Array.from({ length: 2 * words }, () => 0);
  for (let word = 0; word < words; word++) {
    const jumps = new Map<number, number>();
    reads.slice(32 * word, 32 * word + 32).forEach(({ next }, bit) => {
      // Looking through one split finds the shift and the common exit in `.{0,40}`.
      for (const to of nodes[2 * next]! >= 0 ? nodes.slice(2 * next, 2 * next + 2) : [next]) {
        const shifts = bit < 31 && nodes[2 * to] === READ;
        if (shifts && nodes[2 * to + 1] === 32 * word + bit + 1) moves[2 * word]! |= 1 << bit;
        else jumps.set(to, (jumps.get(to) ?? 0) | (1 << bit));
      }
    });
    for (const [to, from] of jumps) moves.push(from, to);
    moves[2 * word + 1] = moves.length;
  }
  return new Int32Array(moves);
}

/**
 * A countdown is a row of positions as in `.{0,40}`: each leads to the same exit, or reads the same
 * set once more. A thread early in the row can match all that a later one can.
 */
function countdownsOf(reads: readonly Read[], nodes: readonly number[]): Int32Array | undefined {
  const lasts = reads.map((_, position) => position);
  for (let position = reads.length - 2; position >= 0; position--) {
    const last = reads[lasts[position + 1]!]!;
    const { next } = reads[position]!;
    const ways = nodes.slice(2 * next, 2 * next + 2);
    const goesOn = (to: number) => nodes[2 * to] === READ && nodes[2 * to + 1] === position + 1;
    const exits = ways[0]! >= 0 && ways.includes(last.next);
    if (exits && ways.some(goesOn) && reads[position + 1]!.set === last.set)
      lasts[position] = lasts[position + 1]!;
  }
  return lasts.some((last, position) => last > position + 1) ? new Int32Array(lasts) : undefined;
}

function masksOf(
  reads: readonly Read[],
  sets: readonly Ranges[],
  samples: readonly number[],
  words: number,
): Int32Array {
  const masks = new Int32Array(samples.length * words);
  const classes = sets.map((set) => [...samples.keys()].filter((i) => contains(set, samples[i]!)));
  reads.forEach(({ set }, position) => {
    for (const i of classes[set]!) masks[i * words + (position >> 5)]! |= 1 << (position & 31);
  });
  return masks;
}
