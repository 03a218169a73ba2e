// Compiles and runs regular expressions. Every pattern has the meaning that RE2 gives it, runs in
// linear time, and pays for its work in visits that depend on nothing but the pattern and the text.

import { RecentCache } from '../../base/cache/recent-cache.js';
import { SyntaxFault } from '../../base/issues/issue.js';
import { CHARACTER, COST, type Meter } from '../../base/runtime/costs.js';
import type { EvaluationContext } from '../../base/runtime/evaluation-context.js';
import type { Truth } from '../../base/runtime/truth.js';
import { AsciiTable } from './ascii-table.js';
import { Dfa } from './dfa.js';
import { linearRegExp, type LinearRegExp } from './linear-regexp.js';
import { asciiTableMemory, patternMemory, type Kept } from './memory-budget.js';
import { Nfa } from './nfa.js';
import { compileProgram } from './program.js';
import { requirementsOf, type Requirement } from './required-text.js';
import { search, STRETCH } from './search.js';

/** A regular expression that runs in linear time. */
export interface Pattern {
  /** Undecidable if the meter runs out. */
  test(text: string, meter: Meter): Truth;
}

interface PatternOptions {
  /** The whole string must match, not just a part. */
  readonly whole?: boolean;
  readonly ignoreCase?: boolean | undefined;
}

const MAX_PAYLOAD_PATTERN = 1000;
/** On a shorter text, the choice of method saves less than it costs. */
const LONG_TEXT = 64;
/** Enough that making the table adds little to each run, even if it is dropped at once. */
export const RUNS_BEFORE_ASCII_TABLE = 4000;
const NO_ASCII_TABLE: Kept<AsciiTable> = { value: undefined };
const patterns = new RecentCache<Pattern>(256);

/** Compiles RE2 syntax, or throws a SyntaxFault. */
export function compilePattern(source: string, options: PatternOptions = {}): Pattern {
  return patterns.get(`${Number(!!options.whole)}${Number(!!options.ignoreCase)}${source}`, () => {
    const native = options.ignoreCase ? undefined : linearRegExp(source, !!options.whole);
    return native ? new NativePattern(source, native) : new AutomatonPattern(source, options);
  });
}

class NativePattern implements Pattern {
  private readonly expression: RegExp;
  private readonly cost: number;
  private automaton: Pattern | undefined;

  constructor(
    private readonly source: string,
    { expression, tries }: LinearRegExp,
  ) {
    this.expression = expression;
    this.cost = Math.ceil(tries / 4) * CHARACTER.scan;
  }

  test(text: string, meter: Meter): Truth {
    // The native engine must be paid for its worst case, and the automaton only for what it does.
    if (text.length >= LONG_TEXT && this.cost > CHARACTER.scan)
      return (this.automaton ??= new AutomatonPattern(this.source, {})).test(text, meter);
    return meter.charge(text.length * this.cost) ? this.expression.test(text) : undefined;
  }
}

class AutomatonPattern implements Pattern {
  private readonly nfa: Nfa;
  private readonly requirements: readonly Requirement[];
  private readonly shortText: number;
  /** Up to this length, `search` is all that a text needs, and it pays in one go. */
  private readonly longestAscii: number;
  private table: Kept<Dfa>;
  private asciiTable = NO_ASCII_TABLE;
  private runs = 0;

  constructor(source: string, { whole = false, ignoreCase }: PatternOptions) {
    const program = compileProgram(source, ignoreCase);
    this.nfa = new Nfa(program, whole);
    const table = Dfa.prepare(this.nfa);
    this.table = patternMemory.keep(table);
    // An anchored table often stops long before a search through the whole text would.
    const worthwhile = this.nfa.restarts || !table.complete;
    this.requirements = worthwhile ? requirementsOf(program.prefilter, table.complete) : [];
    this.shortText = table.complete ? LONG_TEXT : 0;
    const longest = this.requirements.length > 0 ? LONG_TEXT - 1 : STRETCH;
    this.longestAscii = AsciiTable.fits(table) ? longest : -1;
  }

