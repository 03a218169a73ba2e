// Runs an automaton over a text, paying as it goes. It stays in the pattern's table while it can, and
// moves threads where the table ends. If that takes long, it starts a table for this text alone.
// Nothing that is learnt from one text is kept for the next, so the same text always costs the same.

import { CHARACTER, COST, type Meter } from '../../base/runtime/costs.js';
import type { Truth } from '../../base/runtime/truth.js';
import { Dfa, MATCHED, UNKNOWN } from './dfa.js';
import { EDGE, type Nfa } from './nfa.js';
import { threads } from './threads.js';

/** The characters, or steps, between two payments. */
export const STRETCH = 4096;
const STEPS_BEFORE_OWN_TABLE = 50_000;
const OWN_TABLE_STATES = 8192;
const SMALL_TABLE_CELLS = 8192;

/** Where `runTable` stopped. Returning an object would cost as much as a short match does. */
const stop = { at: 0, state: 0, visits: 0.5 };

export function search(nfa: Nfa, table: Dfa | undefined, text: string, meter: Meter): Truth {
  if (!meter.charge(COST.patternStep)) return undefined;
  if (!table?.complete || text.length > STRETCH) return searchInStretches(nfa, table, text, meter);
  const cell = runTable(nfa, table, text, 0, table.width);
  return meter.charge(stop.visits) ? cell === MATCHED : undefined;
}

export function characterCost({ cells }: Dfa): number {
  return cells.length > SMALL_TABLE_CELLS ? CHARACTER.largeTable : CHARACTER.table;
}

/** Gives the cell that ended the run, which is a state only if the stretch ended first. */
function runTable({ alphabet }: Nfa, dfa: Dfa, text: string, from: number, state: number): number {
  const { cells } = dfa;
  const { ascii } = alphabet;
  const end = Math.min(text.length, from + STRETCH);
  let at = from;
  let cell = state;
  let others = 0;
  for (; at < end; at++) {
    const unit = text.charCodeAt(at);
    if (unit < 128) {
      if ((cell = cells[state + ascii[unit]!]!) <= 0) break;
    } else {
      const code = text.codePointAt(at)!;
      others++;
      if ((cell = cells[state + alphabet.classOf(code)]!) <= 0) break;
      if (code > 0xffff) at++;
    }
    state = cell;
  }
  stop.at = at;
  stop.state = state;
  stop.visits = (at - from) * characterCost(dfa) + others * (1 + alphabet.depth) * COST.patternStep;
  return at === text.length ? cells[state + dfa.width - 2]! : cell;
}

function searchInStretches(nfa: Nfa, table: Dfa | undefined, text: string, meter: Meter): Truth {
  const { alphabet, kinds } = nfa;
  threads.reset(nfa);
  let dfa = table;
  let state = table?.idle(EDGE) ?? UNKNOWN;
  let before = EDGE;
  let at = 0;
  let steps = 0;
  let patience = STEPS_BEFORE_OWN_TABLE;
  for (;;) {
    let result: Truth;
    let visits = 0;
    if (dfa) {
      const cell = runTable(nfa, dfa, text, at, state);
      ({ at, state, visits } = stop);
      threads.work += 14;
      if (cell < 0) result = cell === MATCHED;
      else if (cell === UNKNOWN) {
        const next = at < text.length ? alphabet.classOf(text.codePointAt(at)!) : kinds.length;
        if (dfa !== table) dfa.fill(nfa, state, [next]);
        if (dfa.cells[state + next] === UNKNOWN) {
          // A table that filled up may have been a waste, so wait longer before the next.
          if (dfa !== table) patience = 4 * steps;
          before = dfa.load(state);
          dfa = undefined;
        }
      }
    } else if (steps > patience) {
      dfa = new Dfa(nfa, OWN_TABLE_STATES);
      state = dfa.stateOf(before);
    } else {
      while (result === undefined && !dfa && threads.work < STRETCH) {
        if (at === text.length) {
          result = threads.follow(nfa, before, EDGE);
          break;
        }
        const code = text.codePointAt(at)!;
        const next = alphabet.classOf(code);
        if (code >= 128) threads.work += alphabet.depth;
        at += code > 0xffff ? 2 : 1;
        if (threads.follow(nfa, before, (before = kinds[next]!))) result = true;
        threads.read(nfa, next);
        if (threads.length > 0) continue;
        if (!nfa.restarts) result ??= false;
        else if (table) state = (dfa = table).idle(before);
      }
    }
    const work = threads.takeWork();
    steps += work;
    if (!meter.charge(visits + work * COST.patternStep)) return undefined;
    if (result !== undefined) return result;
  }
}
