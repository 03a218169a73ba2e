// Remembers the moves of an NFA in a table, so that a character costs one look-up. A state is a set
// of threads with the kind of the character before it, and is known by the offset of its row.

import { EDGE, NEWLINE, OTHER, WORD, type Nfa } from './nfa.js';
import { threads } from './threads.js';

/** The cells that hold no state. */
export const [UNKNOWN, MATCHED, FAILED] = [0, -1, -2];

/** Four megabytes. */
const MAX_NUMBERS = 2 ** 20;
/** The steps of making a table: for a new state, for a cell, and before anything else. */
const [STATE_WORK, CELL_WORK, SETUP_WORK] = [40, 12, 500];

export class Dfa {
  /** A row has a cell for each class, one for the end of the text, and the offset of its threads. */
  cells: Int32Array;
  readonly width: number;
  /** Whether no text can reach an unknown cell. */
  complete = false;
  /** For each state: its kind, the state before it with the same hash, a length, and the threads. */
  private sets: Int32Array = new Int32Array(16);
  private setsEnd = 0;
  private cellsEnd: number;
  private byHash: Map<number, number> | undefined = new Map();

  constructor(
    nfa: Nfa,
    private readonly maxStates: number,
  ) {
    this.cellsEnd = this.width = nfa.kinds.length + 2;
    this.cells = new Int32Array(16);
    threads.work += SETUP_WORK;
  }

  /**
   * Makes the states nearest to the start, as far as time and room in proportion to the pattern
   * allow. For most patterns, that is all of them.
   */
  static prepare(nfa: Nfa): Dfa {
    threads.reset(nfa);
    const dfa = new Dfa(nfa, 128 + 6 * nfa.positions);
    for (const kind of [EDGE, NEWLINE, WORD, OTHER]) dfa.stateOf(kind);
    const maxWork = Math.min(16_000_000, 20_000 + 2000 * nfa.positions);
    const classes = [...nfa.kinds.keys()];
    const groups = [NEWLINE, WORD, OTHER]
      .map((kind) => classes.filter((one) => nfa.kinds[one] === kind))
      .filter((group) => group.length > 0)
      .concat([[classes.length]]);
    let state = dfa.width;
    for (; state < dfa.cellsEnd && threads.work < maxWork; state += dfa.width)
      for (const group of groups) dfa.fill(nfa, state, group, maxWork);
    dfa.cells = dfa.cells.slice(0, dfa.cellsEnd);
    dfa.complete = dfa.cells.every(
      (cell, i) => cell !== UNKNOWN || i < dfa.width || (i + 1) % dfa.width === 0,
    );
    dfa.sets = dfa.complete ? NO_SETS : dfa.sets.slice(0, dfa.setsEnd);
    dfa.byHash = undefined;
    return dfa;
  }

  get bytes(): number {
    return 500 + this.cells.byteLength + this.sets.byteLength;
  }

  /** In a prepared table, the state without threads that comes after this kind of character. */
  idle(kind: number): number {
    return (1 + kind) * this.width;
  }

  /** Makes a state's threads the active ones, and gives its kind. */
  load(state: number): number {
    const { sets } = this;
    const at = this.cells[state + this.width - 1]!;
    const length = (threads.length = sets[at + 2]!);
    for (let i = 0; i < length; i++) threads.active[i] = sets[at + 3 + i]!;
    threads.work += length >> 1;
    return sets[at]!;
  }

  /** Works out a state's cells for classes of one kind. A cell stays unknown if there is no room. */
  fill(nfa: Nfa, state: number, classes: readonly number[], maxWork = Infinity): void {
    const kind = classes[0]! < nfa.kinds.length ? nfa.kinds[classes[0]!]! : EDGE;
    const matched = threads.follow(nfa, this.load(state), kind);
    threads.sort();
    for (const one of classes) {
      let cell = matched ? MATCHED : FAILED;
      if (!matched && kind !== EDGE) {
        threads.read(nfa, one);
        threads.prune(nfa);
        if (threads.length > 0 || nfa.restarts) cell = this.stateOf(kind);
      }
      this.cells[state + one] = cell;
      if ((threads.work += CELL_WORK) > maxWork) return;
    }
  }

  /** The state of the active threads, or `UNKNOWN` if it is new and there is no room. */
  stateOf(kind: number): number {
    const { active, length } = threads;
    const { width } = this;
    let hash = kind;
    for (let i = 0; i < length; i++) {
      hash = Math.imul(hash ^ active[i]!, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    hash >>= 2;
    const latest = this.byHash!.get(hash) ?? UNKNOWN;
    for (let state = latest; state !== UNKNOWN;) {
      const { sets } = this;
      const at = this.cells[state + width - 1]!;
      let same = sets[at] === kind && sets[at + 2] === length;
      for (let i = 0; same && i < length; i++) same = sets[at + 3 + i] === active[i];
      threads.work += 1 + length;
      if (same) return state;
      state = sets[at + 1]!;
    }
    const [state, at] = [this.cellsEnd, this.setsEnd];
    // The idle states are always made, however wide a row is.
    const full = state > this.maxStates * width || state + width + at + length > MAX_NUMBERS;
    if (full && state > this.idle(OTHER)) return UNKNOWN;
    this.cells = withRoom(this.cells, (this.cellsEnd += width));
    const sets = (this.sets = withRoom(this.sets, (this.setsEnd += 3 + length)));
    this.cells[state + width - 1] = at;
    sets[at] = kind;
    sets[at + 1] = latest;
    sets[at + 2] = length;
    for (let i = 0; i < length; i++) sets[at + 3 + i] = active[i]!;
    this.byHash!.set(hash, state);
    threads.work += STATE_WORK + width + 2 * length;
    return state;
  }
}

const NO_SETS = new Int32Array(0);

function withRoom(numbers: Int32Array, length: number): Int32Array {
  if (length <= numbers.length) return numbers;
  const larger = new Int32Array(Math.max(256, length, Math.min(2 * length, MAX_NUMBERS)));
  larger.set(numbers);
  return larger;
}
