// Finds the spans that hold a number. They are kept in a search tree by their lower end, and each
// node knows how far the spans below it reach. However they overlap, a span is one node, and a change
// touches one way down. Random priorities keep the tree shallow (a treap), and never affect the order
// of what is found.

import type { Span } from '../../../language/conditions/constraint.js';
import type { Hits, Lookup } from './lookup.js';

class SpanNode<Target> implements Span {
  left: Tree<Target> = undefined;
  right: Tree<Target> = undefined;
  /** The greatest `max` in this node and below it. */
  reach: number;
  readonly priority = Math.floor(Math.random() * 2 ** 30);

  constructor(
    readonly min: number,
    readonly max: number,
    public target: Target,
  ) {
    this.reach = max;
  }

  withChildren(left: Tree<Target>, right: Tree<Target>): this {
    this.left = left;
    this.right = right;
    this.reach = Math.max(this.max, left?.reach ?? this.max, right?.reach ?? this.max);
    return this;
  }
}

type Tree<Target> = SpanNode<Target> | undefined;

export class IntervalLookup<Target> implements Lookup<Target, Span, number | undefined> {
  size = 0;
  private root: Tree<Target> = undefined;

  get(span: Span): Target | undefined {
    return this.nodeOf(span)?.target;
  }

  set(span: Span, target: Target): void {
    const known = this.nodeOf(span);
    if (known) known.target = target;
    else {
      const [before, after] = split(this.root, span);
      this.root = join(join(before, new SpanNode(span.min, span.max, target)), after);
      this.size++;
    }
  }

  delete(span: Span): void {
    if (!this.nodeOf(span)) return;
    this.root = join(...split(this.root, span));
    this.size--;
  }

  find(number: number | undefined, hits: Hits<Target>): void {
    if (number !== undefined) overlapping(this.root, number, number, hits);
  }

  findAll(hits: Hits<Target>): void {
    overlapping(this.root, -Infinity, Infinity, hits);
  }

  private nodeOf(span: Span): Tree<Target> {
    let node = this.root;
    while (node && (node.min !== span.min || node.max !== span.max))
      node = isBefore(span, node) ? node.left : node.right;
    return node;
  }
}

function isBefore(one: Span, other: Span): boolean {
  return one.min === other.min ? one.max < other.max : one.min < other.min;
}

function overlapping<Target>(
  tree: Tree<Target>,
  from: number,
  to: number,
  hits: Hits<Target>,
): void {
  let node = tree;
  while (node !== undefined && node.reach >= from) {
    const { left } = node;
    if (node.min > to) node = left;
    else {
      if (left !== undefined && left.reach >= from) overlapping(left, from, to, hits);
      if (node.max >= from) hits.add(node.target);
      node = node.right;
    }
  }
}

/** The nodes before a span and those after it. The span's own node is in neither. */
function split<Target>(node: Tree<Target>, span: Span): [Tree<Target>, Tree<Target>] {
  if (!node) return [undefined, undefined];
  if (isBefore(node, span)) {
    const [before, after] = split(node.right, span);
    return [node.withChildren(node.left, before), after];
  }
  if (!isBefore(span, node)) return [node.left, node.right];
  const [before, after] = split(node.left, span);
  return [before, node.withChildren(after, node.right)];
}

function join<Target>(before: Tree<Target>, after: Tree<Target>): Tree<Target> {
  if (!before || !after) return before ?? after;
  return before.priority > after.priority
    ? before.withChildren(before.left, join(before.right, after))
    : after.withChildren(join(before, after.left), after.right);
}
