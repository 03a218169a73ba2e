// Has re2js parse and compile a pattern, which settles its meaning, and reads the result. This is
// the only file that knows what re2js looks like inside. Its own matchers are not used, because they
// cannot be stopped halfway and each keeps megabytes of cache.

import { SyntaxFault } from '../../base/issues/issue.js';
import { cut } from '../../base/json/quote.js';
import { re2 } from '../../base/libraries/libraries.js';

/** Code points, as sorted pairs of the first and the last of a range. */
export type Ranges = ArrayLike<number>;

export type Instruction =
  | { readonly kind: 'read'; readonly set: number; readonly next: number }
  | { readonly kind: 'split'; readonly next: number; readonly other: number }
  | { readonly kind: 'assert'; readonly needs: number; readonly next: number }
  | { readonly kind: 'match' | 'fail' };

/** What an `assert` can ask of the gap between two characters. */
export const [LINE_START, LINE_END, TEXT_START, TEXT_END, BOUNDARY, NO_BOUNDARY] = [
  1, 2, 4, 8, 16, 32,
];

/** Text that every match contains: one literal, all of `subs`, or one of `subs`. */
export interface Prefilter {
  readonly type: number;
  readonly str: string;
  readonly subs: readonly Prefilter[];
  /** Whether it asks for one of a list of literals. `automaton16` then finds any of them. */
  readonly allExact: boolean;
  automaton16(): { searchUTF16(text: string, start: number, end: number): boolean };
}
export const [LITERAL, ALL_OF, ONE_OF] = [1, 2, 3];

export interface Program {
  readonly instructions: readonly Instruction[];
  readonly start: number;
  readonly sets: readonly Ranges[];
  readonly prefilter: Prefilter | null;
}

interface Re2Instruction {
  readonly op: number;
  readonly out: number;
  readonly arg: number;
  readonly runes: Ranges;
}
interface Re2 {
  readonly prog: { readonly inst: readonly Re2Instruction[]; readonly start: number };
  readonly prefilter: Prefilter | null;
}
const [ALT, ALT_MATCH, CAPTURE, EMPTY_WIDTH, FAIL, MATCH, NOP, RUNE, LAST_RUNE] = [
  1, 2, 3, 4, 5, 6, 7, 8, 11,
];
const FOLD_CASE = 1;

/** Compiles RE2 syntax, or throws a SyntaxFault. */
export function compileProgram(source: string, ignoreCase = false): Program {
  const { prog, prefilter } = compileRe2(source, ignoreCase);
  const sets: Ranges[] = [];
  const known = new Map<Ranges | string, number>();
  const setOf = ({ runes, arg }: Re2Instruction): number => {
    const single = runes.length === 1;
    // The copies that a count makes share their ranges, which can be long.
    let set = single ? undefined : known.get(runes);
    if (set !== undefined) return set;
    const ranges = !single ? runes : arg & FOLD_CASE ? casesOf(runes[0]!) : [runes[0]!, runes[0]!];
    const key = Array.prototype.join.call(ranges);
    set = known.get(key) ?? sets.push(ranges) - 1;
    known.set(key, set).set(runes, set);
    return set;
  };
  const skip = (at: number): number => {
    while (prog.inst[at]!.op === NOP || prog.inst[at]!.op === CAPTURE) at = prog.inst[at]!.out;
    return at;
  };
  const instructions = prog.inst.map((instruction): Instruction => {
    const { op, out, arg } = instruction;
    if (op >= RUNE && op <= LAST_RUNE)
      return { kind: 'read', set: setOf(instruction), next: skip(out) };
    if (op === ALT || op === ALT_MATCH) return { kind: 'split', next: skip(out), other: skip(arg) };
    if (op === EMPTY_WIDTH) return { kind: 'assert', needs: arg, next: skip(out) };
    if (op === MATCH) return { kind: 'match' };
    // Nothing leads to the last two any more.
    if (op === FAIL || op === NOP || op === CAPTURE) return { kind: 'fail' };
    throw new Error(`This version of re2js has an instruction (${op}) that cannot be run`);
  });
  return { instructions, start: skip(prog.start), sets, prefilter };
}

/** Bounded by the few thousand letters that have another case. */
const cases = new Map<number, Ranges>();

/** re2js does not export its case table, but it spells the cases out in a negated class. */
function casesOf(letter: number): Ranges {
  let ranges = cases.get(letter);
  if (!ranges) {
    const { inst, start } = compileRe2(`[^\\x{${letter.toString(16)}}]`, true).prog;
    const others = Array.from(inst[start]!.runes).slice(1, -1);
    cases.set(letter, (ranges = others.map((edge, index) => edge + (index % 2 ? -1 : 1))));
  }
  return ranges;
}

function compileRe2(source: string, ignoreCase: boolean): Re2 {
  const { RE2JS, RE2JSException } = re2();
  try {
    return RE2JS.compile(source, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0).re2();
  } catch (error) {
    if (error instanceof RangeError) throw new SyntaxFault('invalid pattern: nested too deeply');
    if (!(error instanceof RE2JSException)) throw error;
    throw patternFault(
      source,
      error.message.replace(/^error parsing regexp: /, '').replace('`(?i)', '`'),
    );
  }
}

function patternFault(source: string, cause: string): SyntaxFault {
  const backtracking = /\(\?<?[=!]|\\[1-9k]/.exec(source);
  const fragment = /`([^]*)`$/.exec(cause)?.[1];
  const found = fragment === undefined || fragment === source ? -1 : source.indexOf(fragment);
  if (backtracking && (found < 0 || found === backtracking.index)) {
    return new SyntaxFault(
      `invalid pattern at position ${backtracking.index}: look-around and back-references cannot run in linear time`,
    );
  }
  const escape = /^\\u(?:([\da-fA-F]{4})|\{([\da-fA-F]+)\})/.exec(
    found < 0 ? '' : source.slice(found),
  );
  if (escape) {
    return new SyntaxFault(
      `invalid pattern at position ${found}: write \`\\x{${escape[1] ?? escape[2]}}\` in place of \`${escape[0]}\``,
    );
  }
  const position =
    found >= 0
      ? found
      : fragment === source && !cause.startsWith('missing closing')
        ? 0
        : source.length;
  return new SyntaxFault(`invalid pattern at position ${position}: ${cut(cause, 160)}`);
}
