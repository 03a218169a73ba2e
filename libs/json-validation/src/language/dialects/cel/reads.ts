// Tells the analyser which values an expression reads, and what it asks of each.

import { ORDERS } from '../../../base/json/json-value.js';
import {
  NO_POLARITY,
  orderHints,
  polarityWithin,
  type Hints,
  type Polarity,
  type ReadSite,
} from '../../conditions/hints.js';
import { MIRRORED } from '../../conditions/mirrored.js';
import { Route } from '../../paths/route.js';
import type { CelNode, CelVariable, NodeOf } from './syntax.js';
import { groupKindOf, literalOf, visiting } from './visitor.js';
import { listedIn } from './written.js';

/** Where the value of a node comes from. `fallback` is what `orValue` gives in its place. */
interface Source {
  readonly route: Route;
  readonly fallback?: CelNode;
  /** For a list that is worked out: where its elements come from. */
  readonly elements?: Route;
  /** For text whose case or outer white space was changed: where it comes from. */
  readonly original?: Route;
}

const COMPUTED: Source = { route: Route.UNKNOWN };
const TEXT: Hints = { types: ['string'] };
const TIDIES = /^(?:(?:lower|upper)(?:Ascii)?|trim)$/;
const RECEIVERS = new Map<string, Hints>([
  ['size', { types: ['string', 'array', 'object'] }],
  ['has', { presence: true }],
  ['hasValue', { presence: true }],
  ...['startsWith', 'endsWith', 'lowerAscii', 'upperAscii', 'trim'].map(
    (name) => [name, TEXT] as const,
  ),
]);

/** `roots`: the rule's expressions by their fields, variables first. Tells whether they read `self`. */
export function noteReads(roots: ReadonlyMap<string, CelNode>, site: ReadSite): boolean {
  const reader = new Reader(site);
  for (const [field, root] of roots) {
    reader.field = field;
    reader.read(root, {}, field === 'cel' ? site.polarity : NO_POLARITY);
  }
  return reader.readsSelf;
}

function held({ holds }: Pick<CelVariable, 'holds'>, source: Source): Source {
  if (holds === 'element') return { route: source.elements ?? source.route.step('elements') };
  if (holds === 'member') return { route: source.route.step('children') };
  return holds === 'key' ? COMPUTED : source;
}

class Reader {
  field = '';
  readsSelf = false;

  private readonly source: (node: CelNode, polarity: Polarity) => Source = visiting({
    global: ({ name }) => {
      this.readsSelf ||= name === 'self';
      return name === 'now' ? COMPUTED : { route: this.site[name] };
    },
    variable: held,
    select: ({ parts, field }) => ({
      route: this.source(parts[0]!, NO_POLARITY).route.member(field),
    }),
    index: ({ parts }) => this.index(parts[0]!, parts[1]!),
    binary: (node, polarity) => this.binary(node, polarity),
    macro: (node, polarity) => this.macro(node, polarity),
    call: (node, polarity) => this.call(node, polarity),
    other: (node, polarity) => {
      const kind = groupKindOf(node);
      return this.readAll(node.parts, kind && polarityWithin(kind, node.parts.length, polarity));
    },
  });

  constructor(private readonly site: ReadSite) {}

  /** Notes that the node's value is read, and all that it is made from. */
  read(node: CelNode, hints: Hints = {}, polarity = NO_POLARITY): Source {
    return this.note(this.source(node, polarity), hints, polarity);
  }

  private readAll(nodes: readonly CelNode[], polarity?: Polarity): Source {
    for (const node of nodes) this.read(node, {}, polarity);
    return COMPUTED;
  }

  private note(source: Source, given: Hints, polarity: Polarity, other?: Route): Source {
    const { route, fallback } = source;
    const hints = { ...given, pathField: this.field };
    // The shape says nothing of a fallback, which may be what the comparison looks for.
    if (fallback && (fallback.kind !== 'literal' || hints.equals?.includes(literalOf(fallback))))
      hints.equals = undefined;
    if (route !== Route.UNKNOWN || hints.bounds || hints.pattern !== undefined)
      this.site.note({ route, hints, polarity, other, forLength: '`size()`' });
    return source;
  }

