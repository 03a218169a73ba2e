// What is known of lists, maps and optionals, as they are made and as they are read.

import type { CelVariable, NodeOf } from '../syntax.js';
import {
  ANY,
  holding,
  inside,
  isKnown,
  isNever,
  isOnly,
  mayBe,
  mayHold,
  ofType,
  union,
  type Typed,
} from './typed.js';

/** `all` is what is known of its parts. */
export function collection(
  { kind, optional }: NodeOf<'list' | 'map'>,
  all: readonly Typed[],
): Typed {
  const failed = all.find(isNever);
  if (failed) return failed;
  const values = (kind === 'map' ? all.filter((_, i) => i % 2 === 1) : all).map((typed, i) =>
    optional[i] ? inside(typed, 'content') : typed,
  );
  const members = union(values);
  if (kind === 'list') {
    const isFixed = all.every(isKnown) && !optional.includes(true);
    return {
      ...holding('list', members),
      value: isFixed ? all.map(({ value }) => value) : undefined,
    };
  }
  const keys = union(all.filter((_, i) => i % 2 === 0));
  return { ...ofType('map'), inside: (inner) => (inner === 'element' ? keys : members) };
}

/** `target[key]` and `target.key`. Undefined if nothing can be read from such a target. */
export function readFrom(target: Typed, key: Typed, optional: boolean): Typed | undefined {
  if (!target.names) return optional ? ofType('optional') : ANY;
  // A step that finds nothing in the shape has warnings of its own.
  const isReadable =
    !!target.route ||
    mayBe(target, 'map') ||
    (optional && mayBe(target, 'null')) ||
    (mayBe(target, 'list') && !isOnly(key, 'string'));
  const found = (from: Typed) =>
    mayHold(from, 'member') ? inside(from, 'member', key.value) : ANY;
  const results: Typed[] = [];
  if (isReadable) results.push(optional ? holding('optional', found(target)) : found(target));
  if (mayBe(target, 'optional'))
    results.push(holding('optional', found(inside(target, 'content'))));
  return results.length > 0 ? union(results) : undefined;
}

export function held({ holds }: CelVariable, source: Typed): Typed {
  if (holds === 'value') return source;
  if (holds !== 'key') return inside(source, holds);
  return mayBe(source, 'map')
    ? mayBe(source, 'list')
      ? ANY
      : inside(source, 'element')
    : ofType('int');
}

export function orValue(target: Typed, fallback: Typed): Typed {
  if (!target.names?.includes('optional')) return target;
  const content = inside(target, 'content');
  const others = { ...target, names: target.names.filter((name) => name !== 'optional') };
  const result = union([content, others, fallback]);
  return content.route && !content.fallback && isNever(others)
    ? { ...result, route: content.route, fallback }
    : result;
}
