// Finds the texts that every match of an anchored pattern starts with. It walks the compiled program
// one character at a time, so it has no second opinion on the syntax.

import { compileProgram, TEXT_START, type Program } from './program.js';

export interface Prefixes {
  readonly prefixes: readonly string[];
  /** A text with one of the prefixes may still not match. */
  readonly loose: boolean;
}

const MAX_PREFIXES = 64;
const MAX_LENGTH = 64;
/** A class such as `[1-5]` is spelled out, but not `\d`, which tells few texts apart. */
const MAX_CLASS = 9;
/** From here on, characters and UTF-16 units part ways. */
const FIRST_SURROGATE = 0xd800;
/** A larger program takes too long to walk. */
const MAX_INSTRUCTIONS = 2000;

/** A prefix, and the instructions that may come after it. */
interface Lead {
  readonly text: string;
  readonly next: readonly number[];
  /** The instructions that have read it. To meet one again is to go round a loop. */
  readonly passed: readonly number[];
}

/** For a valid pattern. Undefined if a match may start anywhere, or with too many texts. */
export function prefixesOf(source: string, ignoreCase = false): Prefixes | undefined {
  if (!ignoreCase && /^\^[\w /:@-]+$/.test(source))
    return { prefixes: [source.slice(1)], loose: false };
  if (!/\^|\\A/.test(source)) return undefined;
  const program = compileProgram(source, ignoreCase);
  if (program.instructions.length > MAX_INSTRUCTIONS) return undefined;
  const unanchored = reach(program, [program.start], 'stop');
  if (unanchored.matches || unanchored.reads.length > 0) return undefined;

  const prefixes: string[] = [];
  let leads: Lead[] = [{ text: '', next: [program.start], passed: [] }];
  let loose = false;
  while (leads.length > 0) {
    const longer: Lead[] = [];
    for (const [i, lead] of leads.entries()) {
      const { reads, matches, asserts } = reach(program, lead.next, lead.text ? 'ask' : 'pass');
      const room = MAX_PREFIXES - prefixes.length - longer.length - (leads.length - 1 - i);
      const extended = matches ? undefined : extend(program, lead, reads);
      const goesOn = extended !== undefined && extended.length <= room;
      if (goesOn) longer.push(...extended);
      else prefixes.push(lead.text);
      loose ||= asserts || !(matches || goesOn);
    }
    leads = longer;
  }
  return prefixes.includes('') ? undefined : { prefixes, loose };
}

/** What comes next without reading. Assertions are taken to hold, which can only add prefixes. */
function reach(
  { instructions }: Program,
  from: readonly number[],
  atAnchor: 'stop' | 'pass' | 'ask',
) {
  const found = { reads: [] as number[], matches: false, asserts: false };
  const reached = new Set(from);
  for (const at of reached) {
    const instruction = instructions[at]!;
    if (instruction.kind === 'read') found.reads.push(at);
    else if (instruction.kind === 'match') found.matches = true;
    else if (instruction.kind === 'split') reached.add(instruction.next).add(instruction.other);
    else if (instruction.kind === 'assert') {
      const isAnchor = instruction.needs === TEXT_START;
      if (!isAnchor || atAnchor !== 'stop') reached.add(instruction.next);
      if (!isAnchor || atAnchor === 'ask') found.asserts = true;
    }
  }
  return found;
}

/** One lead for each character that can come next, unless that is not worth spelling out. */
function extend(
  { instructions, sets }: Program,
  lead: Lead,
  reads: readonly number[],
): Lead[] | undefined {
  if (lead.text.length === MAX_LENGTH) return undefined;
  const nextByUnit = new Map<number, number[]>();
  for (const at of reads) {
    const instruction = instructions[at]!;
    if (instruction.kind !== 'read' || lead.passed.includes(at)) return undefined;
    const ranges = sets[instruction.set]!;
    for (let i = 0, count = 0; i < ranges.length; i += 2) {
      for (let unit = ranges[i]!; unit <= ranges[i + 1]!; unit++) {
        if (++count > MAX_CLASS || unit >= FIRST_SURROGATE) return undefined;
        if (!nextByUnit.has(unit)) nextByUnit.set(unit, []);
        nextByUnit.get(unit)!.push(instruction.next);
      }
    }
  }
  const passed = [...lead.passed, ...reads];
  return [...nextByUnit].map(([unit, next]) => ({
    text: lead.text + String.fromCharCode(unit),
    next,
    passed,
  }));
}
