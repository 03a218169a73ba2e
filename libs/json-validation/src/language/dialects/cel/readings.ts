// Tells the analyser which values an expression reads, and what it asks of each.

import { ORDERS } from '../../../base/json/json-value.js';
import {
  NO_STANCE,
  stanceWithin,
  typesLike,
  type Hints,
  type ReadingSite,
  type Stance,
} from '../../conditions/hints.js';
import { Route } from '../../paths/route.js';
import { MACROS } from './macros.js';
import { childrenOf, dottedName, type CelNode, type NodeOf } from './syntax.js';
import { numericOf } from './values.js';

/** Where the value of a node comes from. `fallback` is what `orValue` gives in its place. */
interface Source {
  readonly route: Route;
  readonly fallback?: CelNode;
  /** For a list that is worked out: where its elements come from. */
  readonly elements?: Route;
}
type Locals = ReadonlyMap<string, Source>;

const COMPUTED: Source = { route: Route.UNKNOWN };
const TEXT: Hints = { types: ['string'] };
const RECEIVERS = new Map<string, Hints>([
  ['size', { types: ['string', 'array', 'object'] }],
  ['hasValue', { presence: true }],
  ...['startsWith', 'endsWith', 'lowerAscii', 'upperAscii', 'trim'].map(
    (name) => [name, TEXT] as const,
  ),
]);

/** How many variables each looping macro has, by its name and its number of arguments. */
const LOOPS = new Map(
  MACROS.filter(({ signature }) => signature.startsWith('list|map.')).map(
    ({ name, arity, signature }) => [`${name}/${arity}`, signature.includes('(k, v') ? 2 : 1],
  ),
);

/** `trees` are the rule's variables, its `cel` and its message. Tells whether they read `self`. */
export function noteReadings(
  trees: readonly { root: CelNode; name?: string }[],
  site: ReadingSite,
): boolean {
  const reader = new Reader(site);
  const main = trees.findIndex(({ name }) => name === undefined);
  trees.forEach(({ root, name }, i) => {
    reader.field = i < main ? `variables/${i}/expression` : i > main ? 'messageExpression' : 'cel';
    const source = reader.read(root, new Map(), {}, i === main ? site.stance : NO_STANCE);
    if (name !== undefined) reader.variables.set(name, source);
  });
  return reader.readsSelf;
}

function literalOf(node: CelNode | undefined): unknown {
  if (node?.kind !== 'literal') return undefined;
  const number = numericOf(node.value);
  return number === undefined ? node.value : Number(number);
}

class Reader {
  readonly variables = new Map<string, Source>();
  field = '';
  readsSelf = false;

  constructor(private readonly site: ReadingSite) {}

  /** Notes that the node's value is read, and all that it is made from. */
  read(node: CelNode, locals: Locals, hints: Hints = {}, stance = NO_STANCE): Source {
    return this.note(this.source(node, locals, stance), hints, stance);
  }

  private note(source: Source, given: Hints, stance: Stance, other?: Route): Source {
    const { route, fallback } = source;
    const hints = { ...given, pathField: this.field };
    // The shape says nothing of a fallback, which may be what the comparison looks for.
    if (fallback && (fallback.kind !== 'literal' || hints.equals?.includes(literalOf(fallback))))
      hints.equals = undefined;
    if (route !== Route.UNKNOWN || hints.bound !== undefined || hints.pattern !== undefined)
      this.site.note({ route, hints, stance, other, forLength: '`size()`' });
    return source;
  }

  private source(node: CelNode, locals: Locals, stance = NO_STANCE): Source {
    switch (node.kind) {
      case 'name':
        return (node.rooted ? undefined : locals.get(node.name)) ?? this.global(node.name);
      case 'select':
        if (dottedName(node.target) === 'variables' && !locals.has('variables'))
          return this.variables.get(node.field) ?? COMPUTED;
        return { route: this.source(node.target, locals).route.member(node.field) };
      case 'index': {
        const key = literalOf(node.key);
        const target = this.source(node.target, locals);
        if (typeof key === 'string') return { route: target.route.member(key, true) };
        if (typeof key === 'number') return { route: target.route.step('index', String(key)) };
        this.note(target, {}, NO_STANCE);
        this.read(node.key, locals);
        return COMPUTED;
      }
      case 'call':
        return this.call(node, locals, stance);
      case 'binary':
        this.binary(node, locals, stance);
        return COMPUTED;
      default: {
        const parts = childrenOf(node);
        const isNot = node.kind === 'unary' && node.operator === '!';
        const kind = node.kind === '&&' ? 'all' : node.kind === '||' ? 'any' : isNot && 'none';
        const inner = kind ? stanceWithin(kind, parts.length, stance) : NO_STANCE;
        for (const part of parts) this.read(part, locals, {}, inner);
        return COMPUTED;
      }
    }
  }

