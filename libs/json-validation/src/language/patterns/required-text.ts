// Most patterns hold some text that every match must contain. Looking for that is cheaper than
// running the automaton, and usually shows that there is no match.

import { CHARACTER, type Meter } from '../../base/runtime/costs.js';
import type { Truth } from '../../base/runtime/truth.js';
import { ALL_OF, LITERAL, ONE_OF, type Prefilter } from './program.js';

/** False if the text cannot hold a match. */
export type Requirement = (text: string, meter: Meter) => Truth;

const MAX_REQUIREMENTS = 4;
const MAX_ALTERNATIVES = 8;
/** The native engine may compare this much at every position of a text. */
const PROBE_LENGTH = 4;

/** Beside a complete table, only the search for one literal is worth its cost. */
export function requirementsOf(prefilter: Prefilter | null, complete: boolean): Requirement[] {
  const parts = prefilter?.type === ALL_OF ? prefilter.subs : prefilter ? [prefilter] : [];
  const requirements: Requirement[] = [];
  for (const part of parts.toSorted((a, b) => b.str.length - a.str.length)) {
    const literals = alternativesOf(part);
    if (requirements.length === (complete ? 1 : MAX_REQUIREMENTS)) break;
    if (!literals || (complete && literals.length > 1)) continue;
    if (literals.length <= MAX_ALTERNATIVES) requirements.push(oneOf(literals.map(finderOf)));
    else if (part.allExact) requirements.push(inWordList(part.automaton16()));
  }
  return requirements;
}

/** Literals of which every match contains at least one. */
function alternativesOf({ type, str, subs }: Prefilter): string[] | undefined {
  if (type === LITERAL) return [str];
  const lists = subs.map(alternativesOf);
  if (type === ALL_OF) return lists.find((list) => list !== undefined);
  return type === ONE_OF && lists.every((list) => list !== undefined) ? lists.flat() : undefined;
}

function oneOf(finders: readonly Requirement[]): Requirement {
  return (text, meter) => {
    for (const find of finders) {
      const found = find(text, meter);
      if (found !== false) return found;
    }
    return false;
  };
}

function inWordList(words: ReturnType<Prefilter['automaton16']>): Requirement {
  return (text, meter) =>
    meter.charge(text.length * CHARACTER.wordList)
      ? words.searchUTF16(text, 0, text.length)
      : undefined;
}

/** `includes` can be ten times slower on some texts than on others, and does not say when it was. */
function finderOf(literal: string): Requirement {
  const head = literal.slice(0, PROBE_LENGTH);
  // V8 hands an expression without classes to the same search as `includes`.
  const escape = (unit: string) => `[\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}]`;
  let probe: RegExp | undefined;
  return (text, meter) => {
    probe ??= new RegExp(head.replace(/[^]/g, escape), 'g');
    if (!meter.charge(1 + text.length * CHARACTER.scan)) return undefined;
    probe.lastIndex = 0;
    // Text that is full of near misses is left to the automaton.
    for (let misses = 0; misses <= text.length >> 8; misses++) {
      if (!probe.test(text)) return false;
      const at = probe.lastIndex - head.length;
      if (text.startsWith(literal, at)) return true;
      if (!meter.charge(1 + Math.floor(literal.length * CHARACTER.count))) return undefined;
      probe.lastIndex = at + 1;
    }
    return true;
  };
}
