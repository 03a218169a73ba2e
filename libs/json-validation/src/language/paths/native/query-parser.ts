// Parses the text of a native path into its syntax tree.

import { interned } from '../../../base/cache/interned.js';
import { unknownName } from '../../../base/issues/unknown-name.js';
import { FUNCTIONS, literalArgument, WITHOUT_ARGUMENTS } from '../path-functions.js';
import { PathFault } from '../path.js';
import { Scanner } from '../scanner.js';
import { parseFilterExpression } from './filter-parser.js';
import {
  readsElement,
  type Call,
  type Query,
  type Segment,
  type Selection,
  type Selector,
} from './syntax.js';

const STANDARD_NAME = /[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*/y;
/** Stricter than Jayway: in a rule set the characters left out are more often a slip than a name. */
const LOOSE_NAME = /[^\s.[\](){}'",;*+%/\\?=<>!&|]+/y;
const INTEGER = /-?\d+/y;
const FUNCTION_NAMES = [...Object.keys(FUNCTIONS), 'count'];

export function parseQuery(text: string): Query {
  try {
    return new QueryParser(text, true).whole();
  } catch (fault) {
    // To the standard, a no-break space is part of a name. To Jayway it is a blank.
    if (fault instanceof PathFault && /[^\S\0-\x7f]/.test(text))
      return new QueryParser(text, false).whole();
    throw fault;
  }
}

class QueryParser {
  private readonly scanner: Scanner;

  constructor(
    text: string,
    private readonly namesHoldSpaces: boolean,
  ) {
    this.scanner = new Scanner(text);
  }

  whole(): Query {
    const { scanner } = this;
    scanner.take(this.namesHoldSpaces ? /[ \t\r\n]*/y : /\s*/y);
    const prefix = scanner.take(/\$context(?![^.[\s])|[$@]/y);
    const segments = this.segments(prefix ? [] : [this.segment(0, '.')!]);
    if (scanner.token(/$/y) === undefined) throw scanner.fault('expected `.` or `[`');
    if (prefix)
      return { root: prefix === '$' ? 'body' : prefix === '@' ? 'element' : 'context', segments };
    // `sum($.a)` is short for `$.sum($.a)`, but `sum(@.a)` has nothing to do with the body.
    const isCall = segments[0]!.kind === 'call';
    return isCall && readsElement({ root: 'body', segments: [segments[0]!] })
      ? onArgumentsAlone(segments)
      : { root: 'body', segments };
  }

  /** A path inside a filter or a function's brackets, if one comes next. */
  private inner(): Query | undefined {
    const { scanner } = this;
    if (scanner.sees(/\$context\b/y)) throw scanner.fault('`$context` can only start a whole path');
    const prefix = scanner.token(/[$@]/y);
    if (prefix) return { root: prefix === '@' ? 'element' : 'body', segments: this.segments([]) };
    if (!scanner.sees(/[a-z]\w*\(/y)) return undefined;
    return onArgumentsAlone(this.segments([this.segment(0, '.')!]));
  }

  private segments(segments: Segment[]): Segment[] {
    for (let next; (next = this.segment(segments.length));) segments.push(next);
    return segments;
  }

  /** `implied` reads the text as if a dot stood before it. */
  private segment(index: number, implied = ''): Segment | undefined {
    const { scanner } = this;
    if (!implied && !scanner.sees(/[.[]/y)) return undefined;
    if (!implied) scanner.take(/\s*/y);
    const start = scanner.offset;
    const descends = implied + scanner.take(implied ? /\.?/y : /\.{0,2}/y) === '..';
    return scanner.nested((): Segment => {
      const selection = (...selectors: Selector[]): Selection => ({
        kind: 'selection',
        descends,
        selectors,
        text: scanner.text.slice(start, scanner.offset),
      });
      if (scanner.take('[')) {
        const selectors = scanner.sees(']')
          ? [this.selector()]
          : scanner.list(']', () => this.selector());
        return selection(...selectors);
      }
      if (scanner.take('*')) return selection({ kind: 'wildcard' });
      const nameStart = scanner.offset;
      const name = this.name();
      if (!scanner.take('(')) return selection({ kind: 'name', name: interned(name) });
      if (descends) throw scanner.fault('a function cannot follow `..`', nameStart);
      return this.call(name, nameStart, index === 0);
    }, index + 1);
  }

  private name(): string {
    const { scanner } = this;
    const { offset } = scanner;
    const standard = this.namesHoldSpaces ? (scanner.take(STANDARD_NAME) ?? '') : '';
    scanner.offset = offset;
    const loose = scanner.take(LOOSE_NAME) ?? '';
    const name = loose.length > standard.length ? loose : standard;
    if (!name) throw scanner.fault('expected a name');
    scanner.offset = offset + name.length;
    return name;
  }

  private call(name: string, start: number, isFirst: boolean): Call {
    const { scanner } = this;
    if (!FUNCTION_NAMES.includes(name))
      throw scanner.fault(unknownName('function', name, FUNCTION_NAMES), start);
    const args = scanner.list(')', () => this.inner() ?? literalArgument(scanner, name));
    if (args.length > 0 && WITHOUT_ARGUMENTS.includes(name))
      throw scanner.fault(
        `\`${name}\` takes no arguments; write it after the path, as in \`$.items.${name}()\``,
        start,
      );
    if (name === 'count' && (!isFirst || args.length !== 1 || typeof args[0] !== 'object'))
      throw scanner.fault('`count` takes one path, as in `count($.items[*])`', start);
    return {
      kind: 'call',
      name,
      args,
      hasReceiver: name !== 'count',
      text: `.${scanner.text.slice(start, scanner.offset)}`,
    };
  }

  private selector(): Selector {
    const { scanner } = this;
    if (scanner.token('*')) return { kind: 'wildcard' };
    if (scanner.token('?'))
      return { kind: 'filter', filter: parseFilterExpression(scanner, () => this.inner()) };
    const name = scanner.string();
    if (name !== undefined) return { kind: 'name', name: interned(name) };
    const start = scanner.number(INTEGER);
    if (scanner.token(':')) {
      const end = scanner.number(INTEGER);
      return {
        kind: 'slice',
        start,
        end,
        step: scanner.token(':') ? scanner.number(INTEGER) : undefined,
      };
    }
    if (start === undefined)
      throw scanner.fault('expected an index, a slice, a quoted name, `*` or a filter');
    return { kind: 'index', index: start };
  }
}

function onArgumentsAlone([call, ...rest]: readonly Segment[]): Query {
  const segments = [{ ...(call as Call), hasReceiver: false }, ...rest];
  return { root: readsElement({ root: 'body', segments }) ? 'element' : 'body', segments };
}
