// Moves all threads of an NFA over one character, and counts the steps that this takes. Matching is
// synchronous, so one object with one set of buffers serves every pattern.

import { contains } from './alphabet.js';
import { ACCEPT, ASSERT, EDGE, NEWLINE, READ, WORD, type Nfa } from './nfa.js';
import { BOUNDARY, LINE_END, LINE_START, NO_BOUNDARY, TEXT_END, TEXT_START } from './program.js';

/** The assertions that hold between two kinds of character. */
const HOLDS = Int32Array.from({ length: 16 }, (_, i) => {
  const [before, after] = [i >> 2, i & 3];
  return (
    (before === EDGE ? TEXT_START | LINE_START : before === NEWLINE ? LINE_START : 0) |
    (after === EDGE ? TEXT_END | LINE_END : after === NEWLINE ? LINE_END : 0) |
    ((before === WORD) === (after === WORD) ? NO_BOUNDARY : BOUNDARY)
  );
});

class Threads {
  /** The positions that read the last character, as pairs of a word's index and its bits. */
  active = new Int32Array(0);
  /** How many numbers of `active` are in use. */
  length = 0;
  /** The steps since `takeWork`. */
  work = 0;
  /** By word, the positions that may read the next character; and the words that have any. */
  private ready = new Int32Array(0);
  private readyWords = new Int32Array(0);
  private readyCount = 0;
  private pending = new Int32Array(0);
  /** The round in which each node was last reached. */
  private reached = new Int32Array(0);
  private round = 0;

  reset({ size, words }: Nfa): void {
    this.length = this.work = 0;
    if (size > this.reached.length) {
      this.reached = new Int32Array(size);
      // A node adds at most two others, a position at most two jumps, and there is the start.
      this.pending = new Int32Array(2 * size + 1);
    }
    if (words > this.ready.length) {
      this.active = new Int32Array(2 * words);
      this.ready = new Int32Array(words);
      this.readyWords = new Int32Array(words);
    }
  }

  takeWork(): number {
    const { work } = this;
    this.work = 0;
    return work;
  }

  /** Finds what may be read between characters of these kinds. True if a match ends here. */
  follow(nfa: Nfa, before: number, after: number): boolean {
    const { active, length, ready, readyWords, pending, reached } = this;
    const { moves, nodes } = nfa;
    for (let i = this.readyCount; i-- > 0;) ready[readyWords[i]!] = 0;
    if (++this.round === 2 ** 30) {
      reached.fill(0);
      this.round = 1;
    }
    const { round } = this;
    let count = 0;
    let top = 0;
    let work = 4 + length;
    for (let i = 0; i < length; i += 2) {
      const word = active[i]!;
      const bits = active[i + 1]!;
      const shifted = (bits & moves[2 * word]!) << 1;
      if (shifted !== 0) ready[(readyWords[count++] = word)] = shifted;
      const end = moves[2 * word + 1]!;
      let jump = word === 0 ? 2 * nfa.words : moves[2 * word - 1]!;
      work += (end - jump) >> 2;
      for (; jump < end; jump += 2) if (bits & moves[jump]!) pending[top++] = moves[jump + 1]!;
    }
    if (nfa.restarts || before === EDGE) pending[top++] = nfa.start;
    const holds = HOLDS[4 * before + after]!;
    let accepted = false;
    for (; top > 0; work++) {
      const node = pending[--top]!;
      if (reached[node] === round) continue;
      reached[node] = round;
      const first = nodes[2 * node]!;
      const second = nodes[2 * node + 1]!;
      if (first === READ) {
        if (ready[second >> 5] === 0) readyWords[count++] = second >> 5;
        ready[second >> 5]! |= 1 << (second & 31);
      } else if (first >= 0) {
        pending[top++] = first;
        pending[top++] = second;
      } else if (first === ACCEPT) accepted = true;
      else if (first <= ASSERT && ((ASSERT - first) & ~holds) === 0) pending[top++] = second;
    }
    this.readyCount = count;
    this.work += work;
    return accepted && (after === EDGE || !nfa.whole);
  }

  /** After this, `read` spells equal sets alike. */
  sort(): void {
    const { readyWords, readyCount } = this;
    if (readyCount < 2) return;
    readyWords.subarray(0, readyCount).sort();
    this.work += 24 + 3 * readyCount;
  }

  /** Keeps, of what `follow` found, the threads that read a character of this class. */
  read(nfa: Nfa, characterClass: number): void {
    const { active, ready, readyWords, readyCount } = this;
    const { masks } = nfa;
    const row = characterClass * nfa.words;
    let length = 0;
    for (let i = 0; i < readyCount; i++) {
      const word = readyWords[i]!;
      const bits = masks ? ready[word]! & masks[row + word]! : this.ask(nfa, word, characterClass);
      if (bits === 0) continue;
      active[length++] = word;
      active[length++] = bits;
    }
    this.length = length;
    this.work += readyCount;
  }

  /** Of sorted threads, keeps the first in each countdown. That turns 2^40 states into 40. */
  prune({ countdowns }: Nfa): void {
    if (!countdowns) return;
    const { active } = this;
    let length = 0;
    let covered = -1;
    for (let i = 0; i < this.length; i += 2) {
      const word = active[i]!;
      let bits = 0;
      for (let rest = active[i + 1]!; rest !== 0; rest &= rest - 1, this.work++) {
        const position = 32 * word + 31 - Math.clz32(rest & -rest);
        if (position <= covered) continue;
        covered = countdowns[position]!;
        bits |= rest & -rest;
      }
      if (bits === 0) continue;
      active[length++] = word;
      active[length++] = bits;
    }
    this.length = length;
  }

  private ask({ sets, alphabet }: Nfa, word: number, characterClass: number): number {
    let bits = 0;
    for (let rest = this.ready[word]!; rest !== 0; rest &= rest - 1) {
      const bit = rest & -rest;
      const set = sets![32 * word + 31 - Math.clz32(bit)]!;
      if (contains(set, alphabet.samples[characterClass]!)) bits |= bit;
      this.work += 34 - Math.clz32(set.length);
    }
    return bits;
  }
}

export const threads = new Threads();