  private index(target: CelNode, key: CelNode): Source {
    const [source, literal] = [this.source(target, NO_POLARITY), literalOf(key)];
    if (typeof literal === 'string') return { route: source.route.member(literal, true) };
    if (typeof literal === 'number') return { route: source.route.step('index', String(literal)) };
    this.note(source, {}, NO_POLARITY);
    return this.readAll([key]);
  }

  private binary({ operator, parts }: NodeOf<'binary'>, polarity: Polarity): Source {
    const [left, right] = parts as [CelNode, CelNode];
    const isEquality = operator === '==' || operator === '!=';
    const isOrder = Object.hasOwn(ORDERS, operator);
    const [subject, operand] = left.kind === 'literal' ? [right, left] : [left, right];
    const literal = literalOf(operand);
    const source = this.source(subject, NO_POLARITY);
    const other = this.read(operand);
    const forAnyCase = 'compare its `upperAscii()` with codes in upper case';

    let hints: Hints = {};
    if ((isEquality || isOrder) && literal === undefined) {
      if (!source.fallback && !other.fallback) hints = { operand: 'same-type' };
    } else if (isEquality) hints = { equals: [literal], negated: operator === '!=', forAnyCase };
    else if (isOrder)
      hints = orderHints(
        literal,
        'remove the quotes, and use `double()` on a value that is sent as text',
      );
    else if (operator === 'in' && operand.kind === 'list' && subject === left) {
      const values = operand.parts.map(literalOf);
      if (!values.includes(undefined)) hints = { equals: values, forAnyCase };
    } else if (operator === 'in' && subject === right)
      hints = { types: ['array', 'object'], contains: source.fallback ? undefined : [literal] };
    if (hints.bounds) hints = { ...hints, order: subject === left ? operator : MIRRORED[operator] };
    const listed = operator === 'in' ? listedIn(operand) : undefined;
    this.note(source, { ...hints, listed, position: operand.start }, polarity, other.route);
    if (source.original && (listed ?? hints.equals))
      this.note(
        { route: source.original },
        { listed: listed ?? hints.equals, negated: hints.negated, position: operand.start },
        polarity,
      );
    return COMPUTED;
  }

  private macro(node: NodeOf<'macro'>, polarity: Polarity): Source {
    const { name, macro } = node;
    const [first, ...rest] = node.parts as [CelNode, CelNode, ...CelNode[]];
    if (name === 'cel.bind') {
      this.read(first);
      return this.source(rest[0], polarity);
    }
    if (name === 'orValue') {
      this.read(rest[0]);
      return { route: this.source(first, NO_POLARITY).route, fallback: rest[0] };
    }
    if (!macro.declares.some((holds) => holds === 'element' || holds === 'key'))
      return this.call(node, polarity);
    const list = this.read(first, { types: ['array', 'object'] });
    const kind = name === 'all' ? 'all' : name === 'exists' ? 'any' : undefined;
    this.readAll(rest, kind && polarityWithin(kind, 2, polarity));
    return name === 'filter'
      ? { ...COMPUTED, elements: held({ holds: 'element' }, list).route }
      : COMPUTED;
  }

  private call({ name, parts }: NodeOf<'call' | 'macro'>, polarity: Polarity): Source {
    const [receiver, ...rest] = parts;
    const pattern = name === 'matches' ? literalOf(rest[0]) : undefined;
    const hints =
      typeof pattern === 'string'
        ? { ...TEXT, pattern, forAnyCase: 'begin it with `(?i)`' }
        : RECEIVERS.get(name);
    const source = receiver && this.read(receiver, hints, hints ? polarity : NO_POLARITY);
    if (source && TIDIES.test(name))
      return { ...COMPUTED, original: source.original ?? source.route };
    return this.readAll(rest);
  }
}