  test(text: string, meter: Meter): Truth {
    const asciiTable = this.asciiTable.value;
    if (asciiTable !== undefined && text.length <= this.longestAscii) {
      const truth = asciiTable.test(text, meter);
      if (truth !== null) return truth;
    }
    return this.testAny(text, meter);
  }

  private testAny(text: string, meter: Meter): Truth {
    if (text.length >= this.shortText) {
      for (const requirement of this.requirements) {
        const met = requirement(text, meter);
        if (!met) return met;
      }
    }
    if (!this.table.value) {
      if (!meter.charge(0)) return undefined;
      this.table = patternMemory.keep(Dfa.prepare(this.nfa));
    }
    const table = this.table.value!;
    if (text.length <= this.longestAscii && !this.asciiTable.value) {
      const due = ++this.runs === RUNS_BEFORE_ASCII_TABLE;
      // Looking into a dropped table's own empty holder would miss the cache on every run.
      this.asciiTable = due
        ? asciiTableMemory.keep(new AsciiTable(this.nfa, table))
        : NO_ASCII_TABLE;
      if (due) this.runs = 0;
    }
    return search(this.nfa, table, text, meter);
  }
}

export function matches(pattern: Pattern, text: string, evaluation: EvaluationContext): Truth {
  return evaluation.scan(text, 0) ? pattern.test(text, evaluation) : undefined;
}

/** How a dialect reads a pattern that comes from the payload. */
interface PayloadPatterns extends PatternOptions {
  readonly translate: (source: string) => string;
  /** The result for a pattern that is not valid. */
  readonly invalid: Truth;
}

/** The sender chooses the pattern here, so compiling it counts as visits too. */
export function matchesPayloadPattern(
  source: string,
  text: string,
  reading: PayloadPatterns,
  evaluation: EvaluationContext,
): Truth {
  if (source.length > MAX_PAYLOAD_PATTERN) {
    evaluation.obstacle = `a pattern in it is longer than ${MAX_PAYLOAD_PATTERN} characters`;
    return undefined;
  }
  if (!evaluation.spend(1) || !evaluation.scan(text, 0)) return undefined;
  // A rule set pays once for each pattern. The automaton itself is within the memory budget.
  const paid = evaluation.once(reading, () => new Map<string, Kept<Nfa> | undefined>());
  const first = !paid.has(source);
  if (first && !evaluation.charge(2 * costOfCompiling(source, reading))) return undefined;
  let kept = paid.get(source);
  if (first || (kept && !kept.value))
    paid.set(source, (kept = compileFromPayload(source, reading)));
  if (!kept) return reading.invalid;
  const nfa = kept.value!;
  if (
    first &&
    !evaluation.charge(COST.patternState * nfa.size + Math.floor(nfa.bytes * COST.patternByte))
  )
    return undefined;
  return search(nfa, undefined, text, evaluation);
}

function compileFromPayload(source: string, reading: PayloadPatterns): Kept<Nfa> | undefined {
  try {
    const program = compileProgram(reading.translate(source), reading.ignoreCase);
    return patternMemory.keep(new Nfa(program, !!reading.whole));
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    return undefined;
  }
}

/** In visits. Folding the case of a wide range is slow, and so is spelling out a count or `\pL`. */
function costOfCompiling(source: string, { ignoreCase }: PatternOptions): number {
  const folds = ignoreCase || /\(\?[a-zA-Z]*i/.test(source);
  const copies = (source.match(/\d+(?=,?\})/g) ?? []).reduce(
    (sum, count) => sum + Math.min(1000, Number(count)),
    0,
  );
  const properties = source.match(/\\p/gi)?.length ?? 0;
  return 800 + source.length * (folds ? 10_000 : 200) + copies * 500 + properties * 2500;
}

/** I-Regexp is a subset of RE2's syntax, except that its dot also stops at a carriage return. */
export function translateIRegexp(source: string): string {
  return source.replace(/\\[^]|\[(?:\\[^]|[^\]\\])*\]|\./g, (token) =>
    token === '.' ? '[^\\n\\r]' : token,
  );
}
