// The commonest many-valued path reads the same member of each element of one list: `$.items[*].sku`.
// Its values can be tested without making a Place for each.

import { member } from '../../base/json/json-value.js';
import { makePath, type Path } from '../paths/path.js';
import type { Place } from '../paths/place.js';

export interface Column {
  /** The path from its wildcard on, for where that meets no list. */
  readonly rest: Path;
  /** What is read in each element. */
  readonly names: readonly string[];
}

const columns = new WeakMap<Path, Column | null>();

/** Null unless the path is a chain with only names after its first wildcard. */
export function columnOf(path: Path): Column | null {
  let column = columns.get(path);
  if (column === undefined) columns.set(path, (column = findColumn(path)));
  return column;
}

function findColumn({ text, steps, chain, strictWildcards }: Path): Column | null {
  const start = steps.findIndex(({ kind }) => kind === 'wildcard');
  if (!chain || start < 0) return null;
  const after = steps.slice(start + 1);
  if (!after.every((step) => step.kind === 'name')) return null;
  return {
    rest: { ...makePath(text, 'element', steps.slice(start)), strictWildcards },
    names: after.map(({ name }) => name),
  };
}

/** The place of the column's value in one element. */
export function placeIn({ names }: Column, element: Place): Place {
  let place = element;
  for (const key of names) place = { value: member(place.value, key), parent: place, key };
  return place;
}
