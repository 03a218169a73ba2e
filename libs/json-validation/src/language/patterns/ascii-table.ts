// A complete table, spelled out for each ASCII character. Without the look-up of a character's class
// it is about as fast as JavaScript's own engine, and nothing can backtrack. It takes more room, so
// only patterns in frequent use get one. It answers and charges exactly as `search` does.

import { COST, type Meter } from '../../base/runtime/costs.js';
import type { Truth } from '../../base/runtime/truth.js';
import { MATCHED, type Dfa } from './dfa.js';
import type { Nfa } from './nfa.js';
import { characterCost } from './search.js';

/** A move is a byte: 0 for no match, 1 for a match, or else a state. */
const [YES, START] = [1, 2];
/** The column for the end of the text. */
const END = 128;

export class AsciiTable {
  // With `declare`, a field is never undefined, and the engine can rely on its type.
  /** A column for each character, with a move for each state. */
  declare private readonly moves: Uint8Array;
  declare private readonly height: number;
  declare private readonly cost: number;

  static fits({ complete, cells, width }: Dfa): boolean {
    return complete && cells.length / width < 256;
  }

  constructor({ alphabet }: Nfa, table: Dfa) {
    const { cells, width } = table;
    const height = (this.height = cells.length / width + 1);
    const moves = (this.moves = new Uint8Array((END + 1) * height));
    this.cost = characterCost(table);
    for (let unit = 0; unit <= END; unit++) {
      const column = unit === END ? width - 2 : alphabet.ascii[unit]!;
      for (let state = START; state < height; state++) {
        const cell = cells[(state - 1) * width + column]!;
        moves[unit * height + state] = cell > 0 ? cell / width + 1 : Number(cell === MATCHED);
      }
    }
  }

  get bytes(): number {
    return 300 + this.moves.byteLength;
  }

  /** Gives null, and charges nothing, if it meets a character outside ASCII. */
  test(text: string, meter: Meter): Truth | null {
    const { moves, height } = this;
    const { length } = text;
    let state = 2;
    let at = 0;
    // Numbers in place of the constants, and `| 0`, spare the loop a load and a test for overflow.
    for (; at < length; at++) {
      const unit = text.charCodeAt(at);
      if (unit > 127) return null;
      if ((state = moves[(Math.imul(unit, height) + state) | 0]!) < 2) break;
    }
    if (at === length) state = moves[END * height + state]!;
    return meter.charge(COST.patternStep + at * this.cost) ? state === YES : undefined;
  }
}