  private global(name: string): Source {
    if (name !== 'self' && name !== 'body' && name !== 'context') return COMPUTED;
    this.readsSelf ||= name === 'self';
    return { route: this.site[name] };
  }

  private binary({ operator, left, right }: NodeOf<'binary'>, locals: Locals, stance: Stance) {
    const isEquality = operator === '==' || operator === '!=';
    const isOrder = Object.hasOwn(ORDERS, operator);
    const [subject, operand] = left.kind === 'literal' ? [right, left] : [left, right];
    const literal = literalOf(operand);
    const source = this.source(subject, locals);
    const other = this.read(operand, locals);
    const forAnyCase = 'compare its `upperAscii()` with codes in upper case';

    let hints: Hints = {};
    if ((isEquality || isOrder) && literal === undefined) {
      if (!source.fallback && !other.fallback) hints = { operand: 'same-type' };
    } else if (isEquality) hints = { equals: [literal], negated: operator === '!=', forAnyCase };
    else if (isOrder)
      hints = {
        bound: literal,
        types: typesLike(literal),
        forNumbers: 'remove the quotes, and use `double()` on a value that is sent as text',
      };
    else if (operator === 'in' && operand.kind === 'list' && subject === left) {
      const values = operand.entries.map(({ value }) => literalOf(value));
      if (!values.includes(undefined)) hints = { equals: values, forAnyCase };
    } else if (operator === 'in' && subject === right)
      hints = { types: ['array', 'object'], contains: source.fallback ? undefined : [literal] };
    this.note(source, hints, stance, other.route);
  }

  private call(node: NodeOf<'call'>, locals: Locals, stance: Stance): Source {
    const { target, name, args } = node;
    const [first, second, third] = args;
    const binding = (variable: CelNode, source: Source, outer = locals): Locals =>
      new Map(outer).set(dottedName(variable) ?? '', source);

    const variables = target && LOOPS.get(`${name}/${args.length}`);
    if (variables) {
      const list = this.read(target, locals, { types: ['array', 'object'] });
      const elements = list.elements ?? list.route.step('elements');
      const inner =
        variables === 1
          ? binding(first!, { route: elements })
          : binding(second!, { route: list.route.step('children') }, binding(first!, COMPUTED));
      const kind = name === 'all' ? 'all' : name === 'exists' && 'any';
      for (const part of args.slice(variables))
        this.read(part, inner, {}, kind ? stanceWithin(kind, 2, stance) : NO_STANCE);
      return name === 'filter' ? { ...COMPUTED, elements } : COMPUTED;
    }
    if (name === 'bind' && third && dottedName(target) === 'cel')
      return this.source(third, binding(first!, this.read(second!, locals)), stance);
    if ((name === 'optMap' || name === 'optFlatMap') && target && second) {
      this.read(second, binding(first!, this.read(target, locals)));
      return COMPUTED;
    }
    if (name === 'orValue' && target && first) {
      this.read(first, locals);
      return { route: this.source(target, locals).route, fallback: first };
    }

    const [receiver, ...rest] = childrenOf(node);
    const pattern = name === 'matches' ? literalOf(rest[0]) : undefined;
    const hints =
      name === 'has'
        ? { presence: true }
        : typeof pattern === 'string'
          ? { ...TEXT, pattern, forAnyCase: 'begin it with `(?i)`' }
          : RECEIVERS.get(name);
    if (receiver) this.read(receiver, locals, hints, hints ? stance : NO_STANCE);
    for (const part of rest) this.read(part, locals);
    return COMPUTED;
  }
}
