// Compiles and runs regular expressions. Every pattern has the meaning that RE2 gives it, and runs in
// linear time.

import { RecentCache } from '../cache/recent-cache.js';
import { SyntaxFault } from '../issues/issue.js';
import { cut } from '../json/quote.js';
import { re2 } from '../libraries/libraries.js';
import type { EvaluationContext } from '../runtime/evaluation-context.js';
import type { Truth } from '../runtime/truth.js';
import { linearRegExp } from './linear-regexp.js';

/** A regular expression that runs in linear time. */
export interface Pattern {
  test(text: string): boolean;
}

export interface PatternOptions {
  /** The whole string must match, not just a part. */
  readonly whole?: boolean;
  readonly ignoreCase?: boolean | undefined;
}

const MAX_PAYLOAD_PATTERN = 1000;
const patterns = new RecentCache<Pattern>(256);

/** Compiles RE2 syntax, or throws a SyntaxFault. */
export function compilePattern(source: string, options: PatternOptions = {}): Pattern {
  return patterns.get(`${Number(!!options.whole)}${Number(!!options.ignoreCase)}${source}`, () => {
    const native = options.ignoreCase ? undefined : linearRegExp(source, !!options.whole);
    return native ?? compileRe2(source, options);
  });
}

export function compileRe2(
  source: string,
  { whole, ignoreCase }: PatternOptions,
): Pattern & { size: number } {
  const { RE2JS, RE2JSException } = re2();
  try {
    const program = RE2JS.compile(source, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
    return {
      size: program.programSize(),
      test: whole ? (text) => program.testExact(text) : (text) => program.test(text),
    };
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

export function matches(pattern: Pattern, text: string, evaluation: EvaluationContext): Truth {
  return evaluation.scan(text) ? pattern.test(text) : undefined;
}

/** How a dialect reads a pattern that comes from the payload. */
export interface PayloadPatterns extends PatternOptions {
  readonly translate: (source: string) => string;
  /** The result for a pattern that is not valid. */
  readonly invalid: Truth;
}

/** The sender chooses both pattern and text here, so their product counts as visits. */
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
  if (!evaluation.spend(1)) return undefined;
  const compiled = evaluation.once(
    reading,
    () => new Map<string, ReturnType<typeof compileRe2> | undefined>(),
  );
  if (!compiled.has(source)) {
    if (!evaluation.spend(costOfCompiling(source, reading))) return undefined;
    try {
      compiled.set(source, compileRe2(reading.translate(source), reading));
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      compiled.set(source, undefined);
    }
    evaluation.spend(50 * (compiled.get(source)?.size ?? 0));
  }
  const pattern = compiled.get(source);
  if (!pattern) return reading.invalid;
  return evaluation.spend(Math.floor((pattern.size * text.length) / 4))
    ? pattern.test(text)
    : undefined;
}

/** In visits. Folding the case of a wide range is slow, and so is spelling out a count. */
function costOfCompiling(source: string, { ignoreCase }: PatternOptions): number {
  const folds = ignoreCase || /\(\?[a-zA-Z]*i/.test(source);
  const copies = (source.match(/\d+(?=,?\})/g) ?? []).reduce(
    (sum, count) => sum + Math.min(1000, Number(count)),
    0,
  );
  return 1000 + source.length * (folds ? 10_000 : 200) + copies * 500;
}

/** I-Regexp is a subset of RE2's syntax, except that its dot also stops at a carriage return. */
export function translateIRegexp(source: string): string {
  return source.replace(/\\[^]|\[(?:\\[^]|[^\]\\])*\]|\./g, (token) =>
    token === '.' ? '[^\\n\\r]' : token,
  );
}
