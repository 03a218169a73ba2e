// Parses the paths inside json-rules and JSON-Filter, with the whole meaning that they have in the Java
// library Jayway JsonPath.

import { interned } from '../../../base/cache/interned.js';
import { isContainer, isList } from '../../../base/json/json-value.js';
import { describeType } from '../../../base/json/quote.js';
import { gather, pick } from '../gather.js';
import { isMany, makePath, type Path, type Search, type SingleStep, type Step } from '../path.js';
import { Unreadable } from '../place.js';
import { Scanner } from '../scanner.js';
import {
  asSearch,
  childrenPassing,
  descendants,
  passing,
  present,
  slice,
  union,
  type Predicate,
} from '../searches.js';
import { parseJaywayFilter } from './jayway-filter.js';
import { parseFunction } from './jayway-functions.js';

/** A step, with what Jayway's rules on missing values need to know of it. */
interface Segment {
  readonly step: Step;
  readonly offset: number;
  readonly form?: 'indexes' | 'scan' | 'function';
}

const NAME = /[^ .[(]+/y;
const NAME_INSIDE = /[^\s.[\](),=<>!&|]+/y;
const INTEGER = /-?\d+/y;

/** The path has one value: if it can have many matches, their array. */
export function parseJaywayPath(text: string): Path {
  const scanner = new Scanner(text.trimEnd());
  const segments = new SegmentParser(scanner, NAME).parse(!scanner.token(/[$@]/y));
  if (scanner.offset < scanner.text.length) throw scanner.fault('expected `.` or `[`');
  return makePath(text, 'body', toSteps(segments, scanner));
}

/** A path inside a filter or a function's brackets, if one comes next. */
function nestedPath(scanner: Scanner): Path | undefined {
  const prefix = scanner.token(/[$@]/y);
  if (!prefix) return undefined;
  const segments = new SegmentParser(scanner, NAME_INSIDE).parse(false);
  return makePath(scanner.text, prefix === '@' ? 'element' : 'body', toSteps(segments, scanner));
}

class SegmentParser {
  private readonly segments: Segment[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly name: RegExp,
  ) {}

  /** `implied` reads the text as if `$.` stood before it. */
  parse(implied: boolean): Segment[] {
    const { scanner } = this;
    for (let first = implied; ; first = false) {
      const { offset } = scanner;
      const dots = first ? (scanner.take('.') ? '..' : '.') : scanner.take(/\.\.?/y);
      const scan = dots === '..';
      let segment: Omit<Segment, 'offset'>;
      if (scanner.take('['))
        segment = scanner.nested(() => this.bracket(scan), this.segments.length + 1);
      else if (dots) segment = scanner.nested(() => this.dotted(scan), this.segments.length + 1);
      else return this.segments;
      if (scan)
        segment = {
          step: { kind: 'search', search: descendants(asSearch(segment.step)) },
          form: 'scan',
        };
      this.segments.push({ ...segment, offset });
    }
  }

  private dotted(scan: boolean): Omit<Segment, 'offset'> {
    const { scanner } = this;
    if (scanner.take('*')) return { step: { kind: 'wildcard' } };
    const start = scanner.offset;
    const name = scanner.take(this.name);
    if (!name) throw scanner.fault('expected a name');
    if (!scanner.take('(')) return { step: { kind: 'name', name: interned(name) } };
    if (scan) throw scanner.fault('a function cannot follow `..`', start);
    const overMatches =
      this.segments[0]?.form === 'scan' && !this.segments.some(({ form }) => form === 'function');
    return {
      step: parseFunction(scanner, name, start, overMatches, () => nestedPath(scanner)),
      form: 'function',
    };
  }

  private bracket(scan: boolean): Omit<Segment, 'offset'> {
    const { scanner } = this;
    const start = scanner.offset - 1;
    if (scanner.token(/\*\s*\]/y)) return { step: { kind: 'wildcard' } };
    if (scanner.token('?')) {
      scanner.expect('(');
      const predicate = parseJaywayFilter(scanner, () => nestedPath(scanner));
      scanner.expect(')');
      scanner.expect(']');

      const definite = !scan && !this.segments.some(({ step }) => isMany(step));
      return { step: { kind: 'search', search: filter(predicate, definite, scan) } };
    }
    if (scanner.token(/(?=['"])/y) !== undefined) {
      const names = scanner.list(']', () => {
        const name = scanner.string();
        if (name === undefined) throw scanner.fault('expected a quoted name');
        return interned(name);
      });
      if (names.length === 1) return { step: { kind: 'name', name: names[0]! } };
      const last = !/[.[]/.test(scanner.text[scanner.offset] ?? '');
      if (last) return { step: pick(names, scanner.text.slice(start, scanner.offset), scan) };
      return {
        step: {
          kind: 'search',
          search: union(names.map((name) => present({ kind: 'name', name }))),
        },
      };
    }
    return this.indexes();
  }

  private indexes(): Omit<Segment, 'offset'> {
    const { scanner } = this;
    const { offset } = scanner;
    const start = scanner.number(INTEGER);
    if (scanner.token(':')) {
      const end = scanner.number(INTEGER);
      const step = scanner.token(':') ? scanner.number(INTEGER) : undefined;
      scanner.expect(']');
      return { step: { kind: 'search', search: slice(start, end, step) }, form: 'indexes' };
    }
    scanner.offset = offset;
    const fault = () => scanner.fault('expected an index, a slice, a quoted name, `*` or a filter');
    if (start === undefined) throw fault();
    const steps = scanner.list(']', (): SingleStep => {
      const index = scanner.number(INTEGER);
      if (index === undefined) throw fault();
      return { kind: 'index', index };
    });
    if (steps.length === 1) return { step: steps[0]! };
    return { step: { kind: 'search', search: union(steps.map(present)) }, form: 'indexes' };
  }
}

/** Unlike the standard's, this filter tests an object itself and not its members. */
function filter(predicate: Predicate, definite: boolean, scan: boolean): Search {
  const self = passing(predicate);
  const elements = childrenPassing(predicate);
  return (from, evaluation, visitor) => {
    const { value } = from;
    // A scan reaches an array's objects by itself, so Jayway opens only an array that passes.
    if (isList(value))
      return (
        (!scan || predicate(from, evaluation) !== false) && elements(from, evaluation, visitor)
      );
    if (isContainer(value)) return self(from, evaluation, visitor);
    if (!definite || value === undefined) return false;
    return visitor({
      ...from,
      value: new Unreadable(`a filter met ${describeType(value)}`, 'wrong-type'),
    });
  };
}

function toSteps(segments: readonly Segment[], scanner: Scanner): Step[] {
  const steps = segments.map(({ step }) => step);
  const gathering = (from: number, to: number): SingleStep => {
    const { offset, form } = segments[from]!;
    const text = scanner.text.slice(offset, segments[to]?.offset ?? scanner.offset);
    return gather(
      makePath(scanner.text, 'element', steps.slice(from, to)),
      text,
      form === 'indexes',
    );
  };
  // `$..n.sum()` sums all matches; after any other many-valued step a function runs on each.
  const call =
    segments[0]?.form === 'scan' ? segments.findIndex(({ form }) => form === 'function') : -1;
  if (call >= 0) return [gathering(0, call), ...toSteps(segments.slice(call), scanner)];
  const first = steps.findIndex(isMany);
  return first >= 0 ? [...steps.slice(0, first), gathering(first, steps.length)] : steps;
}
