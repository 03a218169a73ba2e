import { isTooLarge, TOO_LARGE } from '../../base/issues/issue-collector.js';
import { SyntaxFault } from '../../base/issues/issue.js';
import { compileJavaPattern } from '../patterns/java-pattern.js';
import type { Pattern } from '../patterns/pattern.js';
import { MAX_PATH_DEPTH, PathFault } from './path.js';

const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

/** A cursor over the text of a path. */
export class Scanner {
  offset = 0;
  private depth = 0;

  constructor(readonly text: string) {}

  /** Consumes a literal or a sticky pattern, if it comes next. */
  take(expected: string | RegExp): string | undefined {
    let found: string | undefined;
    if (typeof expected === 'string')
      found = this.text.startsWith(expected, this.offset) ? expected : undefined;
    else {
      expected.lastIndex = this.offset;
      found = expected.exec(this.text)?.[0];
    }
    this.offset += found?.length ?? 0;
    return found;
  }

  /** Like `take`, after any blanks. */
  token(expected: string | RegExp): string | undefined {
    this.take(/\s*/y);
    return this.take(expected);
  }

  expect(expected: string): void {
    if (!this.token(expected)) throw this.fault(`expected \`${expected}\``);
  }

  string(): string | undefined {
    const quoted = this.token(/'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"/y);
    return quoted
      ?.slice(1, -1)
      .replace(/\\(u[\da-fA-F]{4}|[^])/g, (_, code: string) =>
        code.length > 1
          ? String.fromCharCode(parseInt(code.slice(1), 16))
          : (ESCAPES[code] ?? code),
      );
  }

  number(pattern = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y): number | undefined {
    const digits = this.token(pattern);
    if (digits !== undefined && isTooLarge(Number(digits)))
      throw this.fault(TOO_LARGE, this.offset - digits.length);
    return digits === undefined ? undefined : Number(digits) + 0;
  }

  /** Whether this comes next, after any blanks. It consumes nothing. */
  sees(expected: string | RegExp): boolean {
    const { offset } = this;
    const found = this.token(expected) !== undefined;
    this.offset = offset;
    return found;
  }

  /** A string, a number, `true`, `false`, `null`, or a list of those. */
  literal(): unknown {
    if (this.token('[')) return this.nested(() => this.list(']', () => this.literal()));
    const word = this.token(/(?:true|false|null)\b/y);
    if (word) return JSON.parse(word);
    const value = this.string() ?? this.number();
    if (value === undefined) throw this.fault('expected a path or a value');
    return value;
  }

  /** A Java pattern between slashes, with its flags. */
  pattern(): Pattern {
    const source = this.token(/\/(?:\\[^]|[^/\\])*\//y);
    if (!source) throw this.fault('expected a pattern between slashes');
    const start = this.offset - source.length;
    const flags = this.take(/[imsu]*/y);
    return this.catching(start, () =>
      compileJavaPattern((flags ? `(?${flags})` : '') + source.slice(1, -1)),
    );
  }

  /** Runs another parser, whose fault then stands at `offset`. */
  catching<T>(offset: number, parse: () => T): T {
    try {
      return parse();
    } catch (error) {
      throw error instanceof SyntaxFault ? this.fault(error.message, offset) : error;
    }
  }

  /** Items parted by commas, up to and including `close`. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    if (this.token(close)) return items;
    do items.push(item());
    while (this.token(','));
    this.expect(close);
    return items;
  }

  /** Runs a part of the parser `levels` deeper. */
  nested<T>(parse: () => T, levels = 1): T {
    if ((this.depth += levels) > MAX_PATH_DEPTH) throw this.fault('too long or nested too deeply');
    const result = parse();
    this.depth -= levels;
    return result;
  }

  fault(reason: string, offset = this.offset): PathFault {
    return new PathFault(this.text, offset, reason);
  }
}
