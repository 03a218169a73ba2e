import { isTooLarge, TOO_LARGE } from '../../issues/issue-collector.js';
import { MAX_PATH_DEPTH, PathFault, PathRefusal } from '../path.js';

const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

/** A cursor over the text of a Jayway path. */
export class Scanner {
  offset = 0;
  private depth = 0;

  constructor(
    readonly text: string,
    /** The path stands in a native rule, and not in a dialect. */
    readonly native: boolean,
  ) {}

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
    if (digits !== undefined && isTooLarge(Number(digits))) throw this.fault(TOO_LARGE);
    return digits === undefined ? undefined : Number(digits) + 0;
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

  /** A fault in what is clearly Jayway's syntax, which says more than any other syntax's complaint. */
  refusal(reason: string, offset: number): PathFault {
    return new PathRefusal(this.text, offset, reason);
  }

  fault(reason: string, offset = this.offset): PathFault {
    return new PathFault(this.text, offset, reason);
  }
}
